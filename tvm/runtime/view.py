"""How the debugger knows a machine: its state as panels of rows, and a way to save all of it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tvm.base.encoding import printable, shorten
from tvm.bytecode.listing import constant_text
from tvm.runtime.frames import RETURN_ADDRESS, SAVED_FP, Frames
from tvm.runtime.machine import Machine
from tvm.runtime.strings import Rope

LONGEST_VALUE = 120


@dataclass
class Row:
    label: str
    value: str
    type: str = ""
    cell: str = ""  # names the cell for `View.read`, as "panel:index"
    link: str = ""  # the cell that the value points at, or "code:address"
    is_fp: bool = False
    role: str = ""  # what the cell is there for
    group: tuple[str, str] | None = None  # the frame or block that it is in: a title and a note


@dataclass
class Panel:
    """Rows are made only when asked for, since there may be millions."""

    name: str
    title: str
    count: int
    row: Callable[[int], Row]
    index_of: Callable[[list[int]], int] = lambda path: path[0]


class View:
    """A machine's `view` module has a subclass of this, if it has more to show than a stack."""

    frames_class = Frames

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.frames = self.frames_class(machine)

    def panels(self) -> list[Panel]:
        return [self.stack_panel(), self.calls_panel(), *self.data_panels()]

    def data_panels(self) -> list[Panel]:
        pool = self.machine.program.pool

        def row(index: int) -> Row:
            value = pool[index]
            kind = "string" if isinstance(value, str) else "real"
            return Row(str(index), self.clip(constant_text(value)), kind)

        return [Panel("pool", "Constant pool", len(pool), row)]

    def read(self, cell: str) -> object:
        """Something that is equal for two states exactly if the cell holds the same in both."""
        panel, _, index = cell.partition(":")
        cells = getattr(self.machine, "globals", []) if panel == "globals" else self.machine.stack
        size = self.machine.height() if panel == "stack" else len(cells)
        return self.fingerprint(cells[int(index)]) if int(index) < size else None

    def fingerprint(self, value: Any) -> object:
        if isinstance(value, Rope):
            return str, str(value)
        return type(value), repr(value) if isinstance(value, float) else value

    def bring_into_view(self, cell: str) -> None:
        """Make sure that a panel has this cell, if it exists."""

    def link(self, value: Any) -> str:
        return ""

    def clip(self, text: str) -> str:
        return printable(shorten(text, LONGEST_VALUE))

    def value_row(self, label: str, value: Any, cell: str) -> Row:
        machine = self.machine
        return Row(
            label, self.clip(machine.show(value)), machine.type_name(value), cell, self.link(value)
        )

    def stack_panel(self) -> Panel:
        """The top comes first, so that the action stays in sight."""
        machine, height, frames = self.machine, self.machine.height(), self.frames
        has_fp = "FP" in machine.registers()

        def row(index: int) -> Row:
            address = height - 1 - index
            value, frame = machine.stack[address], frames.frame_of(address)
            made = self.value_row(str(address), value, f"stack:{address}")
            made.is_fp, made.role = has_fp and address == machine.fp, frames.role(frame, address)
            made.group = self.clip(frames.function(frame).name), f"call {frame}" if frame else ""
            if type(value) is int and made.role in (RETURN_ADDRESS, SAVED_FP):
                made.link = f"{'stack' if made.role == SAVED_FP else 'code'}:{value}"
            return made

        return Panel("stack", "Stack", height, row, lambda path: height - 1 - path[0])

    def calls_panel(self) -> Panel:
        addresses = self.machine.return_addresses

        def row(index: int) -> Row:
            frame = len(addresses) - index
            name, call = self.frames.function(frame).name, addresses[frame - 1] - 1
            return Row(str(frame), self.clip(name), f"called at @{call}", link=f"code:{call}")

        return Panel("calls", "Calls", len(addresses), row)

    # Devices, for a machine that has any

    def fix_chance(self, seed: int) -> None:
        """Make random numbers the same in a replay, even if the user gave no seed."""

    def save_devices(self) -> tuple[object, int]:
        """Their state, and its size in cells."""
        return None, 0

    def restore_devices(self, saved: Any) -> None:
        pass

    def picture(self) -> object:
        """The picture being shown: the same object for as long as it is the same picture."""
        return None

    def png(self) -> bytes:
        return b""

    def maze_walls(self) -> list[str]:
        return []

    def walker(self) -> dict[str, object] | None:
        return None
