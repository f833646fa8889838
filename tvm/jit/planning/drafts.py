"""Blocks that are still being planned, and how they become a region.

While the planner works, a block's facts may change, and the block is then lowered again. So
whatever depends on the final facts waits until `finish`: the assignments on each jump, the order of
the blocks, the pauses, and the entries from the interpreter.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING
from tvm.jit.ir import loops
from tvm.jit.ir.nodes import Block, Branch, Exit, Goto, Guard, Pause, Reason, Region, Statement
from tvm.jit.lowering.builder import Builder
from tvm.jit.planning.facts import Edge, Facts, check
from tvm.jit.planning.returns import DynamicReturn

if TYPE_CHECKING:
    from collections.abc import Callable, Container


class Draft:
    """A block that is being planned, with the facts that hold on every way into it so far."""

    def __init__(self, pc: int, facts: Facts) -> None:
        self.block = Block(pc)
        self.facts = facts
        self.revisits = 0  # how often weaker facts have made it be lowered again
        self.copies = 0  # instructions that it has copied from the functions that it calls
        self.opening: Exit | None = None  # the state at its start, for a Pause there
        self.returns: list[DynamicReturn] = []


def finish(
    first: Draft,
    drafts: dict[Block, Draft],
    edges: dict[Goto, Edge],
    return_sites: Container[int],
    open_path: Callable[[Facts, int], Builder],
) -> Region:
    """Make a region of the drafts, whose facts are now final.

    This fills in the jumps, puts a Pause in every cycle, and adds the entries. The interpreter can
    enter at `first`, at the head of a loop, and where a call returns.
    """
    _complete_jumps(drafts, edges)
    # In the program's order, loops nest as they were written, wherever the machine stands.
    starts = sorted(loops.reverse_postorder([first.block]), key=lambda block: block.pc)
    _, blocks = loops.arrange(starts)
    loop_heads = {
        goto.target
        for block in blocks
        for goto in block.gotos
        if goto.target.number <= block.number
    }
    entries = {}
    for block in blocks:
        draft = drafts[block]
        if block in loop_heads and draft.opening:
            block.body.insert(0, Pause(draft.opening))
        if block in loop_heads or draft is first or block.pc in return_sites:
            no_facts = Facts(None, None, {}, {})
            entries[block.pc] = _entry(draft, open_path(no_facts, block.pc))
    region = Region(*loops.arrange([*starts, *entries.values()]), entries)
    region.overrun = _overrun(region.blocks)
    return region


def _complete_jumps(drafts: dict[Block, Draft], edges: dict[Goto, Edge]) -> None:
    """Turn returns into jumps, and give each jump the assignments that its target needs."""
    for draft in drafts.values():
        for return_ in draft.returns:
            return_.close()
        draft.block.gotos = [end for end in _endings(draft.block.body) if isinstance(end, Goto)]
        for goto in draft.block.gotos:
            goto.moves = edges[goto].moves(drafts[goto.target].facts)


def _entry(draft: Draft, builder: Builder) -> Block:
    """A block through which the interpreter enters a draft. It checks all of the draft's facts."""
    entry, goto = Block(draft.block.pc), Goto(draft.block, 0)
    edge = Edge(builder, with_cells=False)
    edge.values = check(builder, draft.facts, Reason.UNSEEN)
    goto.moves = edge.moves(draft.facts)
    entry.body, entry.gotos = [*builder.body, goto], [goto]
    return entry


def _endings(body: list[Statement]) -> list[Statement]:
    """The last statement of each path through the body."""
    last = body[-1]
    if isinstance(last, Branch):
        return _endings(last.then) + _endings(last.otherwise)
    return [last]


def _overrun(blocks: list[Block]) -> int:
    """The most steps on any path that passes no Pause. All jumps backwards lead to one."""
    longest: dict[Block, int] = {}
    for block in reversed(blocks):
        longest[block] = 0
        for ending in _endings(block.body):
            if isinstance(ending, Goto):
                onward = 0 if ending.target.number <= block.number else longest[ending.target]
                longest[block] = max(longest[block], ending.steps + onward)
            elif isinstance(ending, Guard):
                longest[block] = max(longest[block], ending.exit.steps)
    return max(longest.values())
