"""Numbers in each profile: their range, how they are printed, and how they are read from strings.

The original machines were written in different languages, and each prints reals as its language
does. For example, the real 3.0 is printed as:

    3.          OCaml        the classic and classic-pt profiles
    3.000000    C            vms
    3           JavaScript   ewvm
"""

from __future__ import annotations

from tvm.base.arithmetic import INFINITY, NAN, shortest_digits, wrap32, wrap63
from tvm.base.reals import DECIMAL_REAL, Notation
from tvm.base.startup import TYPE_CHECKING
from tvm.machines.paris.profiles import DOUBLE, Profile

if TYPE_CHECKING:
    from collections.abc import Callable

LARGEST_EXACT = 1 << DOUBLE  # a double holds every integer up to this one exactly
_INTEGER = r"([+-]?)([0-9]+)"
_HEXADECIMAL_INTEGER = r"[+-]?0[xX][0-9a-fA-F]+"
# More digits than this are past any profile's range, and Python refuses to convert thousands.
_MAX_DIGITS = 400


def as_double(value: int) -> float:
    """Round an integer to a double, which is the only type of number that EWVM has.

    An integer that needs no rounding stays a Python int, because ints are faster.
    """
    if -LARGEST_EXACT <= value <= LARGEST_EXACT:
        return value
    try:
        return float(value)
    except OverflowError:
        return INFINITY if value > 0 else -INFINITY


# For each `Profile.integer_bits`, the function that brings an integer into range.
FIT_INTEGER: dict[int, Callable[[int], float]] = {32: wrap32, 63: wrap63, DOUBLE: as_double}


# From numbers to text


def ocaml_real(value: float) -> str:
    """Write a real as OCaml does: with 12 significant digits, and a point after a whole number."""
    text = f"{value:.12g}"
    if text.lstrip("-").isdigit():
        return text + "."
    return text


def c_real(value: float) -> str:
    """Write a real as C's %f does: with 6 decimals."""
    return f"{value:f}"


def javascript_real(value: float) -> str:
    """Write a number as JavaScript does: with the fewest digits that identify it."""
    if 1e-4 <= abs(value) < 1e15:  # in this range, Python writes nearly the same
        return repr(value).removesuffix(".0")
    if value != value:  # only NaN differs from itself
        return "NaN"
    sign = "-" if value < 0 else ""
    size = abs(float(value))
    if size == 0:
        return "0"
    if size == INFINITY:
        return f"{sign}Infinity"

    digits, exponent = shortest_digits(size)
    if not -7 < exponent < 21:
        mantissa = f"{digits[0]}.{digits[1:]}" if digits[1:] else digits
        return f"{sign}{mantissa}e{exponent:+}"
    if exponent < 0:
        leading_zeros = "0" * (-exponent - 1)
        return f"{sign}0.{leading_zeros}{digits}"
    whole = digits[: exponent + 1].ljust(exponent + 1, "0")
    fraction = digits[exponent + 1 :]
    if fraction:
        return f"{sign}{whole}.{fraction}"
    return sign + whole


# The notation for each `Profile.real_notation`.
REAL_NOTATIONS = {
    "ocaml": Notation(ocaml_real, 1e11, ".", digits=12),
    "c": Notation(c_real, 1e11, decimals=6),
    "javascript": Notation(javascript_real, 1e15),
}


# From text to numbers


def integer_in(text: str, profile: Profile) -> float | None:
    """Read an integer from a string, as ATOI does. Return None if ATOI fails."""
    import re

    if profile.atoi_reads_hexadecimal and (match := re.match(_HEXADECIMAL_INTEGER, text.lstrip())):
        return FIT_INTEGER[profile.integer_bits](int(match[0], 16))

    reads_whole_string = profile.number_in_string == "whole"
    if reads_whole_string:
        match = re.fullmatch(_INTEGER, text)
    else:
        match = re.match(_INTEGER, text.lstrip())
    if not match:
        return 0 if profile.number_in_string == "prefix or zero" else None

    sign = match[1]
    digits = match[2].lstrip("0")[:_MAX_DIGITS]
    value = int(f"{sign}0{digits}")  # the 0 is needed if no digits are left
    fitted = FIT_INTEGER[profile.integer_bits](value)
    if reads_whole_string and fitted != value:
        return None
    return fitted


def real_in(text: str, profile: Profile) -> float | None:
    """Read a real from a string, as ATOF does. Return None if ATOF fails."""
    import re

    if profile.number_in_string == "whole":
        return float(text) if re.fullmatch(DECIMAL_REAL, text) else None
    if match := re.match(DECIMAL_REAL, text.lstrip()):
        return float(match[0])
    return 0.0 if profile.number_in_string == "prefix or zero" else NAN
