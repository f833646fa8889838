"""Numbers in each profile: their range, and their way to and from text."""

from __future__ import annotations

from tvm.base.arithmetic import INFINITY, NAN, shortest_digits, wrap32, wrap63
from tvm.base.reals import DECIMAL_REAL, Notation
from tvm.machines.paris.profiles import DOUBLE, Profile

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

LARGEST_EXACT = 1 << DOUBLE
_INTEGER = r"([+-]?)([0-9]+)"


def as_double(value: int) -> float:
    """EWVM has only doubles. Those that are whole and exact are kept as ints, which are faster."""
    if -LARGEST_EXACT <= value <= LARGEST_EXACT:
        return value
    try:
        return float(value)
    except OverflowError:
        return INFINITY if value > 0 else -INFINITY


def ocaml_real(value: float) -> str:
    text = f"{value:.12g}"
    return text + "." if text.lstrip("-").isdigit() else text


def c_real(value: float) -> str:
    return f"{value:f}"


def javascript_real(value: float) -> str:
    if 1e-4 <= abs(value) < 1e15:
        return repr(value).removesuffix(".0")
    if value != value:
        return "NaN"
    sign, size = "-" if value < 0 else "", abs(float(value))
    if size in (0, INFINITY):
        return f"{sign}Infinity" if size else "0"
    digits, exponent = shortest_digits(size)
    if not -7 < exponent < 21:
        mantissa = f"{digits[0]}.{digits[1:]}" if digits[1:] else digits
        return f"{sign}{mantissa}e{exponent:+}"
    if exponent < 0:
        return f"{sign}0.{'0' * (-exponent - 1)}{digits}"
    whole, fraction = digits[: exponent + 1].ljust(exponent + 1, "0"), digits[exponent + 1 :]
    return f"{sign}{whole}.{fraction}" if fraction else sign + whole


FIT_INTEGER: dict[int, Callable[[int], float]] = {32: wrap32, 63: wrap63, DOUBLE: as_double}
REAL_NOTATIONS = {
    "ocaml": Notation(ocaml_real, 1e11, ".", digits=12),
    "c": Notation(c_real, 1e11, decimals=6),
    "javascript": Notation(javascript_real, 1e15),
}


def integer_in(text: str, profile: Profile) -> float | None:
    """What ATOI makes of `text`, or None if it fails."""
    import re

    whole = profile.number_in_string == "whole"
    match = re.fullmatch(_INTEGER, text) if whole else re.match(_INTEGER, text.lstrip())
    if not match:
        return 0 if profile.number_in_string == "prefix or zero" else None
    digits = match[2].lstrip("0")[:400]  # past any range, and Python refuses thousands
    value = int(f"{match[1]}0{digits}")
    fitted = FIT_INTEGER[profile.integer_bits](value)
    return None if whole and fitted != value else fitted


def real_in(text: str, profile: Profile) -> float | None:
    import re

    if profile.number_in_string == "whole":
        return float(text) if re.fullmatch(DECIMAL_REAL, text) else None
    if match := re.match(DECIMAL_REAL, text.lstrip()):
        return float(match[0])
    return 0.0 if profile.number_in_string == "prefix or zero" else NAN
