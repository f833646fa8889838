"""Runs regions as Python functions, on the interpreter's own lists."""

from __future__ import annotations

from tvm.jit.backends.handover import Compiled, Tier
from tvm.jit.backends.python.statements import compile_to_python
from tvm.jit.ir.nodes import Region
from tvm.jit.lowering.storage import Storage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


class PythonTier(Tier):
    step_cost = 12
    chore_cost = 40
    exit_cost = 12_000
    region_cost = 500_000
    instruction_cost = 40_000
    slice_steps = 400_000
    inlining = 40

    def __init__(self, storage: Storage) -> None:
        super().__init__(storage)
        self._printed: list[str] = []

    def translate(self, region: Region) -> object:
        return compile_to_python(region, self.storage)

    def execute(self, code: Compiled, entry: int, fuel: int, registers: list[int]) -> Sequence[int]:
        arrays: list[object] = []
        for array in self.storage.arrays:
            arrays += (
                getattr(self.machine, array.name),
                self.make_room(array, code.region, registers),
            )
        ending: Sequence[int] = code.function(
            entry, fuel, self._printed.append, *registers, *arrays
        )
        return ending

    def deliver_output(self) -> None:
        if self._printed:
            text = "".join(self._printed)
            self._printed.clear()
            self.machine.console.write(text)
