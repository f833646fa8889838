"""Handlers for drawing, the mouse, random numbers and the maze."""

from __future__ import annotations

from tvm.machines.paris.state import ParisMachine
from tvm.machines.paris.values import BRIGHTEST

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tvm.runtime.machine import Handler

# Each drawing instruction's method of `Picture`, and the line that it prints when there is none.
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


def getmouse(machine: ParisMachine, _: None) -> None:
    machine.need_room(2)
    if not machine.devices.has_screen:
        machine.devices.write("get_mouse\n")
    for coordinate in machine.console.mouse() if machine.console.mouse else (0, 0):
        machine.push(coordinate)


def set_room(machine: ParisMachine, _: None) -> None:
    machine.devices.open_maze().set(machine.fit_integer(machine.integer()))
    machine.sp -= 1


def move(machine: ParisMachine, _: None) -> None:
    machine.need_room(1)
    machine.push(int(machine.devices.open_maze().move()))


HANDLERS: dict[str, Handler] = {
    **dict.fromkeys(DRAWING, draw),
    "GETMOUSE": getmouse,
    "RANDOM": lambda m, _: m.replace(1, m.fit_integer(m.devices.random_integer(m.integer()))),
    "FRANDOM": lambda m, _: m.replace(1, m.devices.random_real(m.real())),
    "GET": lambda m, _: m.push(m.devices.open_maze().get()),
    "SET": set_room,
    "MOVE": move,
    "TURNLEFT": lambda m, _: m.devices.open_maze().turn(1),
    "TURNRIGHT": lambda m, _: m.devices.open_maze().turn(-1),
}
