"""Handlers for drawing, the mouse, random numbers and the maze.

These handlers only move operands and results. The devices are in ../devices.py.

A run has a screen if it has --canvas, or is in the debugger. Without a screen, a drawing
instruction prints a line of text instead, such as `DrawLine 1,2 -> 3,4`.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING
from tvm.machines.paris.state import ParisMachine
from tvm.machines.paris.values import BRIGHTEST

if TYPE_CHECKING:
    from tvm.runtime.machine import Handler

# For each drawing instruction: its method of `Picture`, and the line to print without a screen.
DRAWING = {
    "OPENDRAWINGAREA": ("open", "OpenDrawingArea {},{}\n"),
    "CLEARDRAWINGAREA": ("clear", "ClearDrawingArea\n"),
    "SETCOLOR": ("set_colour", "SetColor {},{},{}\n"),
    "DRAWPOINT": ("point", "DrawPoint {},{}\n"),
    "DRAWLINE": ("line", "DrawLine {},{} -> {},{}\n"),
    "DRAWCIRCLE": ("circle", "DrawCircle {},{} ; {}\n"),
    "DRAWRECT": ("outline", "DrawRect {},{},{},{}\n"),
    "FILLRECT": ("fill", "FillRect {},{},{},{}\n"),
    "REFRESH": ("refresh", ""),
}


def draw(machine: ParisMachine, _: None) -> None:
    """Execute any of the drawing instructions. Their operands are all ints."""
    op, devices = machine.current_op, machine.devices
    method, line = DRAWING[op.name]
    operands = [machine.integer(depth) for depth in reversed(range(len(op.takes)))]
    if not devices.has_screen:
        devices.write(line.format(*operands))
    elif not machine.options.silent:
        getattr(devices.open_picture(), method)(*operands)
    if op.name == "SETCOLOR" and not all(0 <= channel <= BRIGHTEST for channel in operands):
        machine.warn_once("colour", f"colours go from 0 to {BRIGHTEST}; the nearest is used")
    machine.sp -= len(operands)


def get_mouse(machine: ParisMachine, _: None) -> None:
    """Push the mouse's x and y. Only the debugger has a mouse; elsewhere both are 0."""
    machine.need_room(2)
    if not machine.devices.has_screen:
        machine.devices.write("get_mouse\n")
    x, y = machine.console.mouse() if machine.console.mouse else (0, 0)
    machine.push(x)
    machine.push(y)


def random_integer(machine: ParisMachine, _: None) -> None:
    value = machine.devices.random_integer(machine.integer())
    machine.replace(1, machine.fit_integer(value))


def random_real(machine: ParisMachine, _: None) -> None:
    machine.replace(1, machine.devices.random_real(machine.real()))


def get_room_number(machine: ParisMachine, _: None) -> None:
    """Push the number that is stored in the walker's room."""
    machine.push(machine.devices.open_maze().get())


def set_room_number(machine: ParisMachine, _: None) -> None:
    """Pop an int, and store it in the walker's room."""
    machine.devices.open_maze().set(machine.fit_integer(machine.integer()))
    machine.sp -= 1


def move(machine: ParisMachine, _: None) -> None:
    """Step forward in the maze and push 1, or push 0 if there is a wall."""
    machine.need_room(1)  # first, so that a full stack leaves the walker where it is
    machine.push(int(machine.devices.open_maze().move()))


def turn_left(machine: ParisMachine, _: None) -> None:
    machine.devices.open_maze().turn(1)


def turn_right(machine: ParisMachine, _: None) -> None:
    machine.devices.open_maze().turn(-1)


HANDLERS: dict[str, Handler] = {
    **dict.fromkeys(DRAWING, draw),
    "GETMOUSE": get_mouse,
    "RANDOM": random_integer,
    "FRANDOM": random_real,
    "GET": get_room_number,
    "SET": set_room_number,
    "MOVE": move,
    "TURNLEFT": turn_left,
    "TURNRIGHT": turn_right,
}
