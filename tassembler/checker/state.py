"""What the analysis knows about the machine at one point of the program.

The analysis does not have real values. A `Value` holds only what is true on every path that leads
to the point. Where two paths meet, their values are joined:

    on one path     on the other    after they meet
    the int 1       the int 1       the int 1
    the int 1       the int 2       an int
    an int          a real          an int or a real
    an int          unknown         unknown

A `State` has a `Value` for each cell near the top of the stack, and for each global. It is always
safe to forget something, because knowing less can only lead to fewer warnings. So a state forgets
whatever would make it too large.
"""

from __future__ import annotations

from typing import Any, NamedTuple

CELLS_KEPT = 200  # of the top of the stack, when a state is copied for another block
GLOBALS_KEPT = 400
ANY_DEPTH = -(1 << 62)  # as `lowest_change`: any cell of the stack may have changed


class Value(NamedTuple):
    """What is known about one value."""

    types: frozenset[str] | None = None  # the types that it may have; None for any type
    constant: Any = None  # the value itself, if it is always the same
    origin: int | None = None  # the address of an instruction that made it, for the warning

    def cannot_be(self, types: set[str] | frozenset[str]) -> bool:
        """Whether it is certain that the value has none of these types."""
        return self.types is not None and self.types.isdisjoint(types)

    def join(self, other: Value) -> Value:
        """What is true of both values. This is `self` itself, if `self` already covers `other`."""
        if self is other or self.types is None:
            return self
        if other.types is None:
            return UNKNOWN
        # Unlike ==, repr tells 0.0 from -0.0, and finds a NaN equal to a NaN.
        is_same = self.types == other.types and repr(self.constant) == repr(other.constant)
        if is_same:
            return self
        covers_other = self.constant is None and other.types <= self.types
        if covers_other:
            return self
        return Value(self.types | other.types, None, self.origin)


UNKNOWN = Value()


class State:
    """What is known about the stack, the frame pointer and the globals.

    `cells` is the known part of the stack, with the top last. More cells may lie under it, unless
    `is_whole` is true.

    A position, such as `fp`, is an index into `cells`. It is negative for a cell under the known
    part. It is None if it is not known, as when two paths disagree about it.
    """

    def __init__(self) -> None:
        self.cells: list[Value] = []
        self.is_whole = True
        self.fp: int | None = 0
        self.globals: dict[int, Value] = {}  # by address
        self.other_globals = UNKNOWN  # the value of every global that is not in `globals`
        self.global_count: int | None = 0  # how many the T machine's galloc has made, if known

        # The rest is for use inside a function. It records what the function has changed, so that
        # its callers can keep what they know about everything else.
        self.call_base: int | None = None  # the position at which the stack ended before the call
        self.lowest_change = 0  # the lowest cell that has changed, counted from `call_base`
        self.written_globals: frozenset[int] | None = frozenset()  # None if it may be any of them

    def copy(self) -> State:
        """Make a separate state that knows the same, but only of the top `CELLS_KEPT` cells."""
        copy = object.__new__(State)
        vars(copy).update(vars(self), cells=self.cells[-CELLS_KEPT:], globals=self.globals.copy())
        copy._shift_positions(len(self.cells) - len(copy.cells))
        return copy

    def keep_top(self, count: int) -> None:
        """Forget all but the top `count` cells. The height of the stack stays known."""
        extra = len(self.cells) - count
        if extra > 0:
            del self.cells[:extra]
            self._shift_positions(extra)

    def _shift_positions(self, count: int) -> None:
        """Correct the positions, because the known part now starts `count` cells higher."""
        if count == 0:
            return
        self.is_whole = False
        if self.fp is not None:
            self.fp -= count
        if self.call_base is not None:
            self.call_base -= count

    def merge(self, other: State) -> bool:
        """Keep only what is also true of `other`. Return whether that changed anything."""
        before = vars(self).copy()

        # Line the two stacks up at their tops, and keep as many cells as both have.
        kept = min(len(self.cells), len(other.cells))
        own_extra = len(self.cells) - kept
        other_extra = len(other.cells) - kept
        self._shift_positions(own_extra)
        self.cells = list(map(Value.join, self.cells[own_extra:], other.cells[other_extra:]))
        if other_extra or not other.is_whole:
            self.is_whole = False
        if other.fp is None or self.fp != other.fp - other_extra:
            self.fp = None
        if other.call_base is None or self.call_base != other.call_base - other_extra:
            self.call_base = None
        self.lowest_change = min(self.lowest_change, other.lowest_change)

        self.globals = {
            address: self.global_value(address).join(other.global_value(address))
            for address in self.globals.keys() | other.globals.keys()
        }
        self.other_globals = self.other_globals.join(other.other_globals)
        if self.global_count != other.global_count:
            self.global_count = None
        if self.written_globals is None or other.written_globals is None:
            self.written_globals = None
        else:
            self.written_globals |= other.written_globals

        return vars(self) != before

    # The stack

    def cell(self, position: int) -> Value:
        """The value at a position. Outside the known part, it is unknown."""
        return self.cells[position] if 0 <= position < len(self.cells) else UNKNOWN

    def top(self, depth: int = 0) -> Value:
        """The value that is `depth` cells under the top."""
        return self.cell(len(self.cells) - 1 - depth)

    def drop(self, count: int) -> None:
        """Remove `count` cells from the top. That may be more than the known part has."""
        remaining = len(self.cells) - count
        self._note_change(remaining)
        if remaining < 0:  # the known part is now empty, and starts lower than it did
            self._shift_positions(remaining)
            remaining = 0
        del self.cells[remaining:]

    def push_copies(self, count: int, value: Value) -> None:
        """Push `value` `count` times. If that is very many, only the top ones stay known."""
        if count > CELLS_KEPT:
            self._shift_positions(len(self.cells) + count - CELLS_KEPT)
            self.cells = []
        self.cells += [value] * min(count, CELLS_KEPT)

    def store(self, position: int | None, value: Value) -> None:
        """Put a value in a cell. If the position is not known, any cell may have changed."""
        self._note_change(position)
        if position is None:
            self.cells = [UNKNOWN] * len(self.cells)
        elif 0 <= position < len(self.cells):
            self.cells[position] = value

    def forget_from(self, position: int) -> None:
        """Forget the values from `position` up to the top. The height of the stack stays known."""
        self._note_change(position)
        first = max(0, position)
        self.cells[first:] = [UNKNOWN] * (len(self.cells) - first)

    def forget_stack(self) -> None:
        """Forget everything about the stack, even its height."""
        self.cells = []
        self.is_whole = False
        self.fp = None
        self.call_base = None
        self.lowest_change = ANY_DEPTH

    def _note_change(self, position: int | None) -> None:
        """Record in `lowest_change` that the cell at `position` has changed."""
        if position is None or self.call_base is None:
            self.lowest_change = ANY_DEPTH
            return
        self.lowest_change = min(self.lowest_change, position - self.call_base)
        if self.lowest_change < -CELLS_KEPT:
            self.lowest_change = ANY_DEPTH  # or a loop could keep lowering it, one cell at a time

    # Globals

    def global_value(self, address: int) -> Value:
        """The value of a global."""
        return self.globals.get(address, self.other_globals)

    def set_global(self, address: int, value: Value) -> None:
        """Put a value in a global. If too many globals are known, forget the others first."""
        if len(self.globals) >= GLOBALS_KEPT and address not in self.globals:
            self.forget_globals()
        self.globals[address] = value
        if self.written_globals is not None and address not in self.written_globals:
            self.written_globals |= {address}

    def forget_globals(self) -> None:
        """Forget the values of all globals, as if any of them may have been written."""
        self.globals = {}
        self.other_globals = UNKNOWN
        self.written_globals = None
