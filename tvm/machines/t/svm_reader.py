"""Loads an S-machine file, and explains what is wrong with one that does not load.

The layout is simple: a count of constants, the constants, and then instructions to the end of the
file (docs/bytecode.md). But students' compilers write these files, usually in Java, and often get
the layout slightly wrong. So each error gives the byte, what should be there and what is there.
It also gives a hint: the likely mistake in the compiler. Most of this file chooses the hint.
"""

from __future__ import annotations

from tvm.base.encoding import decode, looks_binary
from tvm.base.errors import InvalidBytecode
from tvm.base.startup import TYPE_CHECKING
from tvm.bytecode.program import REAL_TAG, STRING_TAG, Instruction, Program
from tvm.bytecode.reading import F64, I32, U8, BadInstruction, Reader, validate
from tvm.machines.t.svm import S_TABLE
from tvm.machines.t.table import S_PROFILE

if TYPE_CHECKING:
    from typing import Any

# The hints
_COUNT = "the file must start with the number of constants, even if that is 0; is it left out?"
_TAGS = "its writer may tag constants otherwise, or leave out their count at the start"
_UTF = "the string seems to come from writeUTF; write its length with writeInt, then writeChars"
_NARROW = "a string seems to have one byte for each character; write it with writeChars"
_OPCODES = "its writer may number the opcodes differently, or leave out the count of constants"
_LITTLE_ENDIAN = "the number seems to be little-endian; an S file has the high byte first"

_JAVA_OBJECT_STREAM = b"\xac\xed"  # how an ObjectOutputStream starts a file


def load_svm(data: bytes) -> Program:
    """Read a program from the bytes of an S-machine file, and check it."""
    return _SReader(data).program()


class _SReader(Reader):
    """Reads one S file. In its methods, `wanted` describes the field that should come next."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        # A mistake that was noticed but did not stop the reading. It explains any later error.
        self._earlier_hint = ""

    def program(self) -> Program:
        """Read the whole file."""
        count = self._count("a 4-byte count of constants", self._hint_for_start())
        pool = [self._constant() for _ in range(count)]

        code: list[Instruction] = []
        starts = []  # the position of each instruction in the file
        while self.position < len(self.data) or not code:
            starts.append(self.position)
            code.append(self._instruction(hint_at_end=_OPCODES if pool or code else _COUNT))

        program = Program(S_TABLE, pool, code, profile=S_PROFILE)
        try:
            validate(program)
        except BadInstruction as error:
            op, (operand,) = code[error.address]
            position = starts[error.address] + 1  # the operand follows a 1-byte opcode
            hint = _LITTLE_ENDIAN if self._looks_little_endian(position) else _OPCODES
            wanted = f"an operand for {op.mnemonic}"
            raise self._error(position, wanted, f"{operand}: {error.message}", hint) from None
        return program

    def _instruction(self, hint_at_end: str) -> Instruction:
        wanted = "an opcode, from 0 to 52"
        opcode = self._field(U8, wanted, hint_at_end)
        op = S_TABLE.by_opcode.get(opcode)
        if op is None:
            raise self._error(self.position - 1, wanted, opcode, _OPCODES)
        if not op.operands:
            return op, ()
        operand = self._field(I32, f"the 4-byte operand of {op.mnemonic}", _OPCODES)
        return op, (operand,)

    def _constant(self) -> float | str:
        wanted = "a constant's tag, 1 for a real or 3 for a string"
        tag = self._field(U8, wanted, _COUNT)
        if tag == REAL_TAG:
            return float(self._field(F64, "an 8-byte real", _TAGS))
        if tag == STRING_TAG:
            return self._string()
        raise self._error(self.position - 1, wanted, tag, _TAGS)

    def _string(self) -> str:
        """Read a length, and then that many UTF-16 units of 2 bytes each."""
        hint = _UTF if self._looks_like_write_utf() else _TAGS
        length = self._count("a string's 4-byte length", hint, bytes_each=2)
        encoded = self.take(2 * length, "a string")
        # In UTF-16, plain text would have a zero in every second byte.
        if length > 1 and all(32 <= byte < 127 for byte in encoded[:length]):
            self._earlier_hint = _NARROW
        return encoded.decode("utf-16-be", "replace")

    def _count(self, wanted: str, hint: str, bytes_each: int = 1) -> int:
        """Read a count of items, and check that the rest of the file has room for them."""
        position = self.position
        count = int(self._field(I32, wanted, hint))
        if 0 <= count * bytes_each <= len(self.data) - self.position:
            return count
        is_hint_vague = hint in (_COUNT, _TAGS)
        if is_hint_vague and self._looks_little_endian(position):
            hint = _LITTLE_ENDIAN
        raise self._error(position, wanted, count, hint)

    def _field(self, field_type: str, wanted: str, hint: str) -> Any:
        """Read one number. The hint is for a file that ends too soon."""
        try:
            return self.one(field_type, wanted)
        except InvalidBytecode:
            raise self._error(self.position, wanted, "the end of the file", hint) from None

    def _error(self, position: int, wanted: str, found: object, hint: str) -> InvalidBytecode:
        message = f"at byte {position}, an S-machine file has {wanted}; this one has {found}"
        return InvalidBytecode(message, self._earlier_hint or hint)

    # Recognising common mistakes

    def _hint_for_start(self) -> str:
        if self.data.startswith(_JAVA_OBJECT_STREAM):
            return "the file comes from an ObjectOutputStream; write it with a DataOutputStream"
        if self.data and not looks_binary(decode(self.data[:4096])):
            return "the file is text, and an S file is binary; write it with a DataOutputStream"
        return _COUNT

    def _looks_like_write_utf(self) -> bool:
        """Is a 2-byte length next, and then that many bytes, none of them zero?"""
        start = self.position
        length = int.from_bytes(self.data[start : start + 2])
        if not 0 < length <= len(self.data) - start:
            return False
        return 0 not in self.data[start + 2 : start + 2 + length]

    def _looks_little_endian(self, position: int) -> bool:
        """Would the 4-byte number at `position` make sense with its bytes reversed?"""
        field = self.data[position : position + 4]
        # A file that lacks the count of constants may start with a string. Its tag and the start
        # of its length look just like a little-endian count of 3.
        first_character = self.data[position + 5 : position + 7]
        is_latin_1 = b"\0\0" < first_character < b"\1"
        if position == 0 and field[0] == STRING_TAG and is_latin_1:
            return False
        return field[0] > 0 and int.from_bytes(field, "little") <= len(self.data)
