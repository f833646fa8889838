"""Reads the .wat files, and picks out the functions of runtime.wat that some code needs.

This is a very small linker. It finds a function by the `(func ` at the start of a line, and its
calls by the text `call $`.
"""

import os

from tvm.jit.backends.wasm import addresses
from tvm.runtime.strings import SHORT


def read(name: str, **constants: int) -> str:
    """The text of a .wat file, with each name in braces replaced by its value.

    The names are those of addresses.py, SHORT, and the given `constants`.
    """
    with open(os.path.join(os.path.dirname(__file__), name), encoding="utf-8") as file:
        return file.read().format(**vars(addresses), SHORT=SHORT, **constants)


def with_runtime(code: str) -> str:
    """Add the functions of runtime.wat that the code calls, directly or through others.

    Compiling all of them would take longer than compiling most regions.
    """
    if "call $" not in code:
        return code
    functions = read("runtime.wat").split("\n(func ")[1:]
    unused = {function.split()[0]: f"(func {function}\n" for function in functions}
    parts = [code]
    for part in parts:  # the list grows while the loop runs
        for after_call in part.split("call $")[1:]:
            name = "$" + after_call.split(None, 1)[0].rstrip(")")
            if name in unused:
                parts.append(unused.pop(name))
    return "\n".join(parts)
