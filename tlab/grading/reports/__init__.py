"""Turns grades into words and files. No other part of the grader writes a sentence about a case.

wording.py       the sentence for each cause; `explanations.py` joins them for one grade
entries.py       a grade in words is an `Entry`. Everything below is made from entries
gradebook.py     holds the entries of a run, and adds up each student's points
screen.py        what the user sees while the grader works, with `debug_commands.py`
writing.py       writes the files: `formats.py`, `page.py`, `workbook.py`, `filled_roster.py`
destinations.py  checks, before the run, that those files can be written

`compiler_messages.py` is for `tlab run` and `tlab debug`, when they start the user's compiler.
"""
