"""--steps A:B prints one line for each step from A to B, on standard error.

A line has the step's number, the nearest label, the instruction, its place, and the top of the
stack after the step:

    7  loop      gload 0     sum.tasm:4  [3]
    8  loop+1    iconst 1    sum.tasm:5  [3, 1]
"""

from collections.abc import Callable
from functools import cache

from tlab.inspection.naming import Names, one_line, value_text
from tlab.inspection.observing import Observer
from tvm.runtime.machine import Machine

_CELLS_SHOWN = 3
_MAX_DIGITS = 10  # that a step's number is padded to
_LABEL_WIDTH, _INSTRUCTION_WIDTH = 12, 18


class StepWindow(Observer):
    """Prints each step once it has been taken. A step that fails has its error instead."""

    def __init__(
        self, machine: Machine, first: int, last: int, show: Callable[[list[str]], None]
    ) -> None:
        super().__init__(machine, first, last)
        self._show = show
        self._names = Names(machine.program)
        self._address = 0
        self._number_width = min(len(str(last)), _MAX_DIGITS)
        last_address = len(machine.program.code) - 1  # its line has the most digits
        self._place_width = len(self._names.place(last_address)) if last_address >= 0 else 0
        self._describe = cache(self._describe_instruction)

    def before_step(self) -> None:
        """Remember which instruction this step executes."""
        self._address = self.machine.pc

    def after_step(self) -> None:
        """Print the step's line, after any output that the step made."""
        machine = self.machine
        number = f"{machine.steps:{self._number_width}}"
        line = f"{number}  {self._describe(self._address)}  {self._top_of_stack()}"
        self._show([one_line(line)])

    def _describe_instruction(self, address: int) -> str:
        """The columns that are the same each time that an instruction runs."""
        label, distance = self._names.label_before(address)
        if label and distance:
            label += f"+{distance}"
        return (
            f"{label or '-':{_LABEL_WIDTH}}  "
            f"{self._names.instruction(address):{_INSTRUCTION_WIDTH}}  "
            f"{self._names.place(address):{self._place_width}}"
        )

    def _top_of_stack(self) -> str:
        machine = self.machine
        height = machine.height()
        top = machine.stack[max(0, height - _CELLS_SHOWN) : height]
        texts = [value_text(machine, value) for value in top]
        if height > len(top):
            texts.insert(0, "...")
        return f"[{', '.join(texts)}]"
