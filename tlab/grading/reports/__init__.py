"""The grades, for people and for scripts."""
