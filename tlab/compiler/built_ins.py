"""The functions that a program can call without declaring them. They print and read numbers.

This file gives only their types. Each back end has the instructions for them.
"""

from typing import NamedTuple

from tlab.compiler.features import INPUT, PRINTING_ARROW, REALS
from tlab.compiler.tree import DOUBLE, INT, VOID


class BuiltIn(NamedTuple):
    """The types of a built-in function, and the features that it needs of a machine."""

    result: str
    parameters: list[str]
    features: list[str]


BUILT_INS = {
    "show_i": BuiltIn(VOID, [INT], features=[]),
    "show_f": BuiltIn(VOID, [DOUBLE], features=[REALS]),
    "put_i": BuiltIn(VOID, [INT], features=[PRINTING_ARROW]),
    "put_d": BuiltIn(VOID, [DOUBLE], features=[REALS]),
    "get_i": BuiltIn(INT, [], features=[INPUT]),
    "get_d": BuiltIn(DOUBLE, [], features=[REALS, INPUT]),
}
