"""What the Paris machine is plugged into (screen, mouse, dice, maze)."""

from __future__ import annotations

from tvm.base.files import write_file
from tvm.machines.paris.values import IllegalOperand, SegmentationFault
from tvm.runtime.machine import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from random import Random

    from tvm.machines.paris.maze import Maze
    from tvm.machines.paris.picture import Picture


class Devices:
    """Each is made on first use, since few programs need any and all are slow to import."""

    def __init__(self, machine: Machine, fit_real: Callable[[float], float]) -> None:
        self.fit_real = fit_real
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
        value = self.fit_real(self.random().random() * bound)
        return value if value != bound else 0.0  # rounding must not reach the bound

    def open_maze(self) -> Maze:
        if self.maze is None:
            if not self.options.maze:
                raise SegmentationFault("there is no maze to walk in", "turn it on with --maze")
            from tvm.machines.paris.maze import Maze

            self.maze = Maze(self.options.seed or 0)
        return self.maze
