"""The intermediate representation (IR): a small typed language between machines and back ends.

Every machine is lowered to it, and both back ends read only it. Start with nodes.py.

    nodes.py        the data: values, statements, blocks, loops and regions
    expressions.py  the operators, and how nodes are made and simplified
    loops.py        puts a region's blocks in order, and finds its loops
"""
