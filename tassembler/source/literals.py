"""Numbers and strings, from their spelling to their value."""

import re
from collections.abc import Callable

from tassembler.source.diagnostics import Help
from tvm.base.encoding import shorten
from tvm.base.reals import DECIMAL_REAL

_C_INTEGER = r"[+-]?(?:0[xX]([0-9a-fA-F]+)|([0-9]+))(?:[uU][lL]{0,2}|[lL]{1,2}[uU]?)?"
_HEX_REAL = r"[+-]?0[xX](?:[0-9a-fA-F]+(?:\.[0-9a-fA-F]*)?|\.[0-9a-fA-F]+)[pP][+-]?[0-9]{1,5}"
_ESCAPE = r"(?s)((?:\\(?:[0-7]{1,3}|x[0-9a-fA-F]{1,2}))+)|\\(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)"
_SIMPLE_ESCAPES = dict(zip("abfnrtv\\'\"?", "\a\b\f\n\r\t\v\\'\"?", strict=True))
_MOST_DIGITS = 400  # beyond any real; Python refuses to convert many thousands


class BadOperand(Exception):
    def __init__(self, message: str, help: Help = "") -> None:
        super().__init__(message)
        self.message = message
        self.help = help


def expected(what: str, text: str, help: str = "") -> BadOperand:
    return BadOperand(f"expected {what}, found {shorten(text)}", help)


def _digits(text: str, base: int) -> int:
    return int(text.lstrip("0")[:_MOST_DIGITS] or "0", base)


def decimal_integer(text: str) -> int | None:
    digits = text[1:] if text[0] in "+-" else text
    if not (digits.isascii() and digits.isdecimal()):
        return None
    return _digits(digits, 10) * (-1 if text[0] == "-" else 1)


def c_integer(text: str, warn: Callable[[str, str], object]) -> int | None:
    """The value of a decimal, hexadecimal or octal constant, or None if `text` is not one."""
    if text == "0" or (text[0] in "123456789" and text.isascii() and text.isdecimal()):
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
    return float(text) if re.fullmatch(DECIMAL_REAL, text) else None


def c_real(text: str, warn: Callable[[str, str], object]) -> float | None:
    """The value of a real constant, or of an integer one as a real."""
    try:
        if "." not in text and (whole := c_integer(text, warn)) is not None:
            return float(whole) or float(text[0] + "0" if text[0] == "-" else 0)
        bare = text[:-1] if text[-1] in "fFlL" else text
        if "x" in bare.lower():
            return float.fromhex(bare) if re.fullmatch(_HEX_REAL, bare) else None
    except OverflowError:
        return float("inf")
    return decimal_real(bare)


def c_string(body: str, warn: Callable[[str, str], object]) -> str:
    """The characters between a string's quotes, with C's escapes replaced."""

    def replace(match: re.Match[str]) -> str:
        byte_escapes, other = match.groups()
        if byte_escapes:
            return _decode_bytes(byte_escapes)
        if other in _SIMPLE_ESCAPES:
            return _SIMPLE_ESCAPES[other]
        code = int(other[1:] or "-1", 16)
        if 0 <= code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF:
            return chr(code)
        warn(f"unknown escape \\{other} is kept as typed", "write \\\\ for a backslash")
        return match[0]

    return re.sub(_ESCAPE, replace, body) if "\\" in body else body


def _decode_bytes(escapes: str) -> str:
    """Octal and hexadecimal escapes are bytes: UTF-8 if they can be, else one character each."""
    codes = [int(e[1:], 16) if e[0] == "x" else int(e, 8) for e in escapes.split("\\")[1:]]
    try:
        return bytes(codes).decode()
    except ValueError:
        return "".join(map(chr, codes))
