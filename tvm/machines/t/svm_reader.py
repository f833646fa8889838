"""Reads an S-machine file. Students' compilers write them, so each error names the likely slip."""

from __future__ import annotations

from tvm.base.encoding import decode, looks_binary
from tvm.base.errors import InvalidBytecode
from tvm.bytecode.program import REAL_TAG, STRING_TAG, Instruction, Program
from tvm.bytecode.reading import BadInstruction, Reader, validate
from tvm.machines.t.svm import S_TABLE
from tvm.machines.t.table import S_PROFILE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_COUNT = "the file must start with the number of constants, even if that is 0; is it left out?"
_TAGS = "its writer may tag constants otherwise, or leave out their count at the start"
_UTF = "the string seems to come from writeUTF; write its length with writeInt, then writeChars"
_OPCODES = "its writer may number the opcodes differently, or leave out the count of constants"
_LITTLE_ENDIAN = "the number seems to be little-endian; an S file has the high byte first"


def load_svm(data: bytes) -> Program:
    return _SReader(data).program()


class _SReader(Reader):
    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self.slip = ""  # noticed on the way, and the likely cause of any later error

    def program(self) -> Program:
        count = self._count("a 4-byte count of constants", self._slip_at_start())
        pool = [self._constant() for _ in range(count)]
        code: list[Instruction] = []
        starts = []
        while self.position < len(self.data) or not code:
            starts.append(self.position)
            opcode = self._field(
                "B", "an opcode, from 0 to 52", _OPCODES if pool or code else _COUNT
            )
            if (op := S_TABLE.by_opcode.get(opcode)) is None:
                raise self._error(starts[-1], "an opcode, from 0 to 52", opcode, _OPCODES)
            wanted = f"the 4-byte operand of {op.mnemonic}"
            code.append((op, (self._field("i", wanted, _OPCODES),) if op.operands else ()))
        program = Program(S_TABLE, pool, code, profile=S_PROFILE)
        try:
            validate(program)
        except BadInstruction as error:
            at, (op, (value,)) = starts[error.address] + 1, code[error.address]
            slip = _LITTLE_ENDIAN if self._is_little_endian(at) else _OPCODES
            wanted = f"an operand for {op.mnemonic}"
            raise self._error(at, wanted, f"{value}: {error.message}", slip) from None
        return program

    def _constant(self) -> float | str:
        wanted = "a constant's tag, 1 for a real or 3 for a string"
        tag = self._field("B", wanted, _COUNT)
        if tag == REAL_TAG:
            return float(self._field("d", "an 8-byte real", _TAGS))
        if tag != STRING_TAG:
            raise self._error(self.position - 1, wanted, tag, _TAGS)
        at = self.position
        is_utf = 0 < (length := int.from_bytes(self.data[at : at + 2])) <= len(self.data) - at
        is_utf = is_utf and 0 not in self.data[at + 2 : at + 2 + length]
        units = self._count("a string's 4-byte length", _UTF if is_utf else _TAGS, 2)
        text = self.take(2 * units, "a string")
        if units > 1 and all(32 <= byte < 127 for byte in text[:units]):
            self.slip = (
                "a string seems to have one byte for each character; write it with writeChars"
            )
        return text.decode("utf-16-be", "replace")

    def _slip_at_start(self) -> str:
        if self.data.startswith(b"\xac\xed"):
            return "the file comes from an ObjectOutputStream; write it with a DataOutputStream"
        if self.data and not looks_binary(decode(self.data[:4096])):
            return "the file is text, and an S file is binary; write it with a DataOutputStream"
        return _COUNT

    def _count(self, wanted: str, slip: str, bytes_each: int = 1) -> int:
        at, count = self.position, int(self._field("i", wanted, slip))
        if not 0 <= count * bytes_each <= len(self.data) - self.position:
            is_reversed = self._is_little_endian(at) and slip in (_COUNT, _TAGS)
            raise self._error(at, wanted, count, _LITTLE_ENDIAN if is_reversed else slip)
        return count

    def _is_little_endian(self, at: int) -> bool:
        # A string's tag and the start of its length look just like a little-endian count of 3.
        field, following = self.data[at : at + 4], self.data[at + 5 : at + 7]
        is_tag = at == 0 and field[0] == STRING_TAG and b"\0\0" < following < b"\1"
        return field[0] > 0 and int.from_bytes(field, "little") <= len(self.data) and not is_tag

    def _field(self, code: str, wanted: str, slip: str) -> Any:
        try:
            return self.one(code, wanted)
        except InvalidBytecode:
            raise self._error(self.position, wanted, "the end of the file", slip) from None

    def _error(self, at: int, wanted: str, found: object, slip: str) -> InvalidBytecode:
        message = f"at byte {at}, an S-machine file has {wanted}; this one has {found}"
        return InvalidBytecode(message, self.slip or slip)
