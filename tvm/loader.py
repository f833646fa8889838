"""Reads a .tbc file, and checks all of it before the first step.

The layout is the one in tassembler/formats/tbc.py. It is decoded here with `struct`, because
importing construct would take longer than running a small program.
"""

from binascii import crc32

from tvm import machines
from tvm.base.errors import InvalidBytecode
from tvm.bytecode.instructions import InstructionSet
from tvm.bytecode.program import (
    AMBIGUOUS,
    FORMAT_VERSION,
    MAGIC,
    REAL_TAG,
    STRING_TAG,
    Instruction,
    Program,
)
from tvm.bytecode.reading import Reader, validate

CHECKSUM_BYTES = 4
_AGAIN = "assemble the source again"


def load(data: bytes, name: str = "") -> Program:
    """Decode and validate bytecode. `name` is the file's, for messages."""
    if not data.startswith(MAGIC):
        return _load_foreign(data, name)
    _check_envelope(data)
    reader = Reader(data[:-CHECKSUM_BYTES], len(MAGIC) + 2)
    machine, profile, guessed = reader.many("B", 3, "the header")
    if machine >= len(machines.NAMES):
        raise InvalidBytecode(f"unknown machine {machine}")
    table = machines.instruction_set(machines.NAMES[machine])
    if profile >= len(table.profiles) or guessed > 1:
        raise InvalidBytecode(f"unknown profile {profile}")
    source_name = reader.text("the source name")
    pool = [_constant(reader) for _ in range(reader.one("I", "the constant pool"))]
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
        labels=[(label, at) for label, at in labels if not (guessed and label == AMBIGUOUS)],
        ambiguous=frozenset(at for label, at in labels if guessed and label == AMBIGUOUS),
        source_name=source_name,
        profile=table.profiles[profile],
        profile_guessed=bool(guessed),
    )
    validate(program)
    return program


def _load_foreign(data: bytes, name: str) -> Program:
    """A file without our magic number is an S-machine file, or a mistake worth naming."""
    from tvm.bytecode.misfits import refusal
    from tvm.machines.t.svm_reader import load_svm

    try:
        return load_svm(data)
    except InvalidBytecode as error:
        if name.lower().endswith(".bc"):
            raise
        raise refusal(data, name, error.message) from None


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


def _constant(reader: Reader) -> float | str:
    tag = reader.one("B", "the constant pool")
    if tag == REAL_TAG:
        return float(reader.one("d", "a real constant"))
    if tag == STRING_TAG:
        return reader.text("a string constant")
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
