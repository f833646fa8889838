"""Explains a file that is neither a .tbc file nor an S-machine file.

The usual cause is a simple mistake, such as giving `tvm` the source instead of the bytecode. The
error names that mistake and says what to do.
"""

from tvm.base.encoding import decode, looks_binary
from tvm.base.errors import InvalidBytecode
from tvm.bytecode.program import MAGIC


def wrong_file_error(data: bytes, name: str, reason: str) -> InvalidBytecode:
    """Make the error for the file `name`. `reason` says why it did not load as an S file."""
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
