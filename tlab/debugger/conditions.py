"""Reads the condition that a user has given to a breakpoint, and tests it on the machine.

There are two kinds. The page's dialog sends each as the texts of its fields:

    {"hit": "3"}                                       the third time that the run comes here
    {"place": "globals", "index": "0", "value": "7"}   whenever global 0 holds 7

`breakpoints.py` uses a condition to decide whether a run stops.
"""

import re
from dataclasses import dataclass
from typing import Any

from tvm.base.encoding import printable, shorten
from tvm.base.errors import CommandError
from tvm.runtime.view import Panel, View

LAST_HIT = 1_000_000  # each hit leaves the compiled code, so counting further would take minutes

# Where a cell may be: the title in the page's menu, and how a cell there is named.
_PLACES = {
    "top": ("Top of the stack", ""),
    "stack": ("Stack", "the number beside the cell, such as 3"),
    "frame": ("Stack, from FP", "the distance from FP, such as 2 or -1"),
    "globals": ("Globals", "the number or name beside the cell"),
    "memory": ("Memory", "the address, such as 5"),
    "heap": ("Heap", "the block and the offset, such as 1(0)"),
}
_NUMBER = re.compile(r"[-+]?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(e[-+]?[0-9]{1,3})?")

_Value = int | float | bool


@dataclass(frozen=True)
class NthHit:
    """The run has come to the breakpoint for the nth time since its start."""

    n: int


@dataclass(frozen=True)
class CellHolds:
    """A cell has a given value."""

    place: str  # a key of `_PLACES`
    index: str  # as in the cell's name for `View.read`. For "frame", the distance from FP
    value: _Value
    starts_as_zero: bool = False  # the page shows 0 for this cell until it is first stored

    def is_true(self, view: View) -> bool:
        """Whether the cell has the value now. A cell that does not exist yet has no value."""
        cell = self._cell_name(view)
        fingerprint = view.read(cell) if cell else None
        if not isinstance(fingerprint, tuple):
            return False
        kind, value = fingerprint
        if value is None:
            return self.starts_as_zero and self.value == 0
        if isinstance(self.value, bool):
            return kind is bool and value == self.value
        if kind is float:  # its fingerprint has the number as text
            return float(value) == self.value
        return kind is int and value == self.value

    def _cell_name(self, view: View) -> str | None:
        """The cell's name for `View.read`, or None if it would be below the stack."""
        if self.place == "top":
            address = view.machine.height() - 1
        elif self.place == "frame":
            address = view.machine.fp + int(self.index)
        else:
            return f"{self.place}:{self.index}"
        return f"stack:{address}" if address >= 0 else None


Condition = NthHit | CellHolds


def places_of(view: View) -> dict[str, tuple[str, str]]:
    """The places in which this machine has cells, each with its title and how a cell is named."""
    names = {"top", *(panel.name for panel in view.panels())}
    if "FP" in view.machine.registers():
        names.add("frame")
    return {name: texts for name, texts in _PLACES.items() if name in names}


def read_condition(fields: dict[str, Any], view: View) -> Condition:
    """Make a condition from the dialog's fields. If one is wrong, raise a CommandError."""
    if "hit" in fields:
        return NthHit(_read_hit(str(fields["hit"]).strip()))
    place, index, value = (str(fields[name]).strip() for name in ("place", "index", "value"))
    if place not in places_of(view):
        raise CommandError("this machine has no cells in that place; choose another")
    if place == "globals" and (named := _named_globals(view)) is not None:
        if index not in named:
            known = shorten(", ".join(named), 100) or "none"
            raise CommandError(f"there is no global {_quoted(index)}; the program has: {known}")
        return CellHolds(place, named[index], _read_value(value), starts_as_zero=True)
    return CellHolds(place, _read_index(place, index), _read_value(value))


def _read_hit(text: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", text) or not 1 <= int(text) <= LAST_HIT:
        raise CommandError(f"the hit must be a whole number from 1 to {LAST_HIT}")
    return int(text)


def _read_index(place: str, text: str) -> str:
    """Turn what the user calls a cell into the index of a `CellHolds`."""
    if place == "top":
        return ""
    if place == "heap":
        pattern = r"([0-9]{1,18}) *\(([0-9]{1,10})\)"
    elif place == "frame":
        pattern = "([-+]?[0-9]{1,10})"
    else:
        pattern = "([0-9]{1,10})"
    match = re.fullmatch(pattern, text)
    if not match:
        _, naming = _PLACES[place]
        problem = f"{_quoted(text)} does not name a cell" if text else "the cell is missing"
        raise CommandError(f"{problem}; give {naming}")
    return ":".join(match.groups())


def _read_value(text: str) -> _Value:
    word = text.lower()
    if word in ("true", "false"):
        return word == "true"
    if not _NUMBER.fullmatch(word):
        raise CommandError(
            f"{_quoted(text)} is not a value; give a number such as 7 or -2.5, or true or false"
        )
    return int(word) if word.lstrip("+-").isdigit() else float(word)


def _named_globals(view: View) -> dict[str, str] | None:
    """The index of each global by its name, or None if this machine's globals have numbers."""
    panel: Panel = next(panel for panel in view.panels() if panel.name == "globals")
    if panel.count == 0 or panel.row(0).label.isdigit():
        return None
    rows = map(panel.row, range(panel.count))
    return {row.label: row.cell.removeprefix("globals:") for row in rows}


def _quoted(text: str) -> str:
    return f'"{printable(shorten(text))}"'
