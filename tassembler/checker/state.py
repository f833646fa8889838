"""What the checker knows of the machine at one point, on every path that leads there."""

from __future__ import annotations

from typing import Any, NamedTuple

CELLS_KEPT = 200  # of the stack, from block to block
GLOBALS_KEPT = 400
EVERYWHERE = -(1 << 62)


class Value(NamedTuple):
    types: frozenset[str] | None = None  # those that it may have; None for any
    constant: Any = None
    origin: int | None = None  # the address of an instruction that made it

    def cannot_be(self, types: set[str] | frozenset[str]) -> bool:
        return self.types is not None and self.types.isdisjoint(types)

    def join(self, other: Value) -> Value:
        """What is true of both. It is `self` itself if that says no less."""
        if self is other or self.types is None:
            return self
        if other.types is None:
            return UNKNOWN
        is_same = self.types == other.types and repr(self.constant) == repr(other.constant)
        if is_same or (self.constant is None and other.types <= self.types):
            return self
        return Value(self.types | other.types, None, self.origin)


UNKNOWN = Value()


class Failure(Exception):
    """The instruction cannot complete. `culprit` is the value to blame, and its origin."""

    def __init__(self, reason: str, help: str = "", culprit: tuple[str, int | None] = ("", None)):
        self.reason = reason
        self.help = help
        self.culprit = culprit
        self.is_past_the_end = False


class State:
    """`cells` is the top of the stack, or all of it if `is_whole`. Positions are indices into it,
    negative for a cell below the known part, and None if paths disagree.
    """

    def __init__(self) -> None:
        self.cells: list[Value] = []
        self.is_whole = True
        self.fp: int | None = 0
        self.globals: dict[int, Value] = {}
        self.other_globals = UNKNOWN  # the value of each that is not listed
        self.allocated: int | None = 0
        # Inside a function: where the stack ended before the call, and what has changed since.
        self.base: int | None = None
        self.lowest_change = 0  # from base
        self.written: frozenset[int] | None = frozenset()  # globals; None for any

    def copy(self) -> State:
        twin = object.__new__(State)
        vars(twin).update(vars(self), cells=self.cells[-CELLS_KEPT:], globals=self.globals.copy())
        twin._lose(len(self.cells) - len(twin.cells))
        return twin

    def _lose(self, count: int) -> None:
        """`count` cells have been cut from the bottom of the known part."""
        if count:
            self.is_whole = False
            self.fp = None if self.fp is None else self.fp - count
            self.base = None if self.base is None else self.base - count

    def absorb(self, other: State) -> bool:
        """Keep only what is also true of `other`. Tell whether that changed anything."""
        before = vars(self).copy()
        common = min(len(self.cells), len(other.cells))
        shift = len(other.cells) - common
        self._lose(len(self.cells) - common)
        self.cells = list(
            map(Value.join, self.cells[len(self.cells) - common :], other.cells[shift:])
        )
        self.is_whole &= other.is_whole and not shift
        self.fp = self.fp if other.fp is not None and self.fp == other.fp - shift else None
        self.base = (
            self.base if other.base is not None and self.base == other.base - shift else None
        )
        self.globals = {
            address: self.global_value(address).join(other.global_value(address))
            for address in self.globals.keys() | other.globals.keys()
        }
        self.other_globals = self.other_globals.join(other.other_globals)
        self.allocated = self.allocated if self.allocated == other.allocated else None
        self.lowest_change = min(self.lowest_change, other.lowest_change)
        self.written = (
            None if self.written is None or other.written is None else self.written | other.written
        )
        return vars(self) != before

    # The stack

    def cell(self, position: int) -> Value:
        return self.cells[position] if 0 <= position < len(self.cells) else UNKNOWN

    def top(self, depth: int = 0) -> Value:
        return self.cell(len(self.cells) - 1 - depth)

    def drop(self, count: int) -> None:
        self._note_change(len(self.cells) - count)
        self._lose(min(0, len(self.cells) - count))
        del self.cells[max(0, len(self.cells) - count) :]

    def push_copies(self, count: int, value: Value) -> None:
        if count > CELLS_KEPT:
            self._lose(len(self.cells) + count - CELLS_KEPT)
            self.cells = []
        self.cells += [value] * min(count, CELLS_KEPT)

    def store(self, position: int | None, value: Value) -> None:
        """With no position, the value may have gone anywhere."""
        self._note_change(position)
        if position is None:
            self.cells = [UNKNOWN] * len(self.cells)
        elif 0 <= position < len(self.cells):
            self.cells[position] = value

    def forget_from(self, position: int) -> None:
        self._note_change(position)
        self.cells[max(0, position) :] = [UNKNOWN] * (len(self.cells) - max(0, position))

    def forget_stack(self) -> None:
        self.cells, self.is_whole, self.fp, self.base = [], False, None, None
        self.lowest_change = EVERYWHERE

    def _note_change(self, position: int | None) -> None:
        lowest = EVERYWHERE if position is None or self.base is None else position - self.base
        self.lowest_change = min(self.lowest_change, max(lowest, EVERYWHERE))
        if self.lowest_change < -CELLS_KEPT:
            self.lowest_change = EVERYWHERE  # or a loop could lower it one cell at a time

    # Globals

    def global_value(self, address: int) -> Value:
        return self.globals.get(address, self.other_globals)

    def set_global(self, address: int, value: Value) -> None:
        if len(self.globals) >= GLOBALS_KEPT and address not in self.globals:
            self.forget_globals()
        self.globals[address] = value
        if self.written is not None and address not in self.written:
            self.written |= {address}

    def forget_globals(self) -> None:
        self.globals, self.other_globals, self.written = {}, UNKNOWN, None
