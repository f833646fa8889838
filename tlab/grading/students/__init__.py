"""Students' own programs: a private copy of each submission, and the commands run in it."""
