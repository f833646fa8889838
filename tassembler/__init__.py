"""The assembler: it turns assembly text into bytecode.

    text -> parsing.py -> labels.py -> codegen.py -> formats/tbc.py -> a .tbc file

Start reading at `assembler.py`, which calls the first three in turn. `languages/` has what differs
between the four assembly languages, and `source/` has the text itself and the error messages.

The names in `__all__` are the public API. Every submodule is private.
"""

from tassembler.api import AssemblyError, assemble
from tvm import __version__

__all__ = ["AssemblyError", "__version__", "assemble"]
