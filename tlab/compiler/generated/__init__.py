"""ANTLR's output. Edit grammar/ and run `make grammar`."""
