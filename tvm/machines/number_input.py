"""Reading numbers from a program's input, a word at a time."""

from __future__ import annotations

from tvm.base.encoding import shorten
from tvm.base.errors import Fault
from tvm.base.reals import DECIMAL_REAL
from tvm.bytecode.instructions import INT32_MAX, INT32_MIN
from tvm.runtime.console import Console


def read_integer(console: Console) -> int:
    value = integer_in(_next_word(console, "an integer"))
    console.keyboard.take()
    return value


def read_real(console: Console) -> float:
    value = real_in(_next_word(console, "a number"))
    console.keyboard.take()
    return value


def integer_in(word: str) -> int:
    digits = word[1:] if word[0] in "+-" else word
    if not (digits.isascii() and digits.isdecimal()):
        raise Fault(f'the input has "{shorten(word)}" where an integer is needed')
    value = int(digits.lstrip("0")[:12] or "0") * (-1 if word[0] == "-" else 1)
    if not INT32_MIN <= value <= INT32_MAX:
        raise Fault(f"the input has {shorten(word)}, which does not fit in a 32-bit integer")
    return value


def real_in(word: str) -> float:
    import re

    if not re.fullmatch(DECIMAL_REAL, word):
        help = "write a decimal point, not a comma" if "," in word else ""
        raise Fault(f'the input has "{shorten(word)}" where a number is needed', help)
    return float(word)


def _next_word(console: Console, wanted: str) -> str:
    word = console.keyboard.peek(word=True)
    if word is None:
        raise Fault(f"end of input where {wanted} is needed")
    return word
