"""Finds where the stack goes out of balance. This is `tassembler --lint`.

The code that a compiler writes for a statement should leave the stack as it found it. Most bugs in
a compiler break that rule long before an instruction fails.

The depth at a point is how many cells the function has on the stack there. It is 0 when a function
starts. The main program counts from START, on a machine that has that instruction.

    finding.py      the kinds of finding. Read it first
    depths.py       follows the depth through the program, and makes the findings
    path.py         what is known about one path: its depth, and what may be to blame for it
    counting.py     counts what each instruction pushes and pops
    meetings.py     tells a loop from two paths that meet
    functions.py    which instructions belong to which function, and which arguments it uses
    calls.py        checks a function's returns, and what its callers pop
    wording.py      puts a finding into words
"""
