"""What the Paris machine is plugged into (screen, mouse, dice, maze), and their handlers."""

from __future__ import annotations

from tvm.base.files import write_file
from tvm.machines.paris.values import IllegalOperand, SegmentationFault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from random import Random

    from tvm.machines.paris.maze import Maze
    from tvm.machines.paris.picture import Picture
    from tvm.machines.paris.state import ParisMachine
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


class Devices:
    """Each is made on first use, since few programs need any and all are slow to import."""

    def __init__(self, machine: ParisMachine) -> None:
        self.machine = machine
        self.options = machine.options
        self.picture: Picture | None = None
        self.dice: Random | None = None
        self.maze: Maze | None = None

    def write(self, text: str) -> None:
        if not self.options.silent:
            self.machine.console.write(text)

    @property
    def has_screen(self) -> bool:
        return bool(self.options.canvas or self.machine.console.mouse)

    def open_picture(self) -> Picture:
        if self.picture is None:
            from tvm.machines.paris.picture import Picture

            self.picture = Picture(self.machine.memory)
        return self.picture

    def save_picture(self) -> None:
        if not self.options.canvas:
            return
        picture = self.open_picture()
        write_file(self.options.canvas, picture.png(picture.shown or picture.image))
        if picture.shown and picture.has_unshown_drawing:
            self.machine.console.warn(
                "warning: what was drawn after the last REFRESH is not shown\n"
            )

    def random(self) -> Random:
        if self.dice is None:
            from random import Random

            self.dice = Random(self.options.seed)
        return self.dice

    def random_integer(self, bound: int) -> int:
        if bound <= 0:
            raise IllegalOperand(f"RANDOM needs an int above 0, not {bound}")
        return self.random().randrange(bound)

    def random_real(self, bound: float) -> float:
        value = self.machine.fit_real(self.random().random() * bound)
        return value if value != bound else 0.0  # rounding must not reach the bound

    def open_maze(self) -> Maze:
        if self.maze is None:
            if not self.options.maze:
                raise SegmentationFault("there is no maze to walk in", "turn it on with --maze")
            from tvm.machines.paris.maze import Maze

            self.maze = Maze(self.options.seed or 0)
        return self.maze


def draw(machine: ParisMachine, _: None) -> None:
    op, devices = machine.current_op, machine.devices
    method, line = DRAWING[op.name]
    operands = [machine.integer(depth) for depth in reversed(range(len(op.takes)))]
    if not devices.has_screen:
        devices.write(line.format(*operands))
    elif not machine.options.silent:
        getattr(devices.open_picture(), method)(*operands)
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
