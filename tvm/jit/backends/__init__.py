"""Turns a region into code that runs, and hands the machine to it and back."""
