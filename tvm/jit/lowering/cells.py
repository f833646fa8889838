"""Compiles loads and stores, and leaves out those that are not needed on one path through a block.

A *cell* holds one value of the running program. A *node* is an expression in the JIT's intermediate
representation. A `Value` is a pair of a *kind*, such as integer or string, and a node. If the kind
is not known, it is None and the node has the type CELL. A *guard* is a test at run time, which
exits to the interpreter if it fails. Each `require` adds one.

A cell at a constant address, or at a constant distance from sp or fp, has a `Place`: its array, a
base and an offset. For fp + 1, the base is fp and the offset is 1. A constant has the base None.
The value at a place is cached, so a second load of the same variable costs nothing. The cache has
two parts: `stored` is what memory holds, and `pending` is the pushes that are not yet in memory.

The danger is aliasing: two places with different bases, such as 3 and fp + 1, could be the same
cell. The compiler speculates that they lie in the usual order (globals, then the frame, then
temporaries), and adds a guard for that. If such a guard fails, the block is later compiled as
`cautious`: it makes no such guess, and goes to memory instead. So that the JIT knows which block
that is, the guard gives the block's address, `block_pc`, as the reason for its exit.
"""

from __future__ import annotations

from tvm.jit.ir.expressions import Atoms, split
from tvm.jit.ir.nodes import BOOL, CELL, NIL, Array, Fill, Guard, Kind, Node, Reason, Store, Value
from tvm.jit.lowering.guards import Guards, Place, Unsupported
from tvm.jit.lowering.observations import Observations

# Asking for a little more room than needed lets one guard cover the pushes that follow.
SPARE_CELLS = 8
MAX_RESERVED = 1 << 20  # cells that a stack may be given before a region is entered
SHORTEST_ARRAY = 8  # a smaller gap between two variables is taken to hold no array


class Cells(Guards):
    """The part of the builder that loads and stores cells, and checks their kinds."""

    def __init__(
        self, atoms: Atoms, registers: dict[str, Node], block_pc: int, seen: Observations
    ) -> None:
        super().__init__(atoms, registers, block_pc)
        self.seen = seen
        self.cautious = block_pc in seen.cautious
        self.needs: list[tuple[Array, int]] = []  # sizes that stacks must have on entry
        self.stored: dict[Place, Value] = {}  # what memory is known to hold
        self.kinds: dict[Node, Kind] = {}  # the CELLs whose kind a guard has proved

    # Kinds

    def resolve(self, value: Value) -> Value:
        """The value with its kind, if that has been proved since it was loaded."""
        kind, node = value
        if kind is None and node in self.kinds:
            kind = self.kinds[node]
            return kind, self.payload(node, kind)
        return value

    def payload(self, cell: Node, kind: Kind) -> Node:
        """The payload of a CELL, which is its value without its kind. The kind must be known."""
        return self.node(0) if kind is NIL else self.atoms.unboxed(cell, kind)

    def is_kind(self, value: Value, kind: Kind) -> Node:
        """The condition that a value is of this kind. It is a constant if the kind is known."""
        known, node = self.resolve(value)
        return self.node(known is kind) if known else self.pure("is_kind", BOOL, (node,), kind)

    def expect(self, value: Value, kind: Kind, reason: int = Reason.UNSEEN) -> Node:
        """Require that a value is of this kind, and give its payload."""
        known, node = self.resolve(value)
        nil_guard = None
        if known is None and kind is not NIL:
            nil_guard = self.tightenable.pop(node, None)
        if nil_guard:  # the test for this kind also rules out NIL, so it can replace that test
            nil_guard.condition = Node("is_kind", BOOL, (node,), kind)
            nil_guard.reason = reason
        else:
            self.require(self.is_kind(value, kind), reason)
        if known is None:
            self.kinds[node] = kind
        return self.resolve(value)[1]

    def refuse_nil(self, value: Value) -> None:
        """Require that a value is not NIL."""
        condition = self.op("not", self.is_kind(value, NIL))
        is_new = condition.op != "const" and condition not in self.proven
        self.require(condition)
        if is_new and isinstance(guard := self.body[-1], Guard):
            self.tightenable[value[1]] = guard  # `expect` may make this guard stricter later

    # Cells at a place

    def load(self, array: Array, address: Node) -> Value:
        """Give the value in a cell, from the cache if possible.

        The caller has checked the address.
        """
        place = self._place(array, address)
        if place is None:
            return self.load_anywhere(array, address)
        if place in self.pending:
            return self.resolve(self.pending[place])
        self._guard_no_alias(place, self.pending)
        if place not in self.stored:
            self.stored[place] = self._fetch(array, address)
        return self.resolve(self.stored[place])

    def store(self, array: Array, address: Node, value: Value) -> None:
        """Put a value in a cell. The caller has checked the address."""
        place = self._place(array, address)
        if place is None:
            self.store_anywhere(array, address, value)
        elif place in self.pending:
            self.pending[place] = value
        else:
            self._guard_no_alias(place, self.pending)
            self._guard_no_alias(place, self.stored)
            self._write(place, value)
            self.changed_memory = True

    def stage(self, array: Array, address: Node, value: Value) -> None:
        """Record a push in `pending`, without storing it.

        It is stored later, and only if that turns out to be needed.
        """
        place = (array, *split(address))
        if self.cautious:
            self.forget(array, but=place[1])
        self._guard_no_alias(place, self.stored)
        self.pending[place] = value

    def _place(self, array: Array, address: Node) -> Place | None:
        """The place of a cell, or None if its value may not be cached."""
        base, offset = split(address)
        if array.top is None:  # the array is not a stack
            can_cache = base is None and array.only_kind is None
        elif base is self._base(array.top):
            can_cache = True
        else:
            is_global_or_local = base is None or base is self._base("fp")
            can_cache = is_global_or_local and not self.cautious
        return (array, base, offset) if can_cache else None

    def _base(self, register: str) -> Node | None:
        return split(self.registers[register])[0]

    def _guard_no_alias(self, place: Place, others: dict[Place, Value]) -> None:
        """Require that `place` is not the same cell as any of `others` that has another base."""
        array, base, offset = place
        offsets_by_base: dict[Node | None, list[int]] = {}
        for other_array, other_base, other_offset in others:
            if other_base is not base and other_array is array:
                offsets_by_base.setdefault(other_base, []).append(other_offset)
        at = self.atoms.at
        for other_base, offsets in offsets_by_base.items():
            are_others_globals = other_base is None
            if are_others_globals or (base is not None and base is self._base("sp")):
                # The others should all lie below this place.
                self.require_at_most(
                    at(other_base, max(offsets) + 1), at(base, offset), self.block_pc
                )
            else:
                self.require_at_most(
                    at(base, offset + 1), at(other_base, min(offsets)), self.block_pc
                )

    def _fetch(self, array: Array, address: Node) -> Value:
        """Load a cell from memory, whatever is cached."""
        node = Node("load", array.only_kind.type if array.only_kind else CELL, (address,), array)
        self.body.append(node)
        return array.only_kind, node

    def _write(self, place: Place, value: Value) -> None:
        """Store a value in memory, unless the cell is known to hold it already."""
        array, base, offset = place
        value = self.resolve(value)
        old = self.resolve(self.stored[place]) if place in self.stored else (None, None)
        if old != value:
            has_same_kind = value[0] is not None and old[0] is value[0]
            self.body.append(Store(array, self.atoms.at(base, offset), value, has_same_kind))
        self.stored[place] = value

    # Cells anywhere

    def load_anywhere(self, array: Array, address: Node) -> Value:
        """Load from a checked address that could be any cell of the array."""
        self.flush(array)
        return self._fetch(array, address)

    def store_anywhere(self, array: Array, address: Node, value: Value) -> None:
        """Store at a checked address that could be any cell of the array."""
        self.flush(array)
        self._store_unplaced(array, address, value)

    def load_indirect(self, array: Array, address: Node) -> Value:
        """Load through a computed address, which must be that of a cell in use."""
        if self._is_placed_in_use(array, address):
            return self.load(array, address)
        return self._fetch(array, address)

    def store_indirect(self, array: Array, address: Node, value: Value) -> None:
        """Store through a computed address, which must be that of a cell in use."""
        if self._is_placed_in_use(array, address):
            self.store(array, address, value)
            return
        kept = self._guard_not_cached(array, address)
        self._store_unplaced(array, address, value)
        self.stored |= kept

    def _guard_not_cached(self, array: Array, address: Node) -> dict[Place, Value]:
        """Require that the address is not that of a cached cell. Return the cells that stay valid.

        A computed address is usually that of an array's element, and seldom that of a variable.
        """
        if self.cautious or self.pc in self.seen.cautious:
            return {}
        top_base, height = split(self.registers["sp"])
        kept = {
            place: value
            for place, value in self.stored.items()
            if place[0] is array and not (place[1] is top_base and place[2] >= height)
        }
        for base in dict.fromkeys(place[1] for place in kept):
            for run in _runs(sorted(offset for _, other, offset in kept if other is base)):
                # "below" means 0 <= distance < len(run).
                distance = self.op("sub", address, self.atoms.at(base, run.start))
                self.require(self.op("not", self.op("below", distance, len(run))), self.pc)
        return kept

    def _is_placed_in_use(self, array: Array, address: Node) -> bool:
        """Require that the address is of a cell in use, and say whether it has a place.

        If it has none, it must also lie below all the pending pushes.
        """
        assert array.top
        top = self.registers[array.top]
        if self._place(array, address):
            self.require_at_most(0, address)
            self.require_at_most(self.plus(address, 1), top)
            return True
        if self.cautious:
            self.flush(array)
        base, height = split(top)
        lowest = min([height, *(place[2] for place in self.pending if place[0] is array)])
        reason = self.block_pc if lowest < height else Reason.RARE_CASE
        self.require(self.op("below", address, self.atoms.at(base, lowest)), reason)
        return False

    def _store_unplaced(self, array: Array, address: Node, value: Value) -> None:
        """Store in a cell that could be any of the cached ones, which are therefore forgotten."""
        self.body.append(Store(array, address, self.resolve(value)))
        self.stored = {place: old for place, old in self.stored.items() if place[0] is not array}
        self.changed_memory = True

    def fill(self, array: Array, start: Node, count: Node, value: Value) -> None:
        """Store the same value in `count` cells, from `start` on."""
        self.flush(array)
        self.body.append(Fill(array, start, count, value))
        self.stored = {place: old for place, old in self.stored.items() if place[0] is not array}
        self.changed_memory = True

    def flush(self, array: Array | None = None) -> None:
        """Store the pending pushes of one array, or of all."""
        for place, value in list(self.pending.items()):
            if array in (None, place[0]):
                self._write(place, self.pending.pop(place))
                # If an earlier instruction made the push, a failed guard can still go back to the
                # start of this one. Otherwise this one has made a change that cannot be undone.
                if self.start.pending.get(place) is value:
                    self.move_checkpoint()
                else:
                    self.changed_memory = True

    def forget(self, array: Array, *, but: Node | None) -> None:
        """Forget the array's cached cells, except those whose base is `but`."""
        for place in [place for place in self.stored if place[0] is array and place[1] is not but]:
            del self.stored[place]

    # Stacks

    def require_size(self, array: Array, cells: Node) -> None:
        """Require that the array has room for this many cells."""
        base, count = split(cells)
        size = self.atoms.variable(array.size_variable)
        if array.top is None:
            self.require_at_most(cells, size)
        elif base is None:
            if count > array.limit:
                raise Unsupported
            if count > MAX_RESERVED:  # the code may never run, so it gets no room in advance
                self.require_at_most(cells, size)
            else:
                self.needs.append((array, count))
        else:
            bound = self.bounds.get((base, size))
            is_known_to_fit = bound is not None and bound + count <= 0
            if not is_known_to_fit:
                self.require_at_most(self.plus(cells, SPARE_CELLS), size, Reason.STACK_FULL)

    def move_top(self, array: Array, top: Node) -> None:
        """Point a stack's top register somewhere else."""
        assert array.top
        base, height = split(top)
        if base is not self._base(array.top):
            self.flush(array)
        elif not array.keeps_stale:  # nothing can read a popped value, so it need not be stored
            for place in [p for p in self.pending if p[0] is array and p[2] >= height]:
                del self.pending[place]
        self.set_register(array.top, top)

    def set_register(self, name: str, value: Node) -> None:
        """Assign a register. Cached cells whose base has gone out of use are forgotten."""
        old_base = self._base(name)
        self.registers[name] = value
        if name in ("sp", "fp") and old_base not in (None, self._base("sp"), self._base("fp")):
            self.stored = {
                place: old for place, old in self.stored.items() if place[1] is not old_base
            }


def _runs(offsets: list[int]) -> list[range]:
    """Cover the sorted offsets with ranges. A gap that could hold an array starts a new range."""
    runs: list[range] = []
    for offset in offsets:
        if runs and offset - runs[-1].stop < SHORTEST_ARRAY:
            runs[-1] = range(runs[-1].start, offset + 1)
        else:
            runs.append(range(offset, offset + 1))
    return runs
