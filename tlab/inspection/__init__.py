"""Looks inside a run, to lead a student from a wrong result to the bug in their compiler.

A plain run records nothing, so that it stays fast. To answer a question about some steps, the
program is run with an *observer*. It goes at full speed up to those steps, and through them one
step at a time.

    observing.py    runs a machine with observers. Read it first
    window.py       the observer that prints a line for each step, for --steps
    hot_spots.py    the observer that counts steps, for --hot-spots
    tracking.py     the observer that records where each value came from
    derivation.py   chooses the dozen lines of that record that are worth showing
    why.py          puts those lines into words, for --why, run-time errors and failed cases
    naming.py       names instructions and their places, for all of these
"""
