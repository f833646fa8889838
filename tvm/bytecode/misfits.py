"""A file without our magic number: an S-machine file, or a mistake worth naming."""

from __future__ import annotations

from tvm.base.encoding import decode, looks_binary
from tvm.base.errors import InvalidBytecode
from tvm.bytecode.program import MAGIC, Program
from tvm.machines.t.svm import load_svm


def load_foreign(data: bytes, name: str) -> Program:
    if not data:
        raise InvalidBytecode("the file is empty")
    if MAGIC.startswith(data):
        raise InvalidBytecode("the file is truncated: it ends inside the header")
    try:
        return load_svm(data)
    except InvalidBytecode as error:
        reason = error.message
    head = decode(data[:4096])
    if "TBC" in head[:8] and looks_binary(head):
        raise InvalidBytecode(
            "the file was damaged by being copied as text",
            "write it with tassembler's -o rather than with >",
        )
    if not looks_binary(head):
        source = name or "FILE"
        raise InvalidBytecode(
            "this is source text, not bytecode",
            f"assemble it with `tassembler {source}`, or run it at once with `tlab run {source}`",
        )
    raise InvalidBytecode(
        f"this is not bytecode from this tassembler, nor an S-machine file ({reason})",
        "a .tbc from another tool has its own layout; assemble the source with this tassembler",
    )
