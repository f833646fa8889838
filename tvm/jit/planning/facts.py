"""What is known to hold whenever a block begins, and how a path hands it on."""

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

MOST_CELLS = 24  # kept in variables from block to block
_INSTRUCTIONS_SCANNED = 300

# A cell by its array, whether it is counted from fp or from 0, and how far.
Name = tuple[Array, bool, int]
Bounds = dict[tuple[str | None, str | None], int]


class Facts:
    """fp: its value. frame_size: sp - fp. cells: their kinds; each is then in a variable of its own.

    bounds: as in `Guards`, by the names of variables.
    """

    def __init__(
        self, fp: int | None, frame_size: int | None, cells: dict[Name, Kind], bounds: Bounds
    ) -> None:
        self.fp = fp
        self.frame_size = frame_size
        self.cells = cells
        self.bounds = bounds

    def meet(self, other: Facts) -> Facts:
        """What holds in both."""
        return Facts(
            self.fp if self.fp == other.fp else None,
            self.frame_size if self.frame_size == other.frame_size else None,
            {name: kind for name, kind in self.cells.items() if other.cells.get(name) is kind},
            {k: max(n, other.bounds[k]) for k, n in self.bounds.items() if k in other.bounds},
        )

    def joined(self, other: Facts) -> Facts:
        """With the other's cells and bounds too."""
        stricter = {k: min(n, self.bounds.get(k, n)) for k, n in other.bounds.items()}
        return Facts(self.fp, self.frame_size, other.cells | self.cells, self.bounds | stricter)

    def same_as(self, other: Facts) -> bool:
        return vars(self) == vars(other)

    def imply(self, other: Facts) -> bool:
        return self.meet(other).same_as(other)


def _variable(atoms: Atoms, name: Name, kind: Kind) -> Node:
    array, in_frame, offset = name
    label = f"{'frame' if in_frame else array.name}_{offset}_{kind.type}".replace("-", "m")
    return atoms.const(0) if kind is NIL else atoms.variable(label, kind.type)


def _address(builder: Builder, name: Name) -> Node:
    _, in_frame, offset = name
    return builder.plus(builder.fp, offset) if in_frame else builder.global_address(offset)


def open_block(
    facts: Facts, pc: int, atoms: Atoms, storage: Storage, seen: Observations
) -> Builder:
    """A path that starts out knowing the facts."""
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
    builder.bounds = {(None, atoms.variable(name)): 0 for name in ("sp", "fp", "depth")}
    for names, bound in facts.bounds.items():
        low, high = (atoms.variable(name) if name else None for name in names)
        builder.bounds[low, high] = bound
    return builder


class Edge:
    """The facts at the end of a path, with the nodes that make them true."""

    def __init__(self, builder: Builder, *, with_cells: bool) -> None:
        self.atoms = builder.atoms
        self.registers = builder.registers
        self.values = _named_cells(builder) if with_cells else {}
        (fp_base, fp_offset), (sp_base, sp_offset) = split(builder.fp), split(builder.sp)
        frame_size = sp_offset - fp_offset if sp_base is fp_base else None
        bounds = _surviving_bounds(builder, has_frame_size=frame_size is not None)
        kinds = {name: kind for name, (kind, _) in self.values.items() if kind}
        self.facts = Facts(None if fp_base else fp_offset, frame_size, kinds, bounds)
        proved = {(load.data, load.args[0]) for load in builder.kinds}
        # The cells that this path had to fetch and test, for not knowing them at its start.
        self.tested = {name for name in kinds if (name[0], _address(builder, name)) in proved}

    def moves(self, target: Facts) -> list[tuple[Node, Value]]:
        """The assignments that give a block with these facts its variables."""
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
    """Those that hold of the registers' new values too: a return keeps what its call checked."""
    moved: dict[str | None, int] = {array.size_variable: 0 for array in builder.storage.arrays}
    moved[None] = 0
    for name, node in builder.registers.items():
        base, offset = split(node)
        if base is builder.atoms.variable(name) and not (name == "sp" and has_frame_size):
            moved[name] = offset
    bounds: Bounds = {}
    for (low, high), bound in builder.bounds.items():
        if all(base is None or base.op == "variable" for base in (low, high)):
            first, second = (low.data if low else None, high.data if high else None)
            if first in moved and second in moved and moved[first] <= moved[second]:
                bounds[first, second] = bound + moved[first] - moved[second]
    return bounds


def _named_cells(builder: Builder) -> dict[Name, Value]:
    (fp_base, fp_offset), (sp_base, sp_offset) = split(builder.fp), split(builder.sp)
    named: dict[Name, Value] = {}
    for place, value in builder.stored.items():
        array, base, offset = place
        value = builder.resolve(value)
        dead = array is builder.stack and base is sp_base and offset >= sp_offset
        if value[0] is None or len(named) == MOST_CELLS:
            continue
        if place in builder.global_places and (array.keeps_stale or not dead):
            named[array, False, offset] = value
        elif array is builder.stack and base is fp_base and not dead:
            named[array, True, offset - fp_offset] = value
    return named


def check(builder: Builder, facts: Facts, reason: int) -> dict[Name, Value]:
    """Guard that the facts hold, and give their cells."""
    if facts.fp is not None:
        builder.require(builder.op("eq", builder.fp, facts.fp), reason)
    if facts.frame_size is not None:
        builder.require(
            builder.op("eq", builder.sp, builder.plus(builder.fp, facts.frame_size)), reason
        )
    excuses = {array.size_variable: Reason.STACK_FULL for array in builder.storage.arrays}
    for names, bound in facts.bounds.items():
        low, high = (builder.atoms.variable(name) if name else None for name in names)
        excuse = Reason.PAUSE if "output_room" in names else excuses.get(names[1] or "", reason)
        builder.require_at_most(builder.atoms.at(low, 0), builder.atoms.at(high, bound), excuse)
    values: dict[Name, Value] = {}
    for name, kind in facts.cells.items():
        array, address = name[0], _address(builder, name)
        if name[1]:
            builder.require_at_most(0, address, reason)
            builder.require_at_most(builder.plus(address, 1), builder.sp, reason)
        else:
            builder.require_size(array, builder.plus(address, 1))
        values[name] = (kind, builder.expect(builder.load(array, address), kind, reason))
    return values


def current_facts(storage: Storage, flow: ControlFlow) -> Facts:
    """What is true of the machine now, and likely to be true the next time it gets here."""
    machine = storage.machine
    height, in_call = machine.height(), bool(machine.return_addresses)
    has_frames = storage.frame_offset is not None
    cells: dict[Name, Kind] = {}
    for pc in islice(flow.program.within_function(machine.pc), _INSTRUCTIONS_SCANNED):
        op, operands = machine.program.code[pc]
        role = op.operands[0].role if len(operands) == 1 else None
        if role in (Role.GLOBAL, Role.NAME, Role.LOCAL) and len(cells) < MOST_CELLS:
            in_frame = role == Role.LOCAL
            array = storage.stack if in_frame else storage.globals
            values = getattr(machine, array.name)
            index = machine.fp + operands[0] if in_frame else operands[0]
            if 0 <= index < (min(height, array.limit) if array.top else len(values)):
                cells[array, in_frame, operands[0]] = storage.kind_of[type(values[index])]
    if not (in_call and has_frames):
        return Facts(machine.fp, None if in_call else height - machine.fp, cells, {})
    frame_size = height - machine.fp
    bounds: Bounds = {}
    if height + 3 * SPARE_CELLS < storage.stack.limit:
        bounds["fp", storage.stack.size_variable] = -frame_size - 2 * SPARE_CELLS
    stacked = [(in_frame, offset) for array, in_frame, offset in cells if array is storage.stack]
    globals_end = max((offset + 1 for in_frame, offset in stacked if not in_frame), default=0)
    lowest_fp = globals_end - min([0, *(offset for in_frame, offset in stacked if in_frame)])
    if machine.fp >= lowest_fp:
        bounds[None, "fp"] = -lowest_fp
    return Facts(None, frame_size, cells, bounds)
