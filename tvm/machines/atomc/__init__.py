"""The AtomC machine, with the types that its course leaves unchecked."""
