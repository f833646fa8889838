"""What is asked: the sources, and the files that say what each one should do.

`finding.py` walks the folders and gives a `Case` for each run of each source. `expectations.py`
reads a case's files. `needs.py` reads the files that make one case depend on another.
"""
