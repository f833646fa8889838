"""Planning: chooses the code to compile, and joins its paths into a region.

Start with planner.py.

    planner.py   follows the paths from the machine's pc, and lowers them into blocks
    flow.py      finds the program's loops, and the places where paths join
    facts.py     what is known whenever a block begins, such as the kinds of its variables
    drafts.py    blocks that are still being planned, and how they become a region
    returns.py   turns a return into jumps
    hoisting.py  moves checks out of loops
    stale.py     removes stores of popped values that nobody can read
"""
