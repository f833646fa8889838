"""Runs regions as Python functions.

They work on the interpreter's own lists, so no cell is copied on the way in or out.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING
from tvm.jit.backends.handover import Compiled, Tier
from tvm.jit.backends.python.statements import compile_to_python
from tvm.jit.ir.nodes import Array, Region
from tvm.jit.lowering.storage import Storage
from tvm.jit.policy import PYTHON
from tvm.runtime.machine import lengthen

if TYPE_CHECKING:
    from collections.abc import Sequence


class PythonTier(Tier):
    """The tier that runs generated Python. `Tier` says what each method is for."""

    speed = PYTHON
    slice_steps = 400_000
    inlining = 40

    def __init__(self, storage: Storage) -> None:
        super().__init__(storage)
        self._printed: list[str] = []

    def translate(self, region: Region) -> object:
        """Write the region as a Python function, and compile it."""
        return compile_to_python(region, self.storage)

    def lengthen(self, array: Array, count: int) -> None:
        """Add cells to one of the machine's lists."""
        lengthen(getattr(self.machine, array.name), count, array.filler)

    def execute(self, code: Compiled, entry: int, fuel: int, inputs: list[int]) -> Sequence[int]:
        """Call the generated function, with the machine's lists as its last arguments."""
        arrays = (getattr(self.machine, array.name) for array in self.storage.arrays)
        ending: Sequence[int] = code.function(entry, fuel, self._printed.append, *inputs, *arrays)
        return ending

    def deliver_output(self) -> None:
        """Pass what the function has printed to the console, in one piece."""
        if self._printed:
            text = "".join(self._printed)
            self._printed.clear()
            self.machine.console.write(text)
