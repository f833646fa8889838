"""Reals as text. Java's way of printing them is the T machine's, and that of every listing."""

from __future__ import annotations

from tvm.base.arithmetic import INFINITY, shortest_digits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

DECIMAL_REAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
LONGEST_REAL = 50  # characters, in any machine's notation


class Notation:
    """A way to write reals. `text` defines it; the rest lets native code write the usual ones.

    Those are the sizes under `below`, which get no exponent. They have the fewest digits that read
    back, or so many significant `digits`, or so many `decimals`. A whole one ends in `ending`.
    """

    def __init__(
        self,
        text: Callable[[float], str],
        below: float,
        ending: str = "",
        *,
        digits: int = 0,
        decimals: int = 0,
    ) -> None:
        self.text = text
        enough = 1 << 62 if decimals else 10 ** (digits - 1) if digits else 0
        self.settings = below, enough, decimals or 20, -1 if decimals else len(ending)


def java_real(value: float) -> str:
    """Java 21's `Double.toString`."""
    size = abs(value)
    if 1e-3 <= size < 1e7 or size == 0:
        return repr(value)
    if value != value:
        return "NaN"
    sign = "-" if value < 0 else ""
    if size == INFINITY:
        return f"{sign}Infinity"
    digits, exponent = shortest_digits(size)
    if len(digits) == 1:
        # Java prints two digits at least, and picks the closest pair: 4.9E-324, not 5.0E-324.
        mantissa, _, power = f"{size:.1e}".partition("e")
        return f"{sign}{mantissa}E{int(power)}"
    return f"{sign}{digits[0]}.{digits[1:]}E{exponent}"
