"""The .tbc file, as construct layouts. docs/bytecode.md describes it; tvm/loader.py reads it."""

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

# Opcodes and operands are separate columns, so the loader can take each in a single call.
INSTRUCTIONS = Struct(
    "opcodes" / Prefixed(Int32ub, GreedyBytes),
    "operands" / PrefixedArray(Int32ub, Int64sb),
    "lines" / Int32ub[lambda code: len(code.opcodes)],
)

BODY = Struct(
    "magic" / Const(MAGIC),
    "version" / Const(FORMAT_VERSION, Int16ub),
    "machine" / Int8ub,
    "profile" / Int8ub,
    "profile_guessed" / Flag,
    "source_name" / TEXT,
    "pool" / PrefixedArray(Int32ub, CONSTANT),
    "code" / INSTRUCTIONS,
    "label_names" / TEXT,  # each followed by a newline
    "label_addresses" / Int32ub[lambda body: body.label_names.count("\n")],
)

FILE = Struct(
    "body" / RawCopy(BODY),
    "checksum" / Checksum(Int32ub, crc32, this.body.data),
)


def tagged(constant: float | str) -> dict[str, Any]:
    return {"tag": STRING_TAG if isinstance(constant, str) else REAL_TAG, "value": constant}


def encode(program: Program) -> bytes:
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
    return bytes(FILE.build({"body": {"value": body}}))
