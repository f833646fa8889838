"""Lowering: turns a machine's instructions into the IR, along one path through a block.

A machine has a *rule* for each instruction, which it writes with the methods of a `Builder`. The
builder runs the rule on a symbolic stack, whose cells hold nodes instead of values. Start with
rules.py and builder.py.

    rules.py         what a rule is, and the rules that machines share
    storage.py       describes a machine's arrays, registers and kinds
    builder.py       pushes, pops, variables, calls and printing
    cells.py         under the builder: loads, stores, and the kinds of values
    guards.py        under that: registers, guards, and exits to the interpreter
    texts.py         strings, numbers as text, and input
    observations.py  what the interpreter has seen, on which the compiler bases its guesses

`Builder` extends `Cells`, which extends `Guards`, which extends the IR's `Expressions`.
"""
