"""Chooses the code to compile, and joins its paths into a region."""
