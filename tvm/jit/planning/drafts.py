"""Blocks while they are being planned, and how they become a region once their facts are final."""

from __future__ import annotations

from tvm.jit.ir import loops
from tvm.jit.ir.nodes import Block, Branch, Exit, Goto, Guard, Pause, Reason, Region, Statement
from tvm.jit.lowering.builder import Builder
from tvm.jit.planning.facts import Edge, Facts, check
from tvm.jit.planning.returns import DynamicReturn

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Container


class Draft:
    def __init__(self, pc: int, facts: Facts) -> None:
        self.block = Block(pc)
        self.facts = facts
        self.revisits = 0
        self.copies = 0
        self.opening: Exit | None = None
        self.returns: list[DynamicReturn] = []


def finish(
    first: Draft,
    drafts: dict[Block, Draft],
    edges: dict[Goto, Edge],
    return_sites: Container[int],
    open_path: Callable[[Facts, int], Builder],
) -> Region:
    """Fill in the jumps, put a Pause in every cycle, and add the ways in from the interpreter."""
    for draft in drafts.values():
        for return_ in draft.returns:
            return_.close()
        draft.block.gotos = [end for end in _endings(draft.block.body) if isinstance(end, Goto)]
        for goto in draft.block.gotos:
            goto.moves = edges[goto].moves(drafts[goto.target].facts)
    # In the program's order, loops nest as they were written, wherever the machine stands.
    starts = sorted(loops.reverse_postorder([first.block]), key=lambda block: block.pc)
    _, blocks = loops.arrange(starts)
    back_edge_targets = {
        goto.target for b in blocks for goto in b.gotos if goto.target.number <= b.number
    }
    entries = {}
    for block in blocks:
        draft = drafts[block]
        if block in back_edge_targets and draft.opening:
            block.body.insert(0, Pause(draft.opening))
        if block in back_edge_targets or draft is first or block.pc in return_sites:
            entries[block.pc] = _entry(draft, open_path(Facts(None, None, {}, {}), block.pc))
    region = Region(*loops.arrange([*starts, *entries.values()]), entries)
    region.overrun = _overrun(region.blocks)
    return region


def _entry(draft: Draft, builder: Builder) -> Block:
    """How the interpreter gets in: knowing nothing, it checks all of the facts."""
    entry, goto = Block(draft.block.pc), Goto(draft.block, 0)
    edge = Edge(builder, with_cells=False)
    edge.values = check(builder, draft.facts, Reason.UNSEEN)
    goto.moves = edge.moves(draft.facts)
    entry.body, entry.gotos = [*builder.body, goto], [goto]
    return entry


def _endings(body: list[Statement]) -> list[Statement]:
    last = body[-1]
    return _endings(last.then) + _endings(last.otherwise) if isinstance(last, Branch) else [last]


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
