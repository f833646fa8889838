"""What is known about one path through a function, up to some instruction.

The depth is exact: it is what the pushes and pops along this path add up to. A path also carries a
few clues. If its depth turns out to be wrong, they choose the instruction to blame.
"""

from dataclasses import dataclass
from typing import NamedTuple

PUSHERS_KEPT = 32


class Doubt(NamedTuple):
    """Something on a path that looked wrong, but that correct code may do too."""

    seen_at: int  # the instruction of the path where it showed, such as a call
    suspect: int  # the instruction to blame for it, such as the return of that call


@dataclass
class Path:
    """The end of a path. Whoever hands a path to another block must copy it."""

    function: int
    # How many cells lie under the function's own. It is None if no call reaches the function.
    cells_below: int | None
    depth: int = 0
    # The latest instruction that set the depth, and did not just add to it or take from it. START
    # is one. Two depths can be compared only if this is the same for both.
    set_at: int | None = None
    # Whether a finding already explains a wrong depth here. Another would only repeat it.
    is_explained: bool = False

    # These count the function's cells from the bottom. They show that a variable has been popped.
    used_count: int = 0  # those that it has loaded or stored, even if they have been popped since
    reserved_count: int = 0  # those that an instruction such as PUSHN made, and are still there
    local_count: int = 0  # those that it reserved and then used, and has not thrown away with POP

    # The clues
    pushers: tuple[int, ...] = ()  # the instruction that pushed each of the top cells, top last
    variable_count: int = 0  # how many of the function's cells, from the bottom, are variables
    last_call: int | None = None  # the address of the latest call
    last_callee: int | None = None  # the function that it called
    popped_a_variable: int | None = None  # the latest instruction that popped a variable
    may_have_left_cells: Doubt | None = None  # the latest such doubt
    may_have_lost_cells: Doubt | None = None

    def pop(self, count: int, address: int) -> None:
        """Note that the instruction at `address` pops `count` cells."""
        if count <= 0:
            return
        self.depth -= count
        self.pushers = self.pushers[:-count]
        self.reserved_count = min(self.reserved_count, self.depth)
        if self.depth < self.variable_count:
            self.variable_count = self.depth
            self.popped_a_variable = address

    def push(self, count: int, address: int) -> None:
        """Note that the instruction at `address` pushes `count` cells."""
        if count <= 0:
            return
        self.depth += count
        self.pushers = (self.pushers + (address,) * min(count, PUSHERS_KEPT))[-PUSHERS_KEPT:]

    def explain(self, address: int) -> None:
        """Note that a finding explains whatever is wrong with the depth after `address`."""
        self.set_at = address
        self.is_explained = True

    def pusher(self, cells_above: int = 0) -> int | None:
        """The instruction that pushed the top cell, or the cell that has `cells_above` over it."""
        return self.pushers[-1 - cells_above] if cells_above < len(self.pushers) else None

    def blame_for_missing_cell(self, other: "Path | None" = None) -> int | None:
        """The instruction to blame if this path lacks a cell, or None if there is no clue.

        If this path is compared with `other`, a clue that both have does not count. It is older
        than their difference.
        """
        other = other or Path(self.function, None)
        if self.may_have_lost_cells and self.may_have_lost_cells != other.may_have_lost_cells:
            return self.may_have_lost_cells.suspect
        if self.popped_a_variable != other.popped_a_variable:
            return self.popped_a_variable
        return None

    def blame_for_extra_cell(self, other: "Path") -> int | None:
        """The instruction to blame if this path has a cell more than `other`."""
        if self.may_have_left_cells and self.may_have_left_cells != other.may_have_left_cells:
            return self.may_have_left_cells.suspect
        return self.pusher()
