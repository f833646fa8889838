"""Compares an output with the expected output. It takes time in proportion to their length.

`comparing.py` decides whether the two match, under the teacher's options (`options.py`). If they do
not, `diffs.py` shows the difference, and `loosening.py` finds the options under which they would.
"""
