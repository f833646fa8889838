"""The Paris machine's values besides int and float, and its errors. None is EWVM's undefined."""

from __future__ import annotations

from tvm.base.errors import Fault
from tvm.runtime.strings import NumberedString

String = NumberedString
FARTHEST_OFFSET = 1 << 30
BRIGHTEST = 65535  # of a colour's red, green and blue


class StackAddress(int):
    __slots__ = ()


class CodeAddress(int):
    __slots__ = ()


class HeapAddress(int):
    """The index of a block's header in the low bits, and a signed offset above them."""

    __slots__ = ()


class VMError(Fault):
    """An error under the manual's name for it."""

    name: str

    def headline(self) -> str:
        return f"VM error: {self.name}\n  {self.message}"


class IllegalOperand(VMError):
    name = "Illegal Operand"


class SegmentationFault(VMError):
    name = "Segmentation Fault"


class StackOverflow(VMError):
    name = "Stack Overflow"


class DivisionByZero(VMError):
    name = "Division By Zero"


class ProgramError(VMError):
    def __init__(self, text: str, message: str, help: str = "") -> None:
        super().__init__(message, help)
        self.name = f'Error "{text}"'
