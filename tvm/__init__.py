"""The virtual machine: it loads a file of bytecode and runs it.

To see how a VM works, follow the command `tvm squares.tbc` through these files:

    cli/entry.py            reads the command line
    cli/running.py          loads the file, runs it and reports the result
    loader.py               turns the file's bytes into a `Program`
    runner.py               makes the machine, and runs it until it stops or reaches a limit
    interpreter.py          decodes each instruction, and dispatches it to its handler
    machines/t/table.py     lists the T machine's instructions, and says how to add one
    machines/t/state.py     holds the T machine's data
    machines/t/handlers.py  says what each T instruction does, with machines/typed.py

The other folders hold the details. base/ has errors, limits and files. bytecode/ describes a
program that is not running, and runtime/ describes one that is. jit/ only makes long runs faster,
so you can leave it out of a first reading.

api.py runs bytecode from Python. The names in `__all__` are the public API, and every submodule is
private.
"""

from tvm.api import run
from tvm.base.errors import InvalidBytecode
from tvm.base.limits import Limits
from tvm.runtime.result import Result

__all__ = ["InvalidBytecode", "Limits", "Result", "__version__", "run"]
__version__ = "1.0.0"
