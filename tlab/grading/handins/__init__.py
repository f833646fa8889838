"""Who handed in what.

A hand-in is what one student or group uploaded: a folder, an archive, or loose files. The
submission is the project inside it.

    download.py      finds the hand-ins of a class, by the names that `platforms.py` knows
    opening.py       gets the submission out of one hand-in, with `archives.py` and `members.py`
    fingerprints.py  tells whether a hand-in has changed, or is the same as another
    roster.py        reads the list of students, and `matching.py` joins it to the hand-ins
"""
