"""The Paris machine: a stack machine with a heap of blocks and a heap of strings.

Courses use four dialects of it, which are called profiles. docs/paris.md is the user's manual.
This program prints 5 in all of them:

    START  PUSHI 2  PUSHI 3  ADD  WRITEI  STOP

Start with table.py, then read state.py and handlers/.

    table.py       the list of instructions
    values.py      the types of values, and the errors
    profiles.py    the rules on which the dialects differ
    state.py       the registers and the stack, and the methods that check an instruction's operands
    handlers/      what each instruction does in the interpreter
    error_help.py  chooses the help for a run-time error
    heap.py        heap blocks, and the garbage collector
    numbers.py     the range of numbers in each profile, and their conversion to and from text
    devices.py     output, random numbers, and access to the picture and the maze
    picture.py     the drawing area
    maze.py        the maze
    lowering/      how the JIT compiler translates each instruction
    view.py        what the debugger shows
"""
