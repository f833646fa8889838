"""The assembler. The names in `__all__` are its public API; every submodule is private."""

from tassembler.api import AssemblyError, assemble
from tvm import __version__

__all__ = ["AssemblyError", "__version__", "assemble"]
