"""What the debugger shows of the AtomC machine: its frames, and a panel of its globals.

The debugger names a cell by its panel and its index, as in "globals:2". An address is shown as a
link to the cell that it points at.
"""

from typing import Any, ClassVar

from tvm.machines.atomc.state import AtomcMachine
from tvm.machines.atomc.values import GlobalAddress, ReturnAddress, SavedFp, StackAddress
from tvm.runtime.frames import RETURN_ADDRESS, SAVED_FP, Frames
from tvm.runtime.view import Panel, Row, View

# The panel that each type of address points into.
_POINTS_INTO = {
    GlobalAddress: "globals",
    ReturnAddress: "code",
    SavedFp: "stack",
    StackAddress: "stack",
}


class AtomcFrames(Frames):
    """The layout of a frame: arguments, the return address, the caller's FP, then the locals."""

    links: ClassVar[dict[int, str]] = {-1: RETURN_ADDRESS, 0: SAVED_FP}
    reserving = ("ENTER",)

    def fp(self, frame: int) -> int:
        """A frame's FP. Between a CALL and its ENTER, this is where FP is about to be."""
        fp = super().fp(frame)
        saved_fps = self.machine.saved_fps
        is_innermost_call = frame > 0 and frame == len(saved_fps)
        if is_innermost_call and fp == saved_fps[-1]:  # FP is still the caller's
            return self.machine.height()
        return fp


class AtomcView(View):
    """The debugger's view of one AtomC machine."""

    machine: AtomcMachine
    frames_class = AtomcFrames

    def link(self, value: Any) -> str:
        """The name of the cell that a value points at, or "" if it is not an address."""
        if type(value) not in _POINTS_INTO:
            return ""
        return f"{_POINTS_INTO[type(value)]}:{value}"

    def data_panels(self) -> list[Panel]:
        """The panel of globals, then the usual ones."""
        pool = self.machine.program.pool
        addresses = [address for address, name in enumerate(pool) if isinstance(name, str)]

        def make_row(index: int) -> Row:
            address = addresses[index]
            name = self.clip(str(pool[address]))
            cell = f"globals:{address}"
            value = self.machine.globals[address]
            if value is None:
                return Row(name, "0", "never stored", cell)
            return self.value_row(name, value, cell)

        def index_of(path: list[int]) -> int:
            return addresses.index(path[0])

        globals_panel = Panel("globals", "Globals", len(addresses), make_row, index_of)
        return [globals_panel, *super().data_panels()]


VIEW = AtomcView
