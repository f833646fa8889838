"""Names the likely mistake when a file is not bytecode in either format."""

from tvm.base.encoding import decode, looks_binary
from tvm.base.errors import InvalidBytecode
from tvm.bytecode.program import MAGIC


def refusal(data: bytes, name: str, reason: str) -> InvalidBytecode:
    """`reason` is why it is no S-machine file."""
    if not data:
        return InvalidBytecode("the file is empty")
    if MAGIC.startswith(data):
        return InvalidBytecode("the file is truncated: it ends inside the header")
    head = decode(data[:4096])
    if "TBC" in head[:8] and looks_binary(head):
        return InvalidBytecode(
            "the file was damaged by being copied as text",
            "write it with tassembler's -o rather than with >",
        )
    if not looks_binary(head):
        source = name or "FILE"
        return InvalidBytecode(
            "this is source text, not bytecode",
            f"assemble it with `tassembler {source}`, or run it at once with `tlab run {source}`",
        )
    return InvalidBytecode(
        f"this is not bytecode from this tassembler, nor an S-machine file ({reason})",
        "a .tbc from another tool has its own layout; assemble the source with this tassembler",
    )
