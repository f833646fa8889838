"""The MVD: a machine with one array of 32-bit integers, which holds its stack and its variables.

docs/mvd.md is the user's manual. The MVD is the smallest machine here, so it is a good one to read
first. Read its files in this order:

    table.py       the list of instructions
    state.py       the memory and the registers
    handlers.py    what each instruction does in the interpreter
    error_help.py  chooses the help for a run-time error
    lowering.py    how the JIT compiler translates each instruction
    view.py        what the debugger shows
"""
