"""What the readers of both file formats share: taking fields, and checking the result."""

from __future__ import annotations

from struct import unpack_from

from tvm.base.errors import InvalidBytecode
from tvm.bytecode.instructions import Role
from tvm.bytecode.program import Program

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class BadInstruction(InvalidBytecode):
    def __init__(self, address: int, text: str, complaint: str) -> None:
        super().__init__(f"instruction {address} ({text}) {complaint}")
        self.address = address


class Reader:
    """Takes big-endian fields from bytes, never allocating for more than is really there."""

    def __init__(self, data: bytes, position: int = 0) -> None:
        self.data = data
        self.position = position

    def take(self, size: int, what: str) -> bytes:
        if not 0 <= size <= len(self.data) - self.position:
            raise InvalidBytecode(f"the file is truncated: it ends inside {what}")
        self.position += size
        return self.data[self.position - size : self.position]

    def many(self, code: str, count: int, what: str) -> tuple[Any, ...]:
        size = {"B": 1, "H": 2, "i": 4, "I": 4, "q": 8, "d": 8}[code]
        field = self.take(size * count, what)
        return unpack_from(f">{count}{code}", field)

    def one(self, code: str, what: str) -> Any:
        return self.many(code, 1, what)[0]

    def text(self, what: str) -> str:
        try:
            return self.take(self.one("I", what), what).decode()
        except UnicodeDecodeError:
            raise InvalidBytecode(f"{what} is not UTF-8") from None


def validate(program: Program) -> None:
    """Check every operand, so that no handler has to."""
    pool, end = program.pool, len(program.code)
    for address, (op, operands) in enumerate(program.code):
        if not operands:
            continue
        for kind, value in zip(op.operands, operands, strict=True):
            if kind.pool_type:
                sound = 0 <= value < len(pool) and type(pool[value]) is kind.pool_type
                complaint = f"names no {kind.role} in the constant pool"
            elif kind.role == Role.TARGET:
                sound = kind.low <= value <= end  # a label may follow the last instruction
                complaint = "jumps outside the code"
            else:
                sound = kind.low <= value <= kind.high
                complaint = "has an operand out of range"
            if not sound:
                raise BadInstruction(address, f"{op.mnemonic} {value}", complaint)
    for label, address in program.labels:
        if address > end:
            raise InvalidBytecode(f"label {label!r} is outside the code")
