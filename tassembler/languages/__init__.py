"""A front end for each machine, in a module of the machine's name."""
