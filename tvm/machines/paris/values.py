"""The Paris machine's values besides int and float, and its errors. None is EWVM's undefined."""

from __future__ import annotations

from tvm.base.errors import Fault
from tvm.runtime.strings import Text

BLOCK_BITS = 32
BLOCK_MASK = (1 << BLOCK_BITS) - 1
FARTHEST_OFFSET = 1 << 30
BRIGHTEST = 65535  # of a colour's red, green and blue


class StackAddress(int):
    __slots__ = ()


class CodeAddress(int):
    __slots__ = ()


class HeapAddress(int):
    """The index of a block's header in the low bits, and a signed offset above them."""

    __slots__ = ()


class String:
    """A string's address. Strings never change, so the address carries the characters with it."""

    __slots__ = ("number", "text")

    def __init__(self, number: int, text: Text) -> None:
        self.number = number
        self.text = text

    def __len__(self) -> int:
        return len(self.text)

    def __str__(self) -> str:
        return str(self.text)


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
