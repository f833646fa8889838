"""Reading numbers from a program's input, a word at a time."""

from __future__ import annotations

from tvm.base.encoding import shorten
from tvm.base.errors import Fault
from tvm.base.reals import DECIMAL_REAL
from tvm.bytecode.instructions import INT32_MAX, INT32_MIN
from tvm.runtime.console import Console


def read_integer(console: Console, *, wait: bool = True) -> int:
    word = _next_word(console, "an integer", wait)
    digits = word[1:] if word[0] in "+-" else word
    if not (digits.isascii() and digits.isdecimal()):
        raise Fault(f'the input has "{shorten(word)}" where an integer is needed')
    value = int(digits.lstrip("0")[:12] or "0") * (-1 if word[0] == "-" else 1)
    if not INT32_MIN <= value <= INT32_MAX:
        raise Fault(f"the input has {shorten(word)}, which does not fit in a 32-bit integer")
    console.keyboard.take_word()
    return value


def read_real(console: Console, *, wait: bool = True) -> float:
    import re

    word = _next_word(console, "a number", wait)
    if not re.fullmatch(DECIMAL_REAL, word):
        help = "write a decimal point, not a comma" if "," in word else ""
        raise Fault(f'the input has "{shorten(word)}" where a number is needed', help)
    console.keyboard.take_word()
    return float(word)


def _next_word(console: Console, wanted: str, wait: bool) -> str:
    word = console.keyboard.peek_word(wait=wait)
    if word is None:
        raise Fault(f"end of input where {wanted} is needed")
    return word
