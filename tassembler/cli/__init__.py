"""The `tassembler` command.

It starts in `entry.py`, and does its work in `assembling.py`. `app.py` declares all its options.
"""
