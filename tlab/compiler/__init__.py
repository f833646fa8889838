"""A compiler from a subset of C to the assembly of all four machines. It is written to be read.

The front end turns the text into a typed tree, and reports every mistake that it finds. A back end
then walks that tree and writes instructions. Read the files in this order:

    compiler.py       calls each step in turn. Start here
    tree.py           the typed tree, which the front end makes and the back ends read
    parsing.py        turns the text into a parse tree, with the parser in `generated/`
    expressions.py    turns the parse tree of an expression into a typed tree
    statements.py     does the same for statements
    builder.py        does the same for declarations, and for the whole program
    symbols.py        the symbol table: what each name stands for
    types.py          the type rules, and the conversions that C implies
    backends/         turns the typed tree into assembly

The other files can wait:

    built_ins.py      the functions that every program has, such as `show_i`
    features.py       the things that only some machines can do
    errors.py         reports errors and warnings
    recovery.py       explains a syntax error, and lets the parser go on after it
    showing.py        prints the typed tree, for `--show`
    for_machines.py   compiles for the commands that then run the program

ANTLR writes `generated/` from `grammar/MiniC.g4`. docs/compiler.md follows one statement through
all the steps.
"""
