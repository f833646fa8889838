"""What differs between the four assembly languages.

`common.py` has the class `Language`, with the usual rules. `t.py`, `paris.py`, `mvd.py` and
`atomc.py` each have a subclass, with only the rules in which that language differs.

    detection.py    tells which language a file is in
    near_misses.py  explains a wrong line; `synonyms.py` finds the mnemonic that was meant
"""
