"""The loader: it turns the bytes of a .tbc file into a `Program`.

The file has these parts, and `load` reads them in this order. docs/bytecode.md gives every field.

    header          the magic number, the format's version, the machine and its profile (dialect)
    source name     for messages
    constant pool   the program's reals and strings
    code            all the opcodes, and then all the operands
    line table      the source line of each instruction
    label table     the names of the labels, and then their addresses
    checksum        of all the bytes before it

The whole file is checked before the first step. So a handler can trust its operand. A constant is
in the pool, and a jump leads to an instruction or to the address just after the last one. A file
that fails a check raises `InvalidBytecode`.

tassembler/formats/tbc.py writes this layout with the construct library. The loader uses `struct`,
because importing construct would take longer than running a small program.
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
from tvm.bytecode.reading import F64, I64, U8, U16, U32, Reader, validate

VERSION_BYTES = 2
CHECKSUM_BYTES = 4
_ASSEMBLE_AGAIN = "assemble the source again"

_Label = tuple[str, int]  # its name and its address


def load(data: bytes, name: str = "") -> Program:
    """Read a program from the bytes of a file, and check it. `name` is for messages."""
    if not data.startswith(MAGIC):
        return _load_s_file(data, name)
    _check_version_and_checksum(data)

    # The reader is given a name for each part, such as "the line table", for its error messages.
    # U32 is an unsigned integer of 32 bits, I64 a signed one of 64 bits, and F64 a real.
    reader = Reader(data[:-CHECKSUM_BYTES], position=len(MAGIC) + VERSION_BYTES)
    table, profile, profile_guessed = _read_header(reader)
    source_name = reader.text("the source name")
    pool = _read_pool(reader)
    code = _read_code(reader, table)
    lines = list(reader.many(U32, len(code), "the line table"))
    labels = _read_labels(reader)

    # Only for Paris: an entry with the name AMBIGUOUS is not a label. It marks an instruction whose
    # string another dialect would read differently.
    ambiguous: frozenset[int] = frozenset()
    if profile_guessed:
        ambiguous = frozenset(address for label, address in labels if label == AMBIGUOUS)
        labels = [(label, address) for label, address in labels if label != AMBIGUOUS]

    program = Program(
        table,
        pool,
        code,
        lines=lines,
        labels=labels,
        source_name=source_name,
        profile=profile,
        profile_guessed=profile_guessed,
        ambiguous=ambiguous,
    )
    validate(program)
    return program


def _check_version_and_checksum(data: bytes) -> None:
    version = Reader(data, position=len(MAGIC)).one(U16, "the header")
    if version > FORMAT_VERSION:
        raise InvalidBytecode(
            f"format version {version} is newer than this tvm, which reads {FORMAT_VERSION}",
            f"upgrade tvm, or {_ASSEMBLE_AGAIN}",
        )
    checksum = crc32(data[:-CHECKSUM_BYTES]).to_bytes(CHECKSUM_BYTES)
    if checksum != data[-CHECKSUM_BYTES:]:
        raise InvalidBytecode("wrong checksum: the file is truncated or damaged", _ASSEMBLE_AGAIN)
    if version == 0:
        raise InvalidBytecode("there is no format version 0")


def _read_header(reader: Reader) -> tuple[InstructionSet, str, bool]:
    """Read the machine (as its instruction table), the profile, and if the assembler guessed it."""
    machine_number, profile_number, guessed = reader.many(U8, 3, "the header")
    if machine_number >= len(machines.NAMES):
        raise InvalidBytecode(f"unknown machine {machine_number}")
    table = machines.instruction_set(machines.NAMES[machine_number])
    if profile_number >= len(table.profiles) or guessed > 1:
        raise InvalidBytecode(f"unknown profile {profile_number}")
    return table, table.profiles[profile_number], bool(guessed)


def _read_pool(reader: Reader) -> list[float | str]:
    count = reader.one(U32, "the constant pool")
    return [_read_constant(reader) for _ in range(count)]


def _read_constant(reader: Reader) -> float | str:
    """Read a tag that gives the constant's type, and then its value."""
    tag = reader.one(U8, "the constant pool")
    if tag == REAL_TAG:
        return float(reader.one(F64, "a real constant"))
    if tag == STRING_TAG:
        return reader.text("a string constant")
    raise InvalidBytecode(f"unknown kind of constant {tag}")


def _read_code(reader: Reader, table: InstructionSet) -> list[Instruction]:
    """Read the instructions. Each opcode's row in the table says how many operands are its own."""
    opcode_count = reader.one(U32, "the opcodes")
    opcodes = reader.take(opcode_count, "the opcodes")
    operand_count = reader.one(U32, "the operands")
    operands = reader.many(I64, operand_count, "the operands")

    code: list[Instruction] = []
    used = 0  # how many of the operands belong to the instructions so far
    for opcode in opcodes:
        op = table.by_opcode.get(opcode)
        if op is None:
            raise InvalidBytecode(f"instruction {len(code)} has the unknown opcode {opcode}")
        code.append((op, operands[used : used + len(op.operands)]))
        used += len(op.operands)
    if used != len(operands):
        raise InvalidBytecode(f"the code needs {used} operands and the file has {len(operands)}")
    return code


def _read_labels(reader: Reader) -> list[_Label]:
    """Read the label table, which must be the last thing before the checksum."""
    *names, after_last_newline = reader.text("the label table").split("\n")
    addresses = reader.many(U32, len(names), "the label table")
    if after_last_newline or reader.position != len(reader.data):
        raise InvalidBytecode("there are stray bytes after the label table")
    return list(zip(names, addresses, strict=True))


def _load_s_file(data: bytes, name: str) -> Program:
    """Try to load a file that lacks our magic number as an S file.

    An S file is bytecode in the Tasm course's own format (machines/t/svm.py).
    """
    from tvm.bytecode.wrong_file import wrong_file_error
    from tvm.machines.t.svm_reader import load_svm

    try:
        return load_svm(data)
    except InvalidBytecode as error:
        if name.lower().endswith(".bc"):  # so it was meant to be an S file
            raise
        raise wrong_file_error(data, name, error.message) from None
