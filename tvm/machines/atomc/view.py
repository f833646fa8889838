"""The AtomC machine in the debugger."""

from typing import Any, ClassVar

from tvm.machines.atomc.state import AtomcMachine
from tvm.machines.atomc.values import GlobalAddress, ReturnAddress, SavedFp, StackAddress
from tvm.runtime.frames import RETURN_ADDRESS, SAVED_FP, Frames
from tvm.runtime.view import Panel, Row, View

_POINTS_INTO = {
    GlobalAddress: "globals",
    ReturnAddress: "code",
    SavedFp: "stack",
    StackAddress: "stack",
}


class AtomcFrames(Frames):
    links: ClassVar[dict[int, str]] = {-1: RETURN_ADDRESS, 0: SAVED_FP}
    reserving = ("ENTER",)

    def fp(self, frame: int) -> int:
        """Between a CALL and its ENTER, this is where FP is about to be."""
        fp, saved = super().fp(frame), self.machine.saved_fps
        return self.machine.height() if 0 < frame == len(saved) and fp == saved[-1] else fp


class AtomcView(View):
    machine: AtomcMachine
    frames_class = AtomcFrames

    def link(self, value: Any) -> str:
        return f"{_POINTS_INTO[type(value)]}:{value}" if type(value) in _POINTS_INTO else ""

    def data_panels(self) -> list[Panel]:
        pool = self.machine.program.pool
        addresses = [address for address, name in enumerate(pool) if isinstance(name, str)]

        def row(index: int) -> Row:
            address = addresses[index]
            name, cell = self.clip(str(pool[address])), f"globals:{address}"
            if (value := self.machine.globals[address]) is None:
                return Row(name, "0", "never stored", cell)
            return self.value_row(name, value, cell)

        count = len(addresses)
        named = Panel("globals", "Globals", count, row, lambda path: addresses.index(path[0]))
        return [named, *super().data_panels()]


VIEW = AtomcView
