"""What the loaders of .tbc files and of S files share.

`Reader` takes numbers and text from the bytes of a file. `validate` then checks the program that
was read. Both raise `InvalidBytecode`, so a damaged file never causes a Python error.
"""

from __future__ import annotations

from struct import unpack_from

from tvm.base.errors import InvalidBytecode
from tvm.base.startup import TYPE_CHECKING
from tvm.bytecode.instructions import Role
from tvm.bytecode.program import Program

if TYPE_CHECKING:
    from typing import Any


# The types of field, as `struct` spells them: unsigned, signed or floating-point, and their bits.
U8, U16, U32, I32, I64, F64 = "B", "H", "I", "i", "q", "d"
_FIELD_BYTES = {U8: 1, U16: 2, U32: 4, I32: 4, I64: 8, F64: 8}


class BadInstruction(InvalidBytecode):
    """The instruction at `address` has an operand that is not valid."""

    def __init__(self, address: int, text: str, complaint: str) -> None:
        super().__init__(f"instruction {address} ({text}) {complaint}")
        self.address = address


class Reader:
    """Reads big-endian fields from bytes, one after another.

    Each method takes `what`, which names the field for the error if the file ends too soon. Sizes
    are checked first, so a wrong count in a file cannot cause a huge allocation.
    """

    def __init__(self, data: bytes, position: int = 0) -> None:
        self.data = data
        self.position = position

    def take(self, size: int, what: str) -> bytes:
        """Read the next `size` bytes."""
        if not 0 <= size <= len(self.data) - self.position:
            raise InvalidBytecode(f"the file is truncated: it ends inside {what}")
        self.position += size
        return self.data[self.position - size : self.position]

    def many(self, field_type: str, count: int, what: str) -> tuple[Any, ...]:
        """Read `count` numbers of one type, such as U32."""
        fields = self.take(_FIELD_BYTES[field_type] * count, what)
        return unpack_from(f">{count}{field_type}", fields)

    def one(self, field_type: str, what: str) -> Any:
        """Read one number."""
        return self.many(field_type, 1, what)[0]

    def text(self, what: str) -> str:
        """Read a count of bytes, and then that much UTF-8."""
        size = self.one(U32, what)
        try:
            return self.take(size, what).decode()
        except UnicodeDecodeError:
            raise InvalidBytecode(f"{what} is not UTF-8") from None


def validate(program: Program) -> None:
    """Check every operand and label of a program, so that no handler has to."""
    pool, end = program.pool, len(program.code)
    for address, (op, operands) in enumerate(program.code):
        if not operands:
            continue
        for kind, value in zip(op.operands, operands, strict=True):
            if kind.pool_type:
                is_valid = 0 <= value < len(pool) and type(pool[value]) is kind.pool_type
                complaint = f"names no {kind.role} in the constant pool"
            elif kind.role == Role.TARGET:
                is_valid = kind.low <= value <= end  # a label may follow the last instruction
                complaint = "jumps outside the code"
            else:
                is_valid = kind.low <= value <= kind.high
                complaint = "has an operand out of range"
            if not is_valid:
                raise BadInstruction(address, f"{op.mnemonic} {value}", complaint)
    for label, address in program.labels:
        if address > end:
            raise InvalidBytecode(f"label {label!r} is outside the code")
