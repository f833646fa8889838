"""Reads the .wat files, and picks out the functions that some code needs."""

import os

from tvm.jit.backends.wasm import addresses
from tvm.runtime.strings import SHORT


def read(name: str, **constants: int) -> str:
    with open(os.path.join(os.path.dirname(__file__), name), encoding="utf-8") as file:
        return file.read().format(**vars(addresses), SHORT=SHORT, **constants)


def with_runtime(code: str) -> str:
    """Compiling all of the run-time would take longer than compiling most regions."""
    pieces = read("runtime.wat").split("\n(func ")[1:] if "call $" in code else []
    unused = {piece.split()[0]: f"(func {piece}\n" for piece in pieces}
    parts = [code]
    for part in parts:
        called = (piece.split(None, 1)[0].rstrip(")") for piece in part.split("call $")[1:])
        parts += filter(None, (unused.pop(f"${name}", None) for name in called))
    return "\n".join(parts)
