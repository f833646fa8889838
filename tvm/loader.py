"""Reads a .tbc file, and checks all of it before the first step.

The layout is the one in tassembler/layout.py. It is decoded here with `struct`, because importing
construct would take longer than running a small program.
"""

from __future__ import annotations

from binascii import crc32
from struct import unpack_from

from tvm import machines
from tvm.base.errors import InvalidBytecode
from tvm.bytecode.instructions import InstructionSet, Role
from tvm.bytecode.program import FORMAT_VERSION, MAGIC, REAL_TAG, STRING_TAG, Instruction, Program

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

CHECKSUM_BYTES = 4
_AGAIN = "assemble the source again"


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


def load(data: bytes, name: str = "") -> Program:
    """Decode and validate bytecode. `name` is the file's, for messages."""
    if not data.startswith(MAGIC):
        from tvm.bytecode.misfits import load_foreign

        return load_foreign(data, name)
    _check_envelope(data)
    reader = Reader(data[:-CHECKSUM_BYTES], len(MAGIC) + 2)
    machine, profile, guessed = reader.many("B", 3, "the header")
    if machine >= len(machines.NAMES):
        raise InvalidBytecode(f"unknown machine {machine}")
    table = machines.instruction_set(machines.NAMES[machine])
    if profile >= len(table.profiles) or guessed > 1:
        raise InvalidBytecode(f"unknown profile {profile}")
    source_name = reader.text("the source name")
    pool = [read_constant(reader, Reader.text) for _ in range(reader.one("I", "the constant pool"))]
    code = _code(reader, table)
    lines = list(reader.many("I", len(code), "the line table"))
    *names, unended = reader.text("the label table").split("\n")
    labels = list(zip(names, reader.many("I", len(names), "the label table"), strict=True))
    if unended or reader.position != len(reader.data):
        raise InvalidBytecode("there are stray bytes after the label table")
    program = Program(
        table,
        pool,
        code,
        lines=lines,
        labels=labels,
        source_name=source_name,
        profile=table.profiles[profile],
        profile_guessed=bool(guessed),
    )
    validate(program)
    return program


def _check_envelope(data: bytes) -> None:
    version = Reader(data, len(MAGIC)).one("H", "the header")
    if version > FORMAT_VERSION:
        raise InvalidBytecode(
            f"format version {version} is newer than this tvm, which reads {FORMAT_VERSION}",
            f"upgrade tvm, or {_AGAIN}",
        )
    if crc32(data[:-CHECKSUM_BYTES]).to_bytes(CHECKSUM_BYTES) != data[-CHECKSUM_BYTES:]:
        raise InvalidBytecode("wrong checksum: the file is truncated or damaged", _AGAIN)
    if version == 0:
        raise InvalidBytecode("there is no format version 0")


def read_constant(reader: Reader, read_text: Callable[[Reader, str], str]) -> float | str:
    tag = reader.one("B", "the constant pool")
    if tag == REAL_TAG:
        return float(reader.one("d", "a real constant"))
    if tag == STRING_TAG:
        return read_text(reader, "a string constant")
    raise InvalidBytecode(f"unknown kind of constant {tag}")


def _code(reader: Reader, table: InstructionSet) -> list[Instruction]:
    opcodes = reader.take(reader.one("I", "the opcodes"), "the opcodes")
    operands = reader.many("q", reader.one("I", "the operands"), "the operands")
    code: list[Instruction] = []
    used = 0
    for opcode in opcodes:
        op = table.by_opcode.get(opcode)
        if op is None:
            raise InvalidBytecode(f"instruction {len(code)} has the unknown opcode {opcode}")
        code.append((op, operands[used : used + len(op.operands)]))
        used += len(op.operands)
    if used != len(operands):
        raise InvalidBytecode(f"the code needs {used} operands and the file has {len(operands)}")
    return code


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
                raise InvalidBytecode(f"instruction {address} ({op.mnemonic} {value}) {complaint}")
    for label, address in program.labels:
        if address > end:
            raise InvalidBytecode(f"label {label!r} is outside the code")
