"""A back end for each machine. generator.py has all that they share."""

from tlab.compiler.backends.atomc import Atomc
from tlab.compiler.backends.generator import Generator
from tlab.compiler.backends.mvd import Mvd
from tlab.compiler.backends.paris import Paris
from tlab.compiler.backends.t import Tasm

BACKENDS: dict[str, type[Generator]] = {"atomc": Atomc, "t": Tasm, "paris": Paris, "mvd": Mvd}
