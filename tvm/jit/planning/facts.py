"""What is known to be true whenever a block begins, and how a jump passes that on.

Suppose that global 0 holds an integer on every way into a loop. Then the loop needs no guard for
its kind, and can keep its value in a variable. That is a fact of the loop's first block.

This is a forward data-flow analysis. Each jump brings some facts, and a block may assume only the
*meet* of them: what they all have in common.
"""

from __future__ import annotations

from itertools import islice

from tvm.bytecode.instructions import Role
from tvm.jit.ir.expressions import Atoms, split
from tvm.jit.ir.nodes import INTEGER, NIL, Array, Kind, Node, Reason, Value
from tvm.jit.lowering.builder import Builder
from tvm.jit.lowering.cells import SPARE_CELLS
from tvm.jit.lowering.observations import Observations
from tvm.jit.lowering.storage import Storage
from tvm.jit.planning.flow import ControlFlow

MAX_CELLS = 24  # kept in variables from block to block
_INSTRUCTIONS_SCANNED = 300  # for the variables that the code ahead uses

# Names a cell in a way that lasts from block to block: (array, in_frame, offset). The offset counts
# from fp if in_frame is true, and otherwise from 0.
Name = tuple[Array, bool, int]
# {(a, b): n} says that a <= b + n. Each of a and b is the name of a variable, or None for 0.
Bounds = dict[tuple[str | None, str | None], int]


class Facts:
    """What is known about the machine's state at one point of the program.

    - fp: the value of fp, or None if it is not known.
    - frame_size: sp - fp, or None if it is not known.
    - cells: the cells whose kind is known. Each of these is also kept in a variable.
    - bounds: known inequalities, such as that the stack has room for eight more cells.
    """

    def __init__(
        self, fp: int | None, frame_size: int | None, cells: dict[Name, Kind], bounds: Bounds
    ) -> None:
        self.fp = fp
        self.frame_size = frame_size
        self.cells = cells
        self.bounds = bounds

    def meet(self, other: Facts) -> Facts:
        """The facts that hold in both."""
        return Facts(
            self.fp if self.fp == other.fp else None,
            self.frame_size if self.frame_size == other.frame_size else None,
            {name: kind for name, kind in self.cells.items() if other.cells.get(name) is kind},
            {
                pair: max(bound, other.bounds[pair])
                for pair, bound in self.bounds.items()
                if pair in other.bounds
            },
        )

    def extended(self, other: Facts) -> Facts:
        """These facts, with the other's cells and bounds added."""
        stricter = {
            pair: min(bound, self.bounds.get(pair, bound)) for pair, bound in other.bounds.items()
        }
        return Facts(self.fp, self.frame_size, other.cells | self.cells, self.bounds | stricter)

    def same_as(self, other: Facts) -> bool:
        """Whether both say exactly the same."""
        return vars(self) == vars(other)

    def imply(self, other: Facts) -> bool:
        """Whether the other's facts are sure to hold when these do."""
        return self.meet(other).same_as(other)


def _variable(atoms: Atoms, name: Name, kind: Kind) -> Node:
    """The variable that holds a cell's payload, such as `globals_0_int`. NIL needs none."""
    array, in_frame, offset = name
    label = f"{'frame' if in_frame else array.name}_{offset}_{kind.type}".replace("-", "m")
    return atoms.const(0) if kind is NIL else atoms.variable(label, kind.type)


def _address(builder: Builder, name: Name) -> Node:
    _, in_frame, offset = name
    return builder.plus(builder.fp, offset) if in_frame else builder.global_address(offset)


def open_block(
    facts: Facts, pc: int, atoms: Atoms, storage: Storage, seen: Observations
) -> Builder:
    """A builder for the block at `pc`, which starts out knowing the facts."""
    registers = {name: atoms.variable(name) for name in storage.registers}
    if facts.fp is not None:
        registers["fp"] = atoms.const(facts.fp)
    if facts.frame_size is not None:
        base, offset = split(registers["fp"])
        registers["sp"] = atoms.at(base, offset + facts.frame_size)
    builder = Builder(atoms, registers, pc, storage, seen)
    if not builder.cautious:
        for name, kind in facts.cells.items():
            place = (name[0], *split(_address(builder, name)))
            builder.stored[place] = (kind, _variable(atoms, name, kind))
    # These three registers are never negative.
    builder.bounds = {(None, atoms.variable(name)): 0 for name in ("sp", "fp", "depth")}
    for names, bound in facts.bounds.items():
        low, high = (atoms.variable(name) if name else None for name in names)
        builder.bounds[low, high] = bound
    return builder


class Edge:
    """What a path brings to the block that it jumps to: facts, and the nodes for its variables."""

    def __init__(self, builder: Builder, *, with_cells: bool) -> None:
        self.atoms = builder.atoms
        self.registers = builder.registers
        self.values = _named_cells(builder) if with_cells else {}
        (fp_base, fp_offset), (sp_base, sp_offset) = split(builder.fp), split(builder.sp)
        frame_size = sp_offset - fp_offset if sp_base is fp_base else None
        bounds = _surviving_bounds(builder, has_frame_size=frame_size is not None)
        kinds = {name: kind for name, (kind, _) in self.values.items() if kind}
        self.facts = Facts(None if fp_base else fp_offset, frame_size, kinds, bounds)
        checked = {(load.data, load.args[0]) for load in builder.kinds}
        # The cells that this path had to load and test, because it did not know their kinds.
        self.tested = {name for name in kinds if (name[0], _address(builder, name)) in checked}

    def moves(self, target: Facts) -> list[tuple[Node, Value]]:
        """The assignments that give a block with these facts its variables."""
        # A register needs no variable if the facts give its value.
        implied = {"fp": target.fp is not None, "sp": target.frame_size is not None}
        moves: list[tuple[Node, Value]] = [
            (self.atoms.variable(name), (INTEGER, node))
            for name, node in self.registers.items()
            if not implied.get(name)
        ]
        for name, kind in target.cells.items():
            moves.append((_variable(self.atoms, name, kind), self.values[name]))
        return [(variable, value) for variable, value in moves if variable is not value[1]]


def _surviving_bounds(builder: Builder, *, has_frame_size: bool) -> Bounds:
    """The path's bounds, restated for the values that the registers have at its end.

    In this way, the code after a return still knows what was checked before the call.
    """
    # How much each variable has changed on this path, where that is a constant.
    moved: dict[str | None, int] = {array.size_variable: 0 for array in builder.storage.arrays}
    moved[None] = 0
    for name, node in builder.registers.items():
        base, offset = split(node)
        has_variable = not (name == "sp" and has_frame_size)
        if base is builder.atoms.variable(name) and has_variable:
            moved[name] = offset
    bounds: Bounds = {}
    for (low, high), bound in builder.bounds.items():
        if all(base is None or base.op == "variable" for base in (low, high)):
            first = low.data if low else None
            second = high.data if high else None
            if first in moved and second in moved and moved[first] <= moved[second]:
                bounds[first, second] = bound + moved[first] - moved[second]
    return bounds


def _named_cells(builder: Builder) -> dict[Name, Value]:
    """The cached globals and locals whose kind is known, which the next block may keep."""
    (fp_base, fp_offset), (sp_base, sp_offset) = split(builder.fp), split(builder.sp)
    named: dict[Name, Value] = {}
    for place, value in builder.stored.items():
        array, base, offset = place
        value = builder.resolve(value)
        dead = array is builder.stack and base is sp_base and offset >= sp_offset
        if value[0] is None or len(named) == MAX_CELLS:
            continue
        if place in builder.global_places and (array.keeps_stale or not dead):
            named[array, False, offset] = value
        elif array is builder.stack and base is fp_base and not dead:
            named[array, True, offset - fp_offset] = value
    return named


def check(builder: Builder, facts: Facts, reason: int) -> dict[Name, Value]:
    """Add guards that the facts hold, and give the values of their cells."""
    if facts.fp is not None:
        builder.require(builder.op("eq", builder.fp, facts.fp), reason)
    if facts.frame_size is not None:
        expected_sp = builder.plus(builder.fp, facts.frame_size)
        builder.require(builder.op("eq", builder.sp, expected_sp), reason)
    sizes = {array.size_variable for array in builder.storage.arrays}
    for names, bound in facts.bounds.items():
        low, high = (builder.atoms.variable(name) if name else None for name in names)
        # A lack of room is no wrong guess, and has a reason of its own.
        if "output_room" in names:
            why = Reason.PAUSE
        elif names[1] in sizes:
            why = Reason.STACK_FULL
        else:
            why = reason
        builder.require_at_most(builder.atoms.at(low, 0), builder.atoms.at(high, bound), why)
    values: dict[Name, Value] = {}
    for name, kind in facts.cells.items():
        array, in_frame, _ = name
        address = _address(builder, name)
        if in_frame:
            builder.require_at_most(0, address, reason)
            builder.require_at_most(builder.plus(address, 1), builder.sp, reason)
        else:
            builder.require_size(array, builder.plus(address, 1))
        values[name] = (kind, builder.expect(builder.load(array, address), kind, reason))
    return values


def current_facts(storage: Storage, flow: ControlFlow) -> Facts:
    """What is true of the machine now, and likely to be true the next time it gets here."""
    machine = storage.machine
    height = machine.height()
    frame_size = height - machine.fp
    cells = _current_cells(storage, flow, height)
    if not machine.return_addresses:  # outside any function
        return Facts(machine.fp, frame_size, cells, {})
    if storage.frame_offset is None:  # calls leave fp alone, so it is sp - fp that varies
        return Facts(machine.fp, None, cells, {})

    # The next call may have another fp. But the stack will probably have room above the frame,
    # and the frame will probably lie above the globals.
    bounds: Bounds = {}
    if height + 3 * SPARE_CELLS < storage.stack.limit:
        bounds["fp", storage.stack.size_variable] = -frame_size - 2 * SPARE_CELLS
    on_stack = [(in_frame, offset) for array, in_frame, offset in cells if array is storage.stack]
    globals_end = max((offset + 1 for in_frame, offset in on_stack if not in_frame), default=0)
    lowest_offset = min([0, *(offset for in_frame, offset in on_stack if in_frame)])
    lowest_fp = globals_end - lowest_offset
    if machine.fp >= lowest_fp:
        bounds[None, "fp"] = -lowest_fp
    return Facts(None, frame_size, cells, bounds)


def _current_cells(storage: Storage, flow: ControlFlow, height: int) -> dict[Name, Kind]:
    """The present kinds of the globals and locals that the code after the machine's pc names."""
    machine = storage.machine
    cells: dict[Name, Kind] = {}
    for pc in islice(flow.program.within_function(machine.pc), _INSTRUCTIONS_SCANNED):
        op, operands = machine.program.code[pc]
        role = op.operands[0].role if len(operands) == 1 else None
        if role in (Role.GLOBAL, Role.NAME, Role.LOCAL) and len(cells) < MAX_CELLS:
            in_frame = role == Role.LOCAL
            array = storage.stack if in_frame else storage.globals
            values = getattr(machine, array.name)
            index = machine.fp + operands[0] if in_frame else operands[0]
            in_use = min(height, array.limit) if array.top else len(values)
            if 0 <= index < in_use:
                cells[array, in_frame, operands[0]] = storage.kind_of[type(values[index])]
    return cells
