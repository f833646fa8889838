"""Passes the machine's state to compiled code, and takes it back. Both compiled tiers share this.

One run of compiled code is a *slice*. Before it, `Tier.run` reads the machine's *registers*: single
numbers, such as the stack's height. It makes room on the stacks, and gives the code *fuel*: a
number of steps, which the code counts down. After the slice it puts the registers back, and prints
what the code has written.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING
from tvm.jit.ir.nodes import Array, Reason, Region
from tvm.jit.lowering.storage import Storage
from tvm.jit.policy import INTERPRETER, RegionStats

if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

OUTPUT_ROOM = 1 << 20  # bytes that one slice may print
# Free cells above a stack's top at the start of a slice. It gets more each time that it runs out.
MIN_HEADROOM, MAX_HEADROOM = 16, 1 << 16


class Compiled:
    """A region, the function that a tier has made of it, and how well that has done."""

    def __init__(
        self, region: Region, function: Any, cautious: frozenset[int], stats: RegionStats
    ) -> None:
        self.region = region
        self.function = function
        self.cautious = cautious  # the addresses at which it assumes nothing; see tiers.py
        self.stats = stats
        self.rejections = 0  # times that it would not start from the machine's state


class Tier:
    """One way of running code. It keeps its compiled regions in `entries`, by entry address.

    Each back end has a subclass. A plain Tier has no code, and stands for the interpreter until
    something is compiled.
    """

    speed = INTERPRETER
    slice_steps: int  # the most fuel for one slice
    inlining: int  # how many instructions a region may copy, to inline calls

    def __init__(self, storage: Storage) -> None:
        self.storage = storage
        self.machine = storage.machine
        self.entries: dict[int, Compiled] = {}
        self._headroom = MIN_HEADROOM

    def translate(self, region: Region) -> Any:
        """Compile a region. The result is what `execute` finds in `code.function`."""
        raise NotImplementedError

    def execute(self, code: Compiled, entry: int, fuel: int, inputs: list[int]) -> Sequence[int]:
        """Run the code from the basic block numbered `entry`, until it exits.

        `inputs` are the registers and then the arrays' sizes. The result is the pc, the reason for
        the exit, the fuel that is left, and then the registers.
        """
        raise NotImplementedError

    def discard(self, code: Compiled) -> None:
        """Stop using this code."""
        for pc in code.region.entries:
            if self.entries.get(pc) is code:
                del self.entries[pc]

    def run(self, code: Compiled, budget: int) -> tuple[int, int]:
        """Run one slice from the machine's pc, of at most `budget` steps.

        Give the reason for the exit, and the overhead that the code has counted.
        """
        machine, storage, console = self.machine, self.storage, self.machine.console
        meter = machine.memory
        if meter.is_overestimated:  # the count of used memory includes garbage
            machine.collect()

        # The registers, in the order of `storage.registers`.
        output_room = OUTPUT_ROOM
        if console.max_output is not None:
            output_room = min(output_room, console.max_output - console.written)
        # The code gets half of the free memory. The rest is for long strings, which Python makes.
        memory_room = min(meter.room // 2, 1 << 40)
        depth = len(machine.return_addresses)
        stack_height, overhead = machine.height(), 0
        values = [stack_height, machine.fp, depth, output_room, overhead, memory_room]
        values += console.keyboard.position, *storage.read_registers()
        registers = dict(zip(storage.registers, values, strict=True))

        # The code tests its fuel only at some places, so it may go `overrun` steps too far.
        fuel = min(budget - code.region.overrun, self.slice_steps)
        meter.used += memory_room  # reserved for the code, until it exits
        meter.may_collect = False
        try:
            values += [self._make_room(array, code.region, registers) for array in storage.arrays]
            ending = self.execute(code, code.region.entries[machine.pc].number, fuel, values)
            machine.pc, reason, fuel_left, *values = ending
            registers = dict(zip(storage.registers, values, strict=True))
        finally:
            meter.used -= memory_room
            meter.may_collect = True
            # For a stack, `top` names the register that has its height. If the stack is `tight`,
            # the interpreter has no such register, and wants the list cut to that height.
            for array in storage.arrays:
                if array.top and array.tight:
                    del getattr(machine, array.name)[registers[array.top] :]
                elif array.top:
                    setattr(machine, array.top, registers[array.top])

        machine.steps += fuel - fuel_left
        machine.fp = registers["fp"]
        console.keyboard.position = registers["input"]
        storage.write_registers(registers, memory_room - registers["memory_room"])
        headroom = self._headroom * 4 if reason == Reason.STACK_FULL else self._headroom * 7 // 8
        self._headroom = max(MIN_HEADROOM, min(MAX_HEADROOM, headroom))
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
        """Add `count` cells to the end of an array."""
        raise NotImplementedError

    def deliver_output(self) -> None:
        """Pass what the last slice printed to the console."""
        raise NotImplementedError

    def collect_if_needed(self) -> None:
        """Collect garbage if this tier needs that.

        It is called only between two slices, when all the live values are in the machine's arrays.
        """

    def take_transfer_cost(self) -> float:
        """The time spent copying data between this tier and Python, since this was last called."""
        return 0
