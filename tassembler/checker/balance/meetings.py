"""Makes a finding out of two paths that meet at different depths.

If the second path is the first one again, after one more turn, the finding is about a loop. The
direction of a jump cannot tell us that: a compiler may put an `else` at the end and jump back from
it, or put a loop's test after its body.

So we use the tree of blocks, in which a block's parent is the block that first led to it. A path
has gone round a loop exactly when it arrives at one of its own ancestors in that tree.
"""

from dataclasses import dataclass

from tassembler.checker.balance.finding import Finding, Kind
from tassembler.checker.balance.path import Path


@dataclass(frozen=True)
class Arrival:
    """A path at the start of a block, and where it has just come from."""

    path: Path
    from_block: int | None = None  # the address where that block starts
    from_address: int | None = None  # the last instruction of the path


@dataclass(frozen=True)
class Meeting:
    """Two arrivals at one address, with different depths."""

    address: int
    first: Arrival
    second: Arrival


class BlockTree:
    """The tree of blocks, which can tell in constant time whether one is an ancestor of another.

    It numbers the blocks so that a block's descendants come right after it.
    """

    def __init__(self, parents: dict[int, int | None]) -> None:
        """`parents` has the parent of each block. A parent must come before its children."""
        self._sizes = dict.fromkeys(parents, 1)  # of each block's subtree
        for block, parent in reversed(parents.items()):
            if parent is not None:
                self._sizes[parent] += self._sizes[block]

        self._numbers: dict[int, int] = {}
        next_child_numbers: dict[int | None, int] = {None: 0}
        for block, parent in parents.items():
            number = self._numbers[block] = next_child_numbers[parent]
            next_child_numbers[parent] += self._sizes[block]
            next_child_numbers[block] = number + 1

    def is_ancestor(self, ancestor: int, block: int) -> bool:
        """Whether `block` is `ancestor` itself, or is under it in the tree."""
        return 0 <= self._numbers[block] - self._numbers[ancestor] < self._sizes[ancestor]


def finding_for(meeting: Meeting, tree: BlockTree, function: str) -> Finding:
    """Make the finding for a meeting in the function of that name."""
    first, second = meeting.first.path, meeting.second.path
    from_block, from_address = meeting.second.from_block, meeting.second.from_address
    assert from_block is not None and from_address is not None  # only a first arrival lacks them

    if tree.is_ancestor(meeting.address, from_block):
        if second.depth > first.depth:
            suspect = second.blame_for_extra_cell(first)
        else:
            suspect = second.blame_for_missing_cell(first)
        if suspect is None:
            suspect = from_address
        return Finding(
            Kind.LOOP, from_address, meeting.address, second.depth, first.depth, suspect, function
        )

    shallow, deep = sorted((first, second), key=lambda path: path.depth)
    suspect = shallow.blame_for_missing_cell(deep)
    if suspect is None:
        suspect = deep.blame_for_extra_cell(shallow)
    if suspect is None:
        suspect = from_address
    return Finding(Kind.JOIN, meeting.address, None, deep.depth, shallow.depth, suspect, function)
