"""Works out the values of numbers and strings from the way in which they are written.

A function for numbers returns None if the text is not such a number. Tasm writes its literals as C
does, and the other languages have plain decimal numbers.
"""

import re
from collections.abc import Callable

from tassembler.source.diagnostics import Help
from tvm.base.encoding import shorten
from tvm.base.reals import DECIMAL_REAL

_C_INTEGER = r"[+-]?(?:0[xX]([0-9a-fA-F]+)|([0-9]+))(?:[uU][lL]{0,2}|[lL]{1,2}[uU]?)?"
_HEX_REAL = r"[+-]?0[xX](?:[0-9a-fA-F]+(?:\.[0-9a-fA-F]*)?|\.[0-9a-fA-F]+)[pP][+-]?[0-9]{1,5}"
# Either a run of octal and hexadecimal escapes, or any one other escape.
_ESCAPE = r"(?s)((?:\\(?:[0-7]{1,3}|x[0-9a-fA-F]{1,2}))+)|\\(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)"
_SIMPLE_ESCAPES = dict(zip("abfnrtv\\'\"?", "\a\b\f\n\r\t\v\\'\"?", strict=True))
_MAX_DIGITS = 400  # beyond any real; Python refuses to convert many thousands

Warn = Callable[[str, str], object]  # it is given a message and its help


class BadOperand(Exception):
    """Raised when an operand is wrong. The codegen visitor reports it at the operand's place."""

    def __init__(self, message: str, help: Help = "") -> None:
        super().__init__(message)
        self.message = message
        self.help = help


def expected(what: str, text: str, help: str = "") -> BadOperand:
    """The error for an operand of the wrong kind."""
    return BadOperand(f"expected {what}, found {shorten(text)}", help)


def _digits(text: str, base: int) -> int:
    return int(text.lstrip("0")[:_MAX_DIGITS] or "0", base)


def decimal_integer(text: str) -> int | None:
    """The value of some digits, which may have a sign."""
    digits = text[1:] if text[0] in "+-" else text
    if not (digits.isascii() and digits.isdecimal()):
        return None
    value = _digits(digits, 10)
    return -value if text[0] == "-" else value


def c_integer(text: str, warn: Warn) -> int | None:
    """The value of a decimal, hexadecimal or octal constant, or None if `text` is not one."""
    is_plain = text == "0" or (text[0] in "123456789" and text.isascii() and text.isdecimal())
    if is_plain:  # nearly all are, and this spares them the pattern
        return decimal_integer(text)
    match = re.fullmatch(_C_INTEGER, text)
    if not match:
        return None
    hexadecimal, digits = match.groups()
    if hexadecimal:
        value = _digits(hexadecimal, 16)
    elif digits[0] == "0" and len(digits) > 1:
        plain = f"for the decimal number, write {shorten(digits.lstrip('0') or '0')}"
        if "8" in digits or "9" in digits:
            raise BadOperand(f"{shorten(text)} starts with 0, so it is octal: no 8 or 9", plain)
        value = _digits(digits, 8)
        warn(f"{shorten(text)} is octal, as in C: its value is {value}", plain)
    else:
        value = _digits(digits, 10)
    return -value if text[0] == "-" else value


def decimal_real(text: str) -> float | None:
    """The value of a number such as `2.5` or `1e3`."""
    return float(text) if re.fullmatch(DECIMAL_REAL, text) else None


def c_real(text: str, warn: Warn) -> float | None:
    """The value of a real constant, or of an integer one as a real."""
    try:
        if "." not in text and (whole := c_integer(text, warn)) is not None:
            is_negative_zero = whole == 0 and text[0] == "-"
            return -0.0 if is_negative_zero else float(whole)
        bare = text[:-1] if text[-1] in "fFlL" else text  # without C's suffix
        if "x" in bare.lower():
            return float.fromhex(bare) if re.fullmatch(_HEX_REAL, bare) else None
    except OverflowError:
        return float("inf")
    return decimal_real(bare)


def c_string(body: str, warn: Warn) -> str:
    """The characters between a string's quotes, with C's escapes replaced."""

    def replace(match: re.Match[str]) -> str:
        byte_escapes, other = match.groups()
        if byte_escapes:
            return _decode_bytes(byte_escapes)
        if other in _SIMPLE_ESCAPES:
            return _SIMPLE_ESCAPES[other]
        if len(other) > 1 and _is_character(code := int(other[1:], 16)):  # as in \u00e9
            return chr(code)
        warn(f"unknown escape \\{other} is kept as typed", "write \\\\ for a backslash")
        return match[0]

    return re.sub(_ESCAPE, replace, body) if "\\" in body else body


def _is_character(code: int) -> bool:
    is_surrogate = 0xD800 <= code <= 0xDFFF
    return code <= 0x10FFFF and not is_surrogate


def _decode_bytes(escapes: str) -> str:
    """Octal and hexadecimal escapes are bytes: UTF-8 if they can be, else one character each."""
    codes = []
    for escape in escapes.split("\\")[1:]:
        codes.append(int(escape[1:], 16) if escape[0] == "x" else int(escape, 8))
    try:
        return bytes(codes).decode()
    except ValueError:
        return "".join(map(chr, codes))
