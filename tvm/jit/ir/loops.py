"""Puts a region's blocks in order and nests them into loops.

Neither Python nor WebAssembly has a goto, so the back ends need the graph as a tree of loops. With
the jumps A -> B, B -> C, C -> B and C -> D, the tree is [A, Loop[B, C], D]. The blocks are numbered
in that order, so a loop is a range of numbers.
"""

from __future__ import annotations

from tvm.jit.ir.nodes import Block, Loop

DEEPEST = 10  # Python refuses to nest more than 20 loops


def arrange(starts: list[Block]) -> tuple[Loop, list[Block]]:
    """Give the loop tree of all the blocks that `starts` reach, and those blocks in order."""
    root = Loop(_nest(reverse_postorder(starts), None, 0))
    root.has_dispatch = True
    ordered: list[Block] = []
    _number(root, ordered)
    for block in ordered:
        for goto in block.gotos:
            _mark_dispatch(root, block, goto.target)
    return root, ordered


def span(item: Block | Loop) -> tuple[int, int]:
    """The numbers of the first and the last block of an item."""
    return (item.number, item.number) if isinstance(item, Block) else (item.first, item.last)


def item_holding(loop: Loop, number: int) -> Block | Loop:
    """The item of `loop` that is, or contains, the block with this number. A binary search."""
    low, high = 0, len(loop.items) - 1
    while low < high:
        middle = (low + high) // 2
        if span(loop.items[middle])[1] < number:
            low = middle + 1
        else:
            high = middle
    return loop.items[low]


def common_loop(root: Loop, source: Block, target: Block) -> Loop:
    """The innermost loop that contains both blocks."""
    loop = root
    while isinstance(inner := item_holding(loop, target.number), Loop):
        if not inner.first <= source.number <= inner.last:
            break
        loop = inner
    return loop


def reverse_postorder(starts: list[Block]) -> list[Block]:
    """The blocks that `starts` reach, each before its successors except along back edges."""
    finished: list[Block] = []
    seen: set[Block] = set()
    for start in starts:
        if start in seen:
            continue
        seen.add(start)
        trail = [(start, iter(start.gotos))]
        while trail:
            block, gotos = trail[-1]
            following = next((goto.target for goto in gotos if goto.target not in seen), None)
            if following:
                seen.add(following)
                trail.append((following, iter(following.gotos)))
            else:
                finished.append(block)
                trail.pop()
    return finished[::-1]


def _nest(blocks: list[Block], header: Block | None, depth: int) -> list[Block | Loop]:
    """Group the blocks into loops, by Kosaraju's algorithm for strongly connected components.

    Each component is a loop. Its inner loops are found in the same way, without the edges to its
    header. Calls and returns are left out, because they would tie unrelated loops into one. A
    dispatch handles those jumps.
    """
    if depth == DEEPEST:
        return list(blocks)
    sources: dict[Block, list[Block]] = {block: [] for block in blocks}
    for block in blocks:
        for goto in block.gotos:
            is_left_out = goto.target is header or goto.crosses_call
            if goto.target in sources and not is_left_out:
                sources[goto.target].append(block)
    position = {block: index for index, block in enumerate(blocks)}
    items: list[Block | Loop] = []
    placed: set[Block] = set()
    for block in blocks:
        if block in placed:
            continue
        placed.add(block)
        component = [block]
        for member in component:
            fresh = [source for source in dict.fromkeys(sources[member]) if source not in placed]
            placed.update(fresh)
            component += fresh
        if len(component) > 1 or block in sources[block]:
            component.sort(key=position.__getitem__)
            items.append(Loop(_nest(component, block, depth + 1)))
        else:
            items.append(block)
    return items


def _number(loop: Loop, ordered: list[Block]) -> None:
    """Number the loop's blocks, and append them to `ordered`."""
    loop.first = len(ordered)
    for item in loop.items:
        if isinstance(item, Loop):
            _number(item, ordered)
        else:
            item.number = len(ordered)
            ordered.append(item)
    loop.last = len(ordered) - 1


def _mark_dispatch(root: Loop, source: Block, target: Block) -> None:
    """Mark each loop that this jump enters, or restarts, at a block other than its header."""
    loop = common_loop(root, source, target)
    if target.number <= source.number:
        loop.back_edge_targets.add(target.number)
        loop.has_dispatch |= target.number != loop.first
    while isinstance(inner := item_holding(loop, target.number), Loop):
        inner.has_dispatch |= inner.first != target.number
        loop = inner
