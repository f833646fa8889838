"""The AtomC machine: a stack machine with 32-bit integers, doubles and named globals.

The course's own machine does not check the types of values. This one does, so a compiler's type
mistake gives an error and not a wrong result. docs/atomc.md is the user's manual.

Read the files in this order:

    table.py       the list of instructions
    values.py      the types of values
    state.py       the globals, and the error for a value of the wrong type
    handlers.py    what each instruction does in the interpreter
    error_help.py  chooses the help for a run-time error
    lowering.py    how the JIT compiler translates each instruction
    view.py        what the debugger shows
"""
