"""The T machine in the debugger."""

from typing import ClassVar

from tvm.machines.t.state import TMachine
from tvm.runtime.frames import RETURN_ADDRESS, SAVED_FP, Frames
from tvm.runtime.view import Panel, Row, View


class TFrames(Frames):
    links: ClassVar[dict[int, str]] = {0: SAVED_FP, 1: RETURN_ADDRESS}
    reserving = ("lalloc",)


class TView(View):
    machine: TMachine
    frames_class = TFrames

    def data_panels(self) -> list[Panel]:
        cells = self.machine.globals

        def row(index: int) -> Row:
            return self.value_row(str(index), cells[index], f"globals:{index}")

        return [Panel("globals", "Globals", len(cells), row), *super().data_panels()]


VIEW = TView
