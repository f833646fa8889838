"""The part of code generation that both back ends share.

An `Emitter` walks a block's statements, and calls a method for each: `emit_guard` for a `Guard`,
`emit_goto` for a `Goto`, and so on. Each back end defines those in a subclass.

It also decides which nodes get a name. A node that is used once is written where it is used, inside
a larger expression. A node that is used more often is computed into a temporary: t0, t1, and so on.
A node that is never used is left out.
"""

from __future__ import annotations

from tvm.jit.ir import nodes
from tvm.jit.ir.nodes import OBJECT, Node
from tvm.jit.lowering.storage import Storage

MAX_OVERHEAD = 40_000  # after this much, the code pauses so that the clock can be checked
_DEEPEST_EXPRESSION = 12  # a deeper one is split, by giving a part of it a name
_NEVER_NAMED = ("offset", "unbox")  # these cost nothing to repeat


class Emitter:
    """The base of both code generators. It collects the code of one region in `lines`."""

    # Operators whose translation mentions an argument more than once.
    repeating: frozenset[str] = frozenset()

    def __init__(self, region: nodes.Region, storage: Storage) -> None:
        self.region = region
        self.storage = storage
        self.lines: list[str] = []
        self.names: dict[Node, str] = {}
        self.block = region.blocks[0]  # the one being written
        self.has_overhead = False  # whether the region counts any
        self._uses: dict[Node, int] = {}
        self.object_nodes = 0  # how many nodes may allocate a string
        self.allocating_blocks: set[nodes.Block] = set()  # the blocks that have any of those
        for block in region.blocks:
            before = self.object_nodes
            self._count_in(block.body)
            if self.object_nodes > before:
                self.allocating_blocks.add(block)

    def emit_block(self, block: nodes.Block) -> None:
        """Write the code of one block."""
        self.block = block
        self.emit_body(block.body)

    def emit_body(self, body: list[nodes.Statement]) -> None:
        """Write the code of some statements.

        Stores that follow each other are passed on together.
        """
        stores: list[nodes.Store] = []
        for statement in body:
            if isinstance(statement, nodes.Store):
                stores.append(statement)
                continue
            if stores:
                self.emit_stores(stores)
                stores = []
            if not isinstance(statement, Node):
                getattr(self, f"emit_{type(statement).__name__.lower()}")(statement)
            elif self._needs_name(statement):
                self.emit_definition(statement)

    def emit_stores(self, stores: list[nodes.Store]) -> None:
        """Write the code of some stores, in order."""
        raise NotImplementedError

    def emit_definition(self, node: Node) -> None:
        """Write the code that computes a node into a temporary."""
        raise NotImplementedError

    def name(self, node: Node) -> str:
        """Give the node a new temporary, by which later code refers to it."""
        self.names[node] = f"t{len(self.names)}"
        return self.names[node]

    def _needs_name(self, node: Node) -> bool:
        uses = self._uses.get(node, 0)
        # A load has depth 0, so it gets a name. It must happen where it stands, since a store
        # may follow.
        return uses > 1 or (uses == 1 and node.depth % _DEEPEST_EXPRESSION == 0)

    def _count_in(self, body: list[nodes.Statement]) -> None:
        """Count the uses of each node in these statements. A Node or a Pause uses none."""
        for statement in body:
            match statement:
                case Node() | nodes.Pause():
                    pass
                case nodes.Store():
                    self._use(statement.index, 2)  # for the payload and for the tag
                    self._use(statement.value[1])
                case nodes.Guard():
                    if statement.condition:
                        self._use(statement.condition)
                    self._use_in_exit(statement.exit)
                case nodes.Goto():
                    self._use_in_goto(statement)
                case nodes.Branch():
                    self._use(statement.condition)
                    self._count_in(statement.then)
                    self._count_in(statement.otherwise)
                case nodes.Write():
                    for part in statement.text.args:
                        self._use(part)
                case nodes.Call():
                    self._use(statement.result)
                    self._use_in_exit(statement.exit)
                case nodes.Fill():
                    for node in (statement.start, statement.count, statement.value[1]):
                        self._use(node, 2)

    def _use_in_goto(self, goto: nodes.Goto) -> None:
        for variable, (_, node) in goto.moves:
            self.has_overhead |= variable.data == "overhead"
            self._use(node)

    def _use(self, node: Node, times: int = 1) -> None:
        """Count uses of a node. Its arguments are counted only the first time."""
        pending = [(node, times)]
        while pending:
            node, times = pending.pop()
            if node.op in _NEVER_NAMED:
                pending.append((node.args[0], times))
            elif node.args or node.op == "call":
                if node not in self._uses:
                    self.object_nodes += node.op in ("make", "text", "call")
                    each = 2 if node.op in self.repeating or node.op == "load" else 1
                    pending += [(arg, each) for arg in node.args]
                self._uses[node] = self._uses.get(node, 0) + times

    def _use_in_exit(self, exit: nodes.Exit) -> None:
        self._use_rarely(exit.pc)
        for node in exit.registers.values():
            self._use_rarely(node)
        for store in exit.stores:
            self._use_rarely(store.index)
            self._use_rarely(store.value[1])

    def _use_rarely(self, node: Node) -> None:
        """Count a use in an exit. Exits are seldom taken, so they compute a cheap node again.

        A string must be made only once, or it could count twice against the memory limit.
        """
        cannot_repeat = node.op in ("load", "call", "make")
        is_costly = node.depth > 3 and node.type != OBJECT
        if cannot_repeat or is_costly:
            self._use(node, 2)
        else:
            for arg in node.args:
                self._use_rarely(arg)
