"""Small tools that the VM, the assembler and the grader all use. They know no machine.

errors.py      the exceptions that end a command or a run; start here
limits.py      how many steps and how much memory a program may use
arithmetic.py  integer and real arithmetic, where a machine's differs from Python's
reals.py       writing reals as text
files.py       reading and writing the user's files
encoding.py    turning bytes into text, however the file was saved
startup.py     the tricks that make a command start quickly
"""
