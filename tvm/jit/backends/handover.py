"""What the compiled tiers have in common: their code by entry point, and the hand-over."""

from __future__ import annotations

from tvm.jit.ir.nodes import Array, Reason, Region
from tvm.jit.lowering.storage import Storage
from tvm.jit.policy import INTERPRETER, RegionStats

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

OUTPUT_ROOM = 1 << 20
LEAST_HEADROOM, MOST_HEADROOM = 16, 1 << 16


class Compiled:
    """A region in one tier's form."""

    def __init__(
        self, region: Region, function: Any, cautious: frozenset[int], stats: RegionStats
    ) -> None:
        self.region = region
        self.function = function
        self.cautious = cautious  # the blocks that were compiled without speculation
        self.stats = stats
        self.rejections = 0  # times that it would not start from the machine's state


class Tier:
    """By itself it has no code, and stands for the interpreter until something is compiled."""

    speed = INTERPRETER
    slice_steps: int
    inlining: int  # instructions that a region may hold twice

    def __init__(self, storage: Storage) -> None:
        self.storage = storage
        self.machine = storage.machine
        self.entries: dict[int, Compiled] = {}
        self._headroom = LEAST_HEADROOM

    def translate(self, region: Region) -> Any:
        raise NotImplementedError

    def execute(self, code: Compiled, entry: int, fuel: int, inputs: list[int]) -> Sequence[int]:
        """Takes the registers and sizes. Gives the pc, the reason, the fuel and the registers."""
        raise NotImplementedError

    def discard(self, code: Compiled) -> None:
        for pc in code.region.entries:
            if self.entries.get(pc) is code:
                del self.entries[pc]

    def run(self, code: Compiled, budget: int) -> tuple[int, int]:
        """Run from the machine's pc for at most `budget` steps. Give the reason and the overhead."""
        machine, storage, console = self.machine, self.storage, self.machine.console
        meter = machine.memory
        if meter.is_overestimated:
            machine.collect()
        output_room = OUTPUT_ROOM
        if console.max_output is not None:
            output_room = min(output_room, console.max_output - console.written)
        memory_room = min(meter.room // 2, 1 << 40)  # the other half is for long strings
        values = [machine.height(), machine.fp, len(machine.return_addresses), room, 0, memory_room]
        values += console.keyboard.position, *storage.read_registers()
        registers = dict(zip(storage.registers, values, strict=True))
        fuel = min(budget - code.region.overrun, self.slice_steps)
        meter.used, meter.may_collect = meter.used + memory_room, False
        try:
            values += [self._make_room(array, code.region, registers) for array in storage.arrays]
            ending = self.execute(code, code.region.entries[machine.pc].number, fuel, values)
            machine.pc, reason, fuel_left, *values = ending
            registers = dict(zip(storage.registers, values, strict=True))
        finally:
            meter.used, meter.may_collect = meter.used - memory_room, True
            for array in storage.arrays:
                if array.top and array.tight:
                    del getattr(machine, array.name)[registers[array.top] :]
                elif array.top:
                    setattr(machine, array.top, registers[array.top])
        machine.steps += fuel - fuel_left
        machine.fp, console.keyboard.position = registers["fp"], registers["input"]
        storage.write_registers(registers, memory_room - registers["memory_room"])
        headroom = self._headroom * 4 if reason == Reason.STACK_FULL else self._headroom * 7 // 8
        self._headroom = max(LEAST_HEADROOM, min(MOST_HEADROOM, headroom))
        self.deliver_output()
        return reason, registers["overhead"]

    def _make_room(self, array: Array, region: Region, registers: dict[str, int]) -> int:
        """Lengthen a stack, which compiled code cannot do. Give the size that it may use."""
        size = len(getattr(self.machine, array.name))
        if array.top is None:
            return size
        wanted = max(registers[array.top] + self._headroom, region.needs.get(array, 0))
        if size < min(wanted, array.limit):
            self.lengthen(array, min(wanted, array.limit) - size)
        return min(max(size, wanted), array.limit)

    def lengthen(self, array: Array, count: int) -> None:
        raise NotImplementedError

    def deliver_output(self) -> None:
        raise NotImplementedError

    def collect_if_needed(self) -> None:
        """Called between slices, compiled or not, when every value is in a cell."""

    def take_transfer_cost(self) -> float:
        """What it has cost, since this was last asked, to keep the state in this tier."""
        return 0
