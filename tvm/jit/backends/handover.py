"""What the compiled tiers have in common: their code by entry point, and the hand-over."""

from __future__ import annotations

from tvm.jit.ir.nodes import Array, Reason, Region
from tvm.jit.lowering.storage import Storage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

OUTPUT_ROOM = 1 << 20
LEAST_HEADROOM, MOST_HEADROOM = 64, 1 << 16
# The native tier's costs, which are weighed before its module is imported.
NATIVE_START = 50_000_000
NATIVE_CHORE, NATIVE_EXIT, NATIVE_INSTRUCTION = 450, 60_000, 50_000


class Compiled:
    """A region in one tier's form, and the accounts that decide its future, in nanoseconds."""

    def __init__(self, region: Region, function: Any, cautious: frozenset[int]) -> None:
        self.region = region
        self.function = function
        self.cautious = cautious  # the blocks that were compiled without speculation
        self.generation = 0  # how many times it has replaced an earlier attempt
        self.refusals = 0  # times that it would not start from the machine's state
        self.credit = 0.0  # time saved over the tier below
        self.waste = 0.0  # time lost to exits that compiling again could remove
        self.promise = 0.0  # time that the tier above would have saved


class Tier:
    # Rough costs in nanoseconds, measured with benchmarks/. Only their ratios matter.
    step_cost: float
    chore_cost: float
    exit_cost: float
    region_cost: float
    instruction_cost: float  # of compiling one
    slice_steps: int
    inlining: int  # instructions that a region may hold twice

    def __init__(self, storage: Storage) -> None:
        self.storage = storage
        self.machine = storage.machine
        self.entries: dict[int, Compiled] = {}
        self.banned_until: dict[int, int] = {}
        self.steps = 0  # done in this tier
        self._headroom = LEAST_HEADROOM

    def translate(self, region: Region) -> Any:
        raise NotImplementedError

    def execute(self, code: Compiled, entry: int, fuel: int, registers: list[int]) -> Sequence[int]:
        """Give the pc, the reason, the fuel left and the registers."""
        raise NotImplementedError

    def compile_cost(self, instructions: int) -> float:
        return self.region_cost + self.instruction_cost * instructions

    def is_banned(self, pc: int) -> bool:
        return self.banned_until.get(pc, 0) > self.machine.steps

    def discard(self, code: Compiled) -> None:
        for pc in code.region.entries:
            if self.entries.get(pc) is code:
                del self.entries[pc]

    def run(self, code: Compiled, budget: int) -> tuple[int, int]:
        """Run from the machine's pc for at most `budget` steps. Give the reason and the chores."""
        machine, storage, console = self.machine, self.storage, self.machine.console
        room = OUTPUT_ROOM
        if console.max_output is not None:
            room = min(room, console.max_output - console.written)
        registers = [machine.height(), machine.fp, len(machine.return_addresses), room, 0]
        registers += [getattr(machine, name) for name in storage.other_registers]
        fuel = min(budget - code.region.overrun, self.slice_steps)
        machine.memory.may_collect = False
        try:
            ending = self.execute(code, code.region.entries[machine.pc].number, fuel, registers)
        finally:
            machine.memory.may_collect = True
        machine.pc, reason, fuel_left, sp, machine.fp, depth, _, chores, *others = ending
        machine.steps += fuel - fuel_left
        self.steps += fuel - fuel_left
        for array in storage.arrays:
            if array.tight:
                del getattr(machine, array.name)[sp if array.top == "sp" else depth :]
            elif array.top:
                setattr(machine, array.top, sp)
        for name, value in zip(storage.other_registers, others, strict=True):
            setattr(machine, name, value)
        headroom = self._headroom * 4 if reason == Reason.FULL else self._headroom * 3 // 4
        self._headroom = max(LEAST_HEADROOM, min(MOST_HEADROOM, headroom))
        self.deliver_output()
        return reason, chores

    def deliver_output(self) -> None:
        raise NotImplementedError

    def make_room(self, array: Array, region: Region, registers: list[int]) -> int:
        """Lengthen a stack, which compiled code cannot do. Give the size that it may use."""
        cells = getattr(self.machine, array.name)
        if array.top is None:
            return len(cells)
        top = registers[self.storage.registers.index(array.top)]
        wanted = min(max(top + self._headroom, region.needs.get(array, 0)), array.limit)
        if len(cells) < wanted:
            cells.extend([array.filler] * (wanted - len(cells)))
        return min(len(cells), array.limit)
