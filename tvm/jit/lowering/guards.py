"""Tracks the registers along one path through a block, and makes the guards that protect it.

A guard tests something that the compiled code relies on, such as "this divisor is not 0". If the
test fails, the code exits, and the interpreter goes on from an exact state.

Pushes are not stored at once. They wait in `pending`, and most are popped before anyone needs them
in memory. A failed guard goes back to the *checkpoint*: the state after the last real change to
memory. The interpreter does the instructions from there again. So many guards share one exit, and
that exit has little to store.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING
from tvm.jit.ir.expressions import Atoms, Expressions, split
from tvm.jit.ir.nodes import BOOL, Array, Exit, Guard, Node, Reason, Store, Value

if TYPE_CHECKING:
    from typing import Self

Place = tuple[Array, Node | None, int]  # a cell at a known distance from a base
Pair = tuple[Node | None, Node | None]  # two bases; None stands for 0


class Unsupported(Exception):
    """The instruction cannot be compiled here, and is left to the interpreter."""

    def __init__(self, reason: int = Reason.UNSUPPORTED) -> None:
        self.reason = reason


class Snapshot:
    """The state of a path at the start of an instruction, from which an exit can be made."""

    __slots__ = ("exit", "pc", "pending", "registers", "steps")

    def __init__(self, pc: Node, path: Guards) -> None:
        self.pc = pc
        self.steps = path.steps
        self.registers = path.registers.copy()
        self.pending = path.pending.copy()
        self.exit: Exit | None = None


class Guards(Expressions):
    """The part of the builder that keeps the registers, and makes guards and exits."""

    def __init__(self, atoms: Atoms, registers: dict[str, Node], block_pc: int) -> None:
        super().__init__(atoms)
        self.block_pc = block_pc
        self.steps = 0  # instructions since the start of the block
        self.registers = registers
        self.pending: dict[Place, Value] = {}  # pushes that have not been stored
        self.proven: set[Node] = set()  # conditions that are known to be true here
        self.bounds: dict[Pair, int] = {}  # the most that the first base can exceed the second by
        self.changed_memory = False  # whether this instruction has done what cannot be undone
        # `start` is the state before this instruction. A failed guard goes back to `checkpoint`.
        self.start = self.checkpoint = Snapshot(atoms.const(block_pc), self)
        # Guards since the checkpoint, which a later demand may make stricter instead of adding one.
        self.tightenable: dict[object, Guard] = {}

    @property
    def pc(self) -> int:
        """The address of the instruction that is being lowered."""
        return int(self.start.pc.data)

    def fork(self) -> Self:
        """A copy of this path with an empty body, for one side of a branch."""
        duplicate = object.__new__(type(self))
        for name, value in vars(self).items():
            setattr(duplicate, name, value.copy() if type(value) in (dict, set) else value)
        duplicate.body = []
        duplicate.tightenable = {}
        return duplicate

    def begin(self, pc: Node | int) -> None:
        """Start the instruction at `pc`."""
        self.start = Snapshot(self.node(pc), self)
        if self.changed_memory:
            self.changed_memory = False
            self.move_checkpoint()

    def move_checkpoint(self) -> None:
        """From now on, a failed guard goes back to the start of this instruction."""
        self.checkpoint = self.start
        self.tightenable = {}

    def exit_to(self, snapshot: Snapshot) -> Exit:
        """The exit that gives the interpreter the state in this snapshot."""
        if snapshot.exit is None:
            stores = [
                Store(array, self.atoms.at(base, offset), value)
                for (array, base, offset), value in snapshot.pending.items()
            ]
            snapshot.exit = Exit(snapshot.pc, snapshot.steps, snapshot.registers, stores)
        return snapshot.exit

    def leave(self, reason: int) -> None:
        """End the path by handing the current instruction to the interpreter."""
        self.body.append(Guard(None, self.exit_to(self.start), reason))

    def exit_to_checkpoint(self) -> Exit:
        """The exit for a guard at this point. Raises Unsupported if it is too late for one."""
        if self.changed_memory:
            # Half an instruction cannot be undone. A cautious block has fewer guards to place.
            raise Unsupported(self.block_pc)
        return self.exit_to(self.checkpoint)

    def require(self, condition: Node, reason: int = Reason.RARE_CASE) -> None:
        """Add a guard that the condition is true, unless that is known already.

        Raises Unsupported if the condition is known to be false.
        """
        if condition.op == "const":
            if not condition.data:
                raise Unsupported(Reason.UNSUPPORTED if reason == Reason.RARE_CASE else reason)
        elif condition not in self.proven:
            self.body.append(Guard(condition, self.exit_to_checkpoint(), reason))
            self.proven.add(condition)

    def learn(self, condition: Node, truth: bool) -> None:
        """Record that a branch's condition is true, or false, on this path."""
        while condition.op == "not":
            condition, truth = condition.args[0], not truth
        if truth:
            self.proven.add(condition)
        # A machine that keeps stale cells would compute the condition again just to store it.
        for place, (kind, node) in self.pending.items():
            if node.op == "to_int" and node.args[0] is condition:
                self.pending[place] = kind, self.node(int(truth))

    def is_at_most(self, low: Node, high: Node) -> bool:
        """Whether low <= high is known already."""
        (low_base, low_offset), (high_base, high_offset) = split(low), split(high)
        most = 0 if low_base is high_base else self.bounds.get((low_base, high_base))
        return most is not None and most <= high_offset - low_offset

    def require_at_most(
        self, low: Node | int, high: Node | int, reason: int = Reason.RARE_CASE
    ) -> None:
        """Require low <= high.

        All such demands on the same two bases share one guard where they can. For example,
        sp + 2 <= size makes an earlier guard for sp + 1 <= size stricter, and adds none.
        """
        low_base, low_offset = split(self.node(low))
        high_base, high_offset = split(self.node(high))
        pair, bound = (low_base, high_base), high_offset - low_offset
        if low_base is high_base:
            self.require(self.node(bound >= 0), reason)
            return
        if self.is_at_most(self.node(low), self.node(high)):
            return
        shift = 0 if low_base else bound  # keeps a constant on the side that has no base
        sides = self.atoms.at(low_base, -shift), self.atoms.at(high_base, bound - shift)
        condition, exit = Node("le", BOOL, sides), self.exit_to_checkpoint()
        guard = self.tightenable.get(pair)
        if guard is None:
            guard = self.tightenable[pair] = Guard(condition, exit, reason)
            self.body.append(guard)
        guard.condition = condition
        guard.reason = max(guard.reason, reason)
        self.bounds[pair] = bound
