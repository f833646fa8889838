"""The methods that a machine's rules are written with: pushes, pops, variables, calls, printing.

A rule reads like the interpreter's handler, but it works on nodes and produces IR:

    left, right = builder.pop_two(INTEGER)
    builder.push(INTEGER, builder.op("add", left, right))

Where a handler would check for an error, the builder adds a guard. It does so by itself for the
height of the stack and for the kinds of the operands.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING
from tvm.jit.ir.expressions import INT_DIGITS, Atoms, parts_of, split
from tvm.jit.ir.nodes import (
    INT,
    INTEGER,
    OBJECT,
    Array,
    Call,
    Kind,
    Node,
    Reason,
    Routine,
    Value,
    Write,
)
from tvm.jit.lowering.cells import Cells
from tvm.jit.lowering.guards import Place, Unsupported
from tvm.jit.lowering.observations import Observations
from tvm.jit.lowering.storage import Storage

if TYPE_CHECKING:
    from collections.abc import Callable

FEW_CELLS = 16  # more than this are moved by a loop, or by the interpreter
MAX_FILLED = 4096  # cells that such a loop may fill
BYTES_PER_CHARACTER = 4  # at most, in UTF-8

# Overhead is work that takes time but is not a step: a call to Python, which is slow from native
# code, or filling many cells. The register `overhead` counts it, for the policy and for pauses.
OVERHEAD_PER_CALL = 12
CELLS_PER_OVERHEAD = 256


class Builder(Cells):
    """Builds the IR for one path through a block, as the rules of its instructions direct."""

    def __init__(
        self,
        atoms: Atoms,
        registers: dict[str, Node],
        pc: int,
        storage: Storage,
        seen: Observations,
    ) -> None:
        super().__init__(atoms, registers, pc, seen)
        self.storage = storage
        self.stack = storage.stack
        self.global_places: set[Place] = set()  # stack cells that were named by their address
        self.block_sizes: dict[Node, Node] = {}  # as read from the heap since the last free

    @property
    def sp(self) -> Node:
        """The stack pointer: how many cells of the stack are in use at this point of the path."""
        return self.registers["sp"]

    @property
    def fp(self) -> Node:
        """The frame pointer at this point of the path."""
        return self.registers["fp"]

    def advance(self, register: str, amount: int) -> None:
        """Add a constant to a register."""
        self.registers[register] = self.plus(self.registers[register], amount)

    # The stack

    def need(self, count: int) -> None:
        """Require that `count` values can be popped."""
        if count > min(self.stack.limit, 1 << 40):  # adding such counts could overflow an INT
            raise Unsupported
        floor = self.fp if self.storage.floor_is_fp else 0
        self.require_at_most(floor, self.plus(self.sp, -count))

    def peek(self, depth: int = 0) -> Value:
        """The value `depth` cells below the top, which stays on the stack."""
        self.need(depth + 1)
        return self.load(self.stack, self.plus(self.sp, -depth - 1))

    def drop(self, count: int) -> None:
        """Pop `count` values without reading them."""
        self.need(count)
        self.move_top(self.stack, self.plus(self.sp, -count))

    def pop_value(self) -> Value:
        """Pop a value of any kind."""
        value = self.peek()
        self.drop(1)
        return value

    def pop(self, kind: Kind) -> Node:
        """Pop a value that must be of this kind, and give its payload."""
        return self.expect(self.pop_value(), kind)

    def pop_two(self, kind: Kind) -> tuple[Node, Node]:
        """Pop two values of this kind, and give their payloads in the order they were pushed."""
        right = self.pop(kind)
        return self.pop(kind), right

    def push_value(self, value: Value) -> None:
        """Push a value, whose kind may be unknown."""
        self.push_on(self.stack, value)

    def push(self, kind: Kind, payload: Node | float | str) -> None:
        """Push a payload as a value of this kind."""
        self.push_value((kind, self.node(payload)))

    def push_truth(self, condition: Node) -> None:
        """Push a condition as the integer 1 or 0."""
        self.push(INTEGER, self.op("to_int", condition))

    def push_copies(self, count: int, value: Value) -> None:
        """Push the same value `count` times."""
        if count <= FEW_CELLS:
            for _ in range(count):
                self.push_value(value)
            return
        if count > MAX_FILLED or value[0] is None:
            raise Unsupported
        self.require_size(self.stack, self.plus(self.sp, count))
        self.fill(self.stack, self.sp, self.node(count), value)
        self.advance("sp", count)
        self.advance("overhead", 1 + count // CELLS_PER_OVERHEAD)

    def push_on(self, array: Array, value: Value) -> None:
        """Push a value on any of the machine's stacks."""
        assert array.top
        top = self.registers[array.top]
        self.require_size(array, self.plus(top, 1))
        self.stage(array, top, value)
        self.advance(array.top, 1)

    def possible_kinds(self, value: Value, depth: int) -> list[Kind]:
        """The kinds that an operand may have. It was `depth` below the top before this instruction.

        If its kind is not known, these are the kinds that the interpreter saw there, the latest
        first.
        """
        if known := self.resolve(value)[0]:
            return [known]
        seen = self.seen.classes(self.pc, depth)
        return list(dict.fromkeys(self.storage.kind_of[found] for found in seen))

    def likely_kind(self, value: Value, depth: int, *choices: Kind) -> Kind:
        """The best guess among `choices` at an operand's kind.

        With no evidence, it is the first.
        """
        return next((k for k in self.possible_kinds(value, depth) if k in choices), choices[0])

    def assume(self, value: Value, kind: Kind) -> Node:
        """The value's payload, with no guard.

        It is meaningless unless the value is of this kind.
        """
        known, node = self.resolve(value)
        if known is None:
            return self.payload(node, kind)
        return node if known is kind else self.node(0 if kind.type == INT else 0.0)

    # Variables

    def global_address(self, address: int) -> Node:
        """The node for a global's address.

        That global may then stay in a variable between blocks.
        """
        array = self.storage.globals
        if address < 0 or (array.top and address >= array.limit):
            raise Unsupported
        self.global_places.add((array, None, address))
        return self.node(address)

    def load_local(self, offset: int) -> Value:
        """Load the cell at fp + offset, which must be in use."""
        return self.load_indirect(self.stack, self.plus(self.fp, offset))

    def store_local(self, offset: int, value: Value) -> None:
        """Store in the cell at fp + offset, which must be in use."""
        self.store_indirect(self.stack, self.plus(self.fp, offset), value)

    # Calls

    def push_call(self) -> None:
        """Record a call, as `Machine.push_call` does. The two arrays always have one size."""
        depth = self.registers["depth"]
        self.stage(self.storage.saved_fps, depth, (INTEGER, self.fp))
        self.push_on(self.storage.return_addresses, (INTEGER, self.node(self.pc + 1)))

    def pop_call(self) -> tuple[Node, Node]:
        """Remove the record of the latest call. Give its return address and the caller's fp."""
        self.require_at_most(1, self.registers["depth"])
        depth = self.plus(self.registers["depth"], -1)
        arrays = self.storage.return_addresses, self.storage.saved_fps
        address, fp = (self.load(array, depth)[1] for array in arrays)
        for array in arrays:
            self.move_top(array, depth)
        return address, fp

    def return_from(self, sp: Node, fp: Node, result: Value | None) -> None:
        """Drop a frame, and push its result if it has one.

        The result goes in a cell that was in use, so it needs no checks.
        """
        self.move_top(self.stack, sp)
        if result:
            self.forget(self.stack, but=split(sp)[0])
            self.stage(self.stack, sp, result)
            self.advance("sp", 1)
        self.set_register("fp", fp)

    # Routines, memory and output

    def call(self, routine: Routine, type: str, *args: Node) -> Node:
        """Call a routine that may fail, and give its result.

        If the routine has effects, no guard may follow it in the same instruction, since an exit
        could not undo them.
        """
        result = Node("call", type, args, routine)
        self.body.append(Call(result, self.exit_to_checkpoint()))
        self.advance("overhead", 0 if routine.name else OVERHEAD_PER_CALL)
        return result

    def perform(self, function: Callable[..., object], *args: Node) -> None:
        """Call a Python function for its effect."""
        self.call(Routine(function), INT, *args)
        self.changed_memory = True

    def push_result(self, kind: Kind, function: Callable[..., object], *args: Node) -> None:
        """Call a Python function that has effects, and push what it returns."""
        self.push(kind, 0)  # a placeholder, so that the push's guards come before the call
        result = self.call(Routine(function), kind.type, *args)
        self.pending[self.stack, *split(self.plus(self.sp, -1))] = kind, result
        self.changed_memory = True

    def allocate(self, size: Node | int) -> None:
        """Count `size` bytes against the memory limit, and exit if they may not fit."""
        self.registers["memory_room"] = self.op("sub", self.registers["memory_room"], size)
        self.require_at_most(0, self.registers["memory_room"])

    def write(self, *parts: Node | str) -> None:
        """Print the parts. If they may not fit in the output buffer, the code exits first."""
        text = self.text(*parts)
        if text.op == "const":
            text = Node("text", OBJECT, (), (text.data,))
        room = self.registers["output_room"]
        for part in parts_of(text):
            if isinstance(part, str):
                room = self.plus(room, -len(part.encode()))
            elif part.type == INT:
                room = self.plus(room, -INT_DIGITS)
            else:
                length = self.op("length", part) if part.size is None else part.size
                room = self.op("sub", room, self.op("mul", length, BYTES_PER_CHARACTER))
        self.require_at_most(0, room, Reason.PAUSE)
        self.body.append(Write(text))
        self.registers["output_room"] = room
        self.changed_memory = True
