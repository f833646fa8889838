"""Reduces an `Attempt` to the facts that a mark depends on.

An attempt may hold megabytes of output. Its `Evidence` (`records.py`) is small: how the output
compares, what else each stage said, and whether it crashed. So all of one student's evidence can be
held at once, which marking needs.

    gathering.py     puts the evidence together. Read it first
    outputs.py       checks the output, and `remedies.py` finds the options that would pass it
    crashes.py       tells a crash from a message, with `stack_traces.py` and `catch_alls.py`
    wrong_output.py  finds the instruction that printed the first wrong character
    diagnosis.py     adds warnings about the code, and where the wrong value came from
    attachments.py   the listings for a student's page, and the files for --keep
"""
