"""Reads numbers from a program's input, for the instructions that do so.

The input is a series of words with white space between them. A word is taken from the input only
after it has proved to be a number. So a read that fails changes nothing.
"""

from __future__ import annotations

from tvm.base.encoding import shorten
from tvm.base.errors import Fault
from tvm.base.reals import DECIMAL_REAL
from tvm.bytecode.instructions import INT32_MAX, INT32_MIN
from tvm.runtime.console import Console


def read_integer(console: Console) -> int:
    """Read the next word of input as a 32-bit integer."""
    value = integer_in(_next_word(console, "an integer"))
    console.keyboard.take()
    return value


def read_real(console: Console) -> float:
    """Read the next word of input as a real."""
    value = real_in(_next_word(console, "a number"))
    console.keyboard.take()
    return value


def integer_in(word: str) -> int:
    """Convert a word such as `-42` to a 32-bit integer, or raise a `Fault`."""
    digits = word[1:] if word[0] in "+-" else word
    if not (digits.isascii() and digits.isdecimal()):
        raise Fault(f'the input has "{shorten(word)}" where an integer is needed')
    # Twelve digits are enough to show that a number is too large, and `int` refuses very many.
    significant_digits = digits.lstrip("0")[:12]
    value = int(significant_digits) if significant_digits else 0
    if word[0] == "-":
        value = -value
    if not INT32_MIN <= value <= INT32_MAX:
        raise Fault(f"the input has {shorten(word)}, which does not fit in a 32-bit integer")
    return value


def real_in(word: str) -> float:
    """Convert a word such as `2.5` or `1e3` to a real, or raise a `Fault`."""
    import re

    if not re.fullmatch(DECIMAL_REAL, word):
        has_decimal_comma = re.fullmatch(DECIMAL_REAL, word.replace(",", "."))
        help = "write a decimal point, not a comma" if has_decimal_comma else ""
        raise Fault(f'the input has "{shorten(word)}" where a number is needed', help)
    return float(word)


def _next_word(console: Console, wanted: str) -> str:
    word = console.keyboard.peek(word=True)
    if word is None:
        raise Fault(f"end of input where {wanted} is needed")
    return word
