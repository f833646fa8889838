"""The virtual machine. The names in `__all__` are its public API; every submodule is private."""

from tvm.api import run
from tvm.errors import InvalidBytecode
from tvm.limits import Limits
from tvm.result import Result

__all__ = ["InvalidBytecode", "Limits", "Result", "__version__", "run"]
__version__ = "1.0.0"
