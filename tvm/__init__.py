"""The virtual machine. The names in `__all__` are its public API; every submodule is private."""

from tvm.api import run
from tvm.base.errors import InvalidBytecode
from tvm.base.limits import Limits
from tvm.runtime.result import Result

__all__ = ["InvalidBytecode", "Limits", "Result", "__version__", "run"]
__version__ = "1.0.0"
