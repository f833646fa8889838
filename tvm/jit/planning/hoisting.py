"""Finds the checks that a loop repeats on every turn, only because its way in did not make them."""

from __future__ import annotations

from tvm.jit.ir.nodes import Block, Goto, Loop
from tvm.jit.planning.drafts import Draft
from tvm.jit.planning.facts import Edge, Facts


def hoist(
    outer: Loop, blocks: list[Block], drafts: dict[Block, Draft], edges: dict[Goto, Edge]
) -> dict[int, Facts]:
    """For the loops inside `outer`, by address: what to check first. Their drafts gain that."""
    found: dict[int, Facts] = {}
    for loop in (item for item in outer.items if isinstance(item, Loop)):
        members = blocks[loop.first : loop.last + 1]
        head, gotos = members[0], [goto for block in members for goto in block.gotos]
        kept, *others = (edges[goto].facts for goto in gotos if goto.target is head)
        for facts in others:
            kept = kept.meet(facts)
        # A cell that the loop writes before it reads may hold anything on the way in.
        tested = {name for goto in gotos for name in edges[goto].tested}
        cells = {name: kind for name, kind in kept.cells.items() if name in tested}
        if cells.keys() - drafts[head].facts.cells.keys():  # bounds alone do not repay the work
            found[head.pc] = Facts(None, None, cells, kept.bounds)
            for block in members:
                drafts[block].facts = drafts[block].facts.joined(found[head.pc])
        found |= hoist(loop, blocks, drafts, edges)
    return found
