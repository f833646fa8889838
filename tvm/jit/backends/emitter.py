"""What both back ends do alike: decide which nodes get a name, and walk the statements."""

from __future__ import annotations

from tvm.jit.ir import nodes
from tvm.jit.ir.expressions import parts_of
from tvm.jit.ir.nodes import OBJECT, Node
from tvm.jit.lowering.storage import Storage

MOST_OVERHEAD = 40_000  # between two looks at the clock
_DEEPEST_EXPRESSION = 12
_NEVER_NAMED = ("offset", "unbox")


class Emitter:
    """A node that is used once is written where it is used; any other is computed into a name."""

    # Operators whose translation mentions an argument more than once.
    repeating: frozenset[str] = frozenset()

    def __init__(self, region: nodes.Region, storage: Storage) -> None:
        self.region = region
        self.storage = storage
        self.lines: list[str] = []
        self.names: dict[Node, str] = {}
        self.block = region.blocks[0]
        self.has_overhead = False
        self._uses: dict[Node, int] = {}
        self.object_nodes = 0
        self.allocating_blocks: set[nodes.Block] = set()  # the blocks that have any of those
        for block in region.blocks:
            before = self.object_nodes
            self._count_in(block.body)
            if self.object_nodes > before:
                self.allocating_blocks.add(block)

    def emit_block(self, block: nodes.Block) -> None:
        self.block = block
        self.emit_body(block.body)

    def emit_body(self, body: list[nodes.Statement]) -> None:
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
        raise NotImplementedError

    def emit_definition(self, node: Node) -> None:
        raise NotImplementedError

    def name(self, node: Node) -> str:
        self.names[node] = f"t{len(self.names)}"
        return self.names[node]

    def _needs_name(self, node: Node) -> bool:
        uses = self._uses.get(node, 0)
        # A load must happen where it stands, since a store may follow.
        return uses > 1 or (uses == 1 and node.depth % _DEEPEST_EXPRESSION == 0)

    def _count_in(self, body: list[nodes.Statement]) -> None:
        for statement in body:
            match statement:
                case Node():
                    pass
                case nodes.Store():
                    self._use(statement.index, 2)  # for the payload and for the tag
                    self._use(statement.value[1])
                case nodes.Guard():
                    if statement.condition:
                        self._use(statement.condition)
                    self._use_in_exit(statement.exit)
                case nodes.Goto():
                    for variable, (_, node) in statement.moves:
                        self.has_overhead |= variable.data == "overhead"
                        self._use(node)
                case nodes.Branch():
                    self._use(statement.condition)
                    self._count_in(statement.then)
                    self._count_in(statement.otherwise)
                case nodes.Write():
                    for part in parts_of(statement.text):
                        if isinstance(part, Node):
                            self._use(part)
                case nodes.Call():
                    self._use(statement.result)
                    self._use_in_exit(statement.exit)
                case nodes.Fill():
                    for node in (statement.start, statement.count, statement.value[1]):
                        self._use(node, 2)
                case nodes.Pause():
                    pass

    def _use(self, node: Node, times: int = 1) -> None:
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
        """Exits are seldom taken, so they recompute a cheap node rather than have it kept.

        What is made must be made once, or it could count twice against the memory limit.
        """
        if node.op in ("load", "call", "make") or (node.depth > 3 and node.type != OBJECT):
            self._use(node, 2)
        else:
            for arg in node.args:
                self._use_rarely(arg)
