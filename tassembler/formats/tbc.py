"""Writes a program as a .tbc file, with a library called `construct`.

With construct, one describes the layout of a file, and the library makes the bytes. A `Struct` is
some fields in order, and `"tag" / Int8ub` is a field called tag. `Int8ub` is an integer of 8 bits,
unsigned and big-endian; in `Int64sb` the s means signed. A `Prefixed` value has its length in
front, and so has a `PascalString`. `Int32ub[n]` is n such integers. `this.tag` is the value of the
field called tag, and a `Switch` chooses a layout by such a value. `GreedyBytes` is plain bytes.

docs/bytecode.md describes the same layout in words, and tvm/loader.py reads it.
"""

from binascii import crc32
from typing import Any

from construct import (
    Checksum,
    Const,
    Flag,
    Float64b,
    GreedyBytes,
    Int8ub,
    Int16ub,
    Int32ub,
    Int64sb,
    PascalString,
    Prefixed,
    PrefixedArray,
    RawCopy,
    Struct,
    Switch,
    this,
)

from tvm import machines
from tvm.bytecode.program import AMBIGUOUS, FORMAT_VERSION, MAGIC, REAL_TAG, STRING_TAG, Program

TEXT = PascalString(Int32ub, "utf8")

CONSTANT = Struct(
    "tag" / Int8ub,
    "value" / Switch(this.tag, {REAL_TAG: Float64b, STRING_TAG: TEXT}),
)

# All the opcodes come first, and then all the operands, so that the loader can read each list at
# once. `lines` has the source line of each instruction, for error messages.
INSTRUCTIONS = Struct(
    "opcodes" / Prefixed(Int32ub, GreedyBytes),
    "operands" / PrefixedArray(Int32ub, Int64sb),
    "lines" / Int32ub[lambda code: len(code.opcodes)],
)

BODY = Struct(
    "magic" / Const(MAGIC),  # four fixed bytes, which mark a .tbc file
    "version" / Const(FORMAT_VERSION, Int16ub),
    "machine" / Int8ub,
    "profile" / Int8ub,  # the dialect of the language; always 0 for Tasm
    "profile_guessed" / Flag,  # true if the assembler chose the dialect, not the user
    "source_name" / TEXT,
    "pool" / PrefixedArray(Int32ub, CONSTANT),
    "code" / INSTRUCTIONS,
    "label_names" / TEXT,  # each followed by a newline
    "label_addresses" / Int32ub[lambda body: body.label_names.count("\n")],
)

# RawCopy keeps the body's bytes, so that the checksum can be worked out from them.
FILE = Struct(
    "body" / RawCopy(BODY),
    "checksum" / Checksum(Int32ub, crc32, this.body.data),
)


def tagged(constant: float | str) -> dict[str, Any]:
    """A constant of the pool, with the tag that tells a string from a real."""
    return {"tag": STRING_TAG if isinstance(constant, str) else REAL_TAG, "value": constant}


def encode(program: Program) -> bytes:
    """The bytes of the .tbc file for a program."""
    # Only Paris has `ambiguous` addresses (see codegen.py). The format has no field for them, so
    # each is stored as a label with the special name AMBIGUOUS.
    labels = [*program.labels, *((AMBIGUOUS, address) for address in sorted(program.ambiguous))]
    body = {
        "machine": machines.NAMES.index(program.table.machine),
        "profile": program.table.profiles.index(program.profile),
        "profile_guessed": program.profile_guessed,
        "source_name": program.source_name,
        "pool": [tagged(constant) for constant in program.pool],
        "code": {
            "opcodes": bytes(op.opcode for op, _ in program.code),
            "operands": [value for _, operands in program.code for value in operands],
            "lines": program.lines,
        },
        "label_names": "".join(f"{name}\n" for name, _ in labels),
        "label_addresses": [address for _, address in labels],
    }
    return bytes(FILE.build({"body": {"value": body}}))  # RawCopy wants it under "value"
