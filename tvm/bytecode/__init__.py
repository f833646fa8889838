"""A program at rest: its instructions and constants, and the ways to read and show them."""
