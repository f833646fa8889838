"""What the debugger shows of a machine.

The debugger knows no machine. It asks a `View` for panels, such as "Stack" and "Globals", and draws
the rows of each. Every machine has a subclass of `View` in its view.py.

A cell is named by its panel and its index, such as "stack:3". With such names, the debugger follows
a pointer, and finds the cells that a step has changed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tvm.base.encoding import printable, shorten
from tvm.bytecode.listing import constant_text
from tvm.runtime.frames import RETURN_ADDRESS, SAVED_FP, Frames
from tvm.runtime.machine import Machine
from tvm.runtime.strings import Rope

LONGEST_VALUE = 120  # characters that are shown


@dataclass
class Row:
    """One line of a panel. It usually shows one cell."""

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
    """A titled list of `count` rows. Each is made only when needed, since there may be millions."""

    name: str
    title: str
    count: int
    row: Callable[[int], Row]  # makes the row at an index
    # Finds the index of a cell's row, from the numbers in the cell's name: [3] for "stack:3".
    index_of: Callable[[list[int]], int] = lambda path: path[0]


class View:
    """Shows a machine's stack, calls and constant pool. A subclass adds its other data."""

    frames_class = Frames

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.frames = self.frames_class(machine)

    def panels(self) -> list[Panel]:
        """Return all the panels, for the machine's present state."""
        return [self.stack_panel(), self.calls_panel(), *self.data_panels()]

    def data_panels(self) -> list[Panel]:
        """Return the panels that follow the stack and the calls."""
        pool = self.machine.program.pool

        def row(index: int) -> Row:
            value = pool[index]
            kind = "string" if isinstance(value, str) else "real"
            return Row(str(index), self.clip(constant_text(value)), kind)

        return [Panel("pool", "Constant pool", len(pool), row)]

    def read(self, cell: str) -> object:
        """Return the fingerprint of the value in a named cell, or None if there is no such cell."""
        panel, _, index = cell.partition(":")
        cells = getattr(self.machine, "globals", []) if panel == "globals" else self.machine.stack
        size = self.machine.height() if panel == "stack" else len(cells)
        if int(index) >= size:
            return None
        return self.fingerprint(cells[int(index)])

    def fingerprint(self, value: Any) -> object:
        """Return something that is equal for two values exactly if they are the same value.

        Python's `==` will not do: it says that 1 equals True, and that NaN differs from itself.
        """
        if isinstance(value, Rope):
            return str, str(value)
        if isinstance(value, float):
            return type(value), repr(value)
        return type(value), value

    def bring_into_view(self, cell: str) -> None:
        """Make sure that a panel has this cell, if it exists."""

    def link(self, value: Any) -> str:
        """Return the name of the cell that a value points at, or "" if it is not a pointer."""
        return ""

    def clip(self, text: str) -> str:
        """Make text short enough and safe enough for a row."""
        return printable(shorten(text, LONGEST_VALUE))

    def value_row(self, label: str, value: Any, cell: str) -> Row:
        """Make the row for a cell that holds `value`."""
        machine = self.machine
        return Row(
            label, self.clip(machine.show(value)), machine.type_name(value), cell, self.link(value)
        )

    def stack_panel(self) -> Panel:
        """Make the panel of the stack. The top comes first, because that is where things change."""
        machine, frames = self.machine, self.frames
        height = machine.height()
        has_fp = "FP" in machine.registers()

        def make_row(index: int) -> Row:
            address = height - 1 - index
            value = machine.stack[address]
            frame = frames.frame_of(address)
            row = self.value_row(str(address), value, f"stack:{address}")
            row.is_fp = has_fp and address == machine.fp
            row.role = frames.role(frame, address)
            note = f"call {frame}" if frame else ""
            row.group = (self.clip(frames.function(frame).name), note)
            if type(value) is int:
                if row.role == SAVED_FP:
                    row.link = f"stack:{value}"
                elif row.role == RETURN_ADDRESS:
                    row.link = f"code:{value}"
            return row

        return Panel("stack", "Stack", height, make_row, lambda path: height - 1 - path[0])

    def calls_panel(self) -> Panel:
        """Make the panel of the calls that have not yet returned, innermost first."""
        addresses = self.machine.return_addresses

        def row(index: int) -> Row:
            frame = len(addresses) - index
            name, call = self.frames.function(frame).name, addresses[frame - 1] - 1
            return Row(str(frame), self.clip(name), f"called at @{call}", link=f"code:{call}")

        return Panel("calls", "Calls", len(addresses), row)

    # Devices: random numbers, a drawing and a maze. A machine that has them overrides these.

    def fix_chance(self, seed: int) -> None:
        """Seed the random numbers, if the user did not, so that a replay gets the same ones."""

    def save_devices(self) -> tuple[object, int]:
        """Return a copy of the devices' state, and the size of that copy in cells."""
        return None, 0

    def restore_devices(self, saved: Any) -> None:
        """Put the devices back in a state that `save_devices` returned."""

    def picture(self) -> object:
        """Return the current drawing. It is the same object until the drawing changes."""
        return None

    def needs_refresh(self) -> bool:
        """Return whether the program has drawn something, but has not yet asked to show it."""
        return False

    def png(self) -> bytes:
        """Return the current drawing as a PNG file."""
        return b""

    def maze_walls(self) -> list[str]:
        """Return the walls of the maze, for the debugger to draw."""
        return []

    def walker(self) -> dict[str, object] | None:
        """Return the state of the figure that walks in the maze, or None if there is no maze."""
        return None
