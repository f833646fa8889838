"""Chooses the part of a value's history that is worth showing: about a dozen lines.

The whole history (tracking.py) may have thousands of steps. Most of them repeat, because they were
in a loop. So the lines are chosen in three rounds, each taking what is nearest to the value first:

1. The first few steps back, whatever they are. For a short history, that is all of it.
2. Steps from lines of the compiler's source that have not been named yet. A bug is in one line, so
   naming many lines matters more than showing every step of one.
3. Steps at instructions that have not been named yet.

A wrong value may also come from a wrong choice, such as a loop that stopped too soon. So the
history of a step includes its *test*: the latest conditional jump before it, and the value that
decided that jump.

A test must not crowd out the computation itself. So the third round takes the steps that made the
value before those that decided a test. And if the value was made in at most a dozen steps, all of
them are shown, even if its tests then make the derivation a few lines longer.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count

from tlab.inspection.tracking import Step, Value
from tvm.runtime.dataflow import Purpose

MAX_LINES = 12
_LINES_IN_FIRST_ROUND = 7
# An operand is 1 away from its result. These count as further, since they matter less often.
_DISTANCE_OF_AN_ADDRESS = 4
_DISTANCE_OF_A_TEST = 4


@dataclass(eq=False)
class Node:
    """One line of a derivation: a value and the step that made it, or else a test."""

    value: Value | None  # None for a test
    step: Step | None  # None for a value that has no history
    is_for_a_test: bool  # it is a test, or is somewhere under one
    chose_cell_for: Step | None = None  # the load or store that used it as an address or an index
    children: list[Node] = field(default_factory=list)

    @property
    def store(self) -> Step | None:
        """For a load, the step that had stored its value. The two share a line."""
        if not (self.step and self.step.moved and self.step.is_move_for(Purpose.LOAD)):
            return None
        writer = self.step.moved.made_by
        return writer if writer and writer.is_move_for(Purpose.STORE) else None

    @property
    def steps(self) -> list[Step]:
        """The steps that the line names."""
        return [step for step in (self.step, self.store) if step is not None]

    def inputs(self) -> list[Node]:
        """Make the nodes of the values that this one was made from. A moved value is the first."""
        nodes: list[Node] = []
        if self.steps and (moved := self.steps[-1].moved) and moved.made_by:
            nodes.append(Node(moved, moved.made_by, self.is_for_a_test))
        for step in self.steps:
            move = step if step.move else None
            nodes += (Node(x, x.made_by, self.is_for_a_test, move) for x in step.operands)
        return nodes


@dataclass(frozen=True)
class Line:
    """A node that is shown."""

    node: Node
    depth: int
    follows_a_gap: bool  # steps were left out between it and the line that it is under
    goes_further: bool = False  # the values that it was made from are all left out


@dataclass(frozen=True)
class Derivation:
    """What is shown of a history."""

    lines: list[Line]
    # The other lines of the compiler's source that the values were computed from, nearest first.
    other_source_lines: list[str]


def derive(values: list[Value], test: Step | None, source_line: Callable[[int], str]) -> Derivation:
    """Choose what to show of some values, and of the test that came before their use.

    `source_line` names the line of the compiler's source that an address came from, or gives "".
    """
    roots = [Node(value, value.made_by, is_for_a_test=False) for value in values]
    if test is not None:
        roots.append(Node(None, test, is_for_a_test=True))
    nodes = list(_nearest_first(roots))

    for_values = [node for node in nodes if not node.is_for_a_test]
    shown = (for_values or nodes)[:_LINES_IN_FIRST_ROUND]
    if test is not None and for_values:  # the step's own test, and the value that decided it
        shown += roots[-1], *roots[-1].children[:1]
    _add_new_ones(nodes, shown, source_line)
    _add_new_ones(for_values, shown, lambda address: address)
    _add_new_ones(nodes, shown, lambda address: address)
    if len(for_values) <= MAX_LINES:
        shown += [node for node in for_values if node not in shown]

    named = {"", *(source_line(step.address) for node in shown for step in node.steps)}
    involved = dict.fromkeys(step.address for node in for_values for step in node.steps)
    others = [line for line in dict.fromkeys(map(source_line, involved)) if line not in named]
    return Derivation(list(_in_reading_order(roots, set(shown))), others)


def _nearest_first(roots: list[Node]) -> Iterator[Node]:
    """Build the trees, and yield each node. A step that is used twice is followed only once."""
    order = count()  # decides between nodes that are equally near
    queue = [(_distance(root), next(order), root) for root in roots]
    followed: set[Step] = set()
    while queue:
        distance, _, node = heapq.heappop(queue)
        is_repeat = node.step in followed
        if is_repeat and node.value is None:
            continue  # many steps have the same test before them
        yield node
        if is_repeat:
            continue
        followed.update(node.steps)
        node.children = node.inputs()
        if node.steps and (test := node.steps[-1].test) and test not in followed:
            node.children.append(Node(None, test, is_for_a_test=True))
        for child in node.children:
            heapq.heappush(queue, (distance + _distance(child), next(order), child))


def _distance(node: Node) -> int:
    if node.value is None:
        return _DISTANCE_OF_A_TEST
    return _DISTANCE_OF_AN_ADDRESS if node.chose_cell_for else 1


def _add_new_ones(nodes: list[Node], shown: list[Node], key: Callable[[int], Hashable]) -> None:
    """Add the nodes whose instructions have a `key` that no shown one has, while there is room."""
    named = {key(step.address) for node in shown for step in node.steps}
    for node in nodes:
        if len(shown) >= MAX_LINES:
            return
        keys = {key(step.address) for step in node.steps}
        if not keys <= named:
            named |= keys
            shown.append(node)


def _in_reading_order(roots: list[Node], shown: set[Node]) -> Iterator[Line]:
    """Yield a line for each shown node, with each node before those under it."""
    pending = [Line(root, 0, False) for root in reversed(roots)]  # too deep for recursion
    while pending:
        line = pending.pop()
        is_shown = line.node in shown
        if is_shown:
            inputs = [child for child in line.node.children if child.value]
            yield replace(line, goes_further=bool(inputs) and shown.isdisjoint(inputs))
        depth = line.depth + 1 if is_shown else line.depth
        pending += (Line(child, depth, not is_shown) for child in reversed(line.node.children))
