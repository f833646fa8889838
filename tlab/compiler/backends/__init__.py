"""The back ends: one for each machine. A back end turns a typed tree into assembly.

All four machines are stack machines, so one walk of the tree serves them all. A back end adds only
its instructions, the places of its variables, and its way of calling a function.

    generator.py    the walk that they share. Read it first
    atomc.py        AtomC, the simplest back end. Read it next
    paris.py        the Paris machine, where the caller makes room for the result
    t.py            the T machine, which has bools and lacks some operations
    mvd.py          the MVD, which has no frame pointer
"""

from tlab.compiler.backends.atomc import AtomcGenerator
from tlab.compiler.backends.generator import Generator
from tlab.compiler.backends.mvd import MvdGenerator
from tlab.compiler.backends.paris import ParisGenerator
from tlab.compiler.backends.t import TGenerator

BACKENDS: dict[str, type[Generator]] = {
    "atomc": AtomcGenerator,
    "t": TGenerator,
    "paris": ParisGenerator,
    "mvd": MvdGenerator,
}
