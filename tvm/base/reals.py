"""Writes reals as text.

The T machine and every listing write a real as Java does: 3.0, 1.0E7, NaN. That is `java_real`.
Other machines have other notations, and `Notation` describes any of them to the JIT.
"""

from __future__ import annotations

from tvm.base.arithmetic import INFINITY, shortest_digits
from tvm.base.startup import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

# A regular expression for a real in a program's input, such as -2, .5 or 1.5e3.
DECIMAL_REAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
LONGEST_REAL = 50  # characters, in any machine's notation


class Notation:
    """A way to write reals, described so that native code can write the common ones by itself.

    The function `text` defines the notation. The other arguments describe what it does with a real
    whose magnitude is under `below`, which gets no exponent. Such a real has `digits` significant
    digits, or `decimals` digits after the point. If neither is given, it has the fewest digits that
    identify it. A whole number ends in `ending`, such as ".0".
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
        # Native code adds digits until, read as an integer, they reach `enough`.
        if decimals:
            enough = 1 << 62  # never reached: only the number of decimals counts
        elif digits:
            enough = 10 ** (digits - 1)
        else:
            enough = 0  # means: stop when the digits identify the real
        max_decimals = decimals or 20
        ending_length = -1 if decimals else len(ending)  # -1 means: keep all trailing zeros
        # The arguments of `$real_text`, in the WebAssembly runtime (jit/backends/wasm/).
        self.settings = below, enough, max_decimals, ending_length


def java_real(value: float) -> str:
    """Write a real exactly as Java 21's `Double.toString` does."""
    magnitude = abs(value)
    if 1e-3 <= magnitude < 1e7 or magnitude == 0:
        return repr(value)
    if value != value:  # only NaN differs from itself
        return "NaN"
    sign = "-" if value < 0 else ""
    if magnitude == INFINITY:
        return f"{sign}Infinity"
    digits, exponent = shortest_digits(magnitude)
    if len(digits) == 1:
        # Java prints two digits at least, and picks the closest pair: 4.9E-324, not 5.0E-324.
        mantissa, _, power = f"{magnitude:.1e}".partition("e")
        return f"{sign}{mantissa}E{int(power)}"
    return f"{sign}{digits[0]}.{digits[1:]}E{exponent}"


def plain_decimal(value: float) -> str:
    """Write a finite real with a point and no exponent, as in 0.00000015. No precision is lost."""
    from decimal import Decimal

    text = f"{Decimal(repr(value)):f}"
    return text if "." in text else f"{text}.0"
