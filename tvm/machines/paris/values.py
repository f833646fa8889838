"""The Paris machine's types of values, and its run-time errors.

A cell holds a Python int, a float, a `String` or one of the three address classes below. In the
ewvm profile it may also hold None, which stands for EWVM's undefined value.

The address classes are subclasses of int. So arithmetic works on them, and `type(value)` still
tells an address from an integer.
"""

from __future__ import annotations

from tvm.base.errors import Fault
from tvm.runtime.strings import NumberedString

String = NumberedString
FARTHEST_OFFSET = 1 << 30  # a heap address must be fewer cells than this from its block's start
BRIGHTEST = 65535  # the largest value of a colour's red, green and blue


class StackAddress(int):
    """The index of a cell of the stack."""

    __slots__ = ()


class CodeAddress(int):
    """The index of an instruction. PUSHA makes one, and CALL uses it."""

    __slots__ = ()


class HeapAddress(int):
    """The address of a cell of a heap block.

    The low bits are the index of the block's header. The bits above them are a signed offset.
    """

    __slots__ = ()


ADDRESS_TYPES = (StackAddress, CodeAddress, HeapAddress)


class VMError(Fault):
    """A run-time error. `name` is what the machine's manual calls this kind of error."""

    name: str

    def headline(self) -> str:
        """The start of the error report: the manual's name, then our own explanation."""
        return f"VM error: {self.name}\n  {self.message}"


class IllegalOperand(VMError):
    """A value has the wrong type, or is outside the range that the instruction accepts."""

    name = "Illegal Operand"


class SegmentationFault(VMError):
    """The program uses a cell, a block or an instruction that is not there."""

    name = "Segmentation Fault"


class StackOverflow(VMError):
    """The operand stack or the call stack is full."""

    name = "Stack Overflow"


class DivisionByZero(VMError):
    """The divisor of DIV or MOD is 0."""

    name = "Division By Zero"


class ProgramError(VMError):
    """An error with a text in its name. ERR raises one, and so does READ at the end of input."""

    def __init__(self, text: str, message: str, help: str = "") -> None:
        super().__init__(message, help)
        self.name = f'Error "{text}"'
