"""The MVD, a machine with one array of integers."""
