"""Shows the T machine in the debugger.

runtime/view.py does most of the work. This file adds the layout of a T frame, and a panel for the
globals.
"""

from typing import ClassVar

from tvm.machines.t.state import TMachine
from tvm.runtime.frames import RETURN_ADDRESS, SAVED_FP, Frames
from tvm.runtime.view import Panel, Row, View


class TFrames(Frames):
    """The layout of a T frame: the caller's FP is at FP+0, and the return address at FP+1."""

    links: ClassVar[dict[int, str]] = {0: SAVED_FP, 1: RETURN_ADDRESS}
    reserving = ("lalloc",)


class TView(View):
    """The debugger's panels for a T machine."""

    machine: TMachine
    frames_class = TFrames

    def data_panels(self) -> list[Panel]:
        """Show the globals, and then the constant pool."""
        cells = self.machine.globals

        def row(index: int) -> Row:
            return self.value_row(str(index), cells[index], f"globals:{index}")

        return [Panel("globals", "Globals", len(cells), row), *super().data_panels()]


VIEW = TView
