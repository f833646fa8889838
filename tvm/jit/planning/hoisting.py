"""Finds the checks that can be moved out of loops. This is a form of loop-invariant code motion.

Suppose that a loop adds to a global, and that the code before it never touches that global. Then
its kind is no fact of the loop's head, and the loop must load and test it on every turn. But every
back edge does know the kind. So one test before the loop, in a *preheader*, makes it a fact.
"""

from __future__ import annotations

from tvm.jit.ir.nodes import Block, Goto, Loop
from tvm.jit.planning.drafts import Draft
from tvm.jit.planning.facts import Edge, Facts


def hoist(
    outer: Loop, blocks: list[Block], drafts: dict[Block, Draft], edges: dict[Goto, Edge]
) -> dict[int, Facts]:
    """Find what a preheader should check for each loop inside `outer`, by the loop's address.

    Those facts are also added to the drafts of the loop's blocks.
    """
    found: dict[int, Facts] = {}
    for loop in outer.items:
        if not isinstance(loop, Loop):
            continue
        members = blocks[loop.first : loop.last + 1]
        head = members[0]
        gotos = [goto for block in members for goto in block.gotos]
        # What is true on every back edge.
        invariant, *others = (edges[goto].facts for goto in gotos if goto.target is head)
        for facts in others:
            invariant = invariant.meet(facts)
        # A cell that the loop writes before it reads may hold anything on the way in.
        tested = {name for goto in gotos for name in edges[goto].tested}
        cells = {name: kind for name, kind in invariant.cells.items() if name in tested}
        if cells.keys() - drafts[head].facts.cells.keys():  # bounds alone do not repay the work
            found[head.pc] = Facts(None, None, cells, invariant.bounds)
            for block in members:
                drafts[block].facts = drafts[block].facts.extended(found[head.pc])
        found |= hoist(loop, blocks, drafts, edges)
    return found
