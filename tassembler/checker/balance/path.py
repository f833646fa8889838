"""What is known about one path through a function, up to some instruction.

The depth is exact: it is what the pushes and pops along this path add up to. A path also carries a
few clues. If its depth turns out to be wrong, they choose the instruction to blame.
"""

from dataclasses import dataclass

PUSHERS_KEPT = 32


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

    # The clues
    pushers: tuple[int, ...] = ()  # the instruction that pushed each of the top cells, top last
    variable_count: int = 0  # how many of the function's cells, from the bottom, are variables
    last_call: int | None = None
    popped_a_variable: int | None = None  # the latest instruction that did so
    may_have_left_cells: int | None = None  # the latest call or return that seemed to do so

    def pop(self, count: int, address: int) -> None:
        """Note that the instruction at `address` pops `count` cells."""
        if count <= 0:
            return
        self.depth -= count
        self.pushers = self.pushers[:-count]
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

    def blame_for_extra_cell(self) -> int | None:
        """The instruction to blame if this path has a cell too many."""
        if self.may_have_left_cells is not None:
            return self.may_have_left_cells
        return self.pushers[-1] if self.pushers else None


def blame_for_difference(first: Path, second: Path) -> int | None:
    """The instruction to blame for the different depths of two paths, if there is a clue.

    A clue that both paths have is older than the difference, so it does not count.
    """
    shallow, deep = sorted((first, second), key=lambda path: path.depth)
    if shallow.popped_a_variable not in (None, deep.popped_a_variable):
        return shallow.popped_a_variable
    if deep.may_have_left_cells not in (None, shallow.may_have_left_cells):
        return deep.may_have_left_cells
    return deep.pushers[-1] if deep.pushers else None
