"""The Paris machine's devices: text output, the picture, random numbers and the maze.

Few programs need the last three, and their modules are slow to import. So each is made, and its
module imported, when the program first uses it.
"""

from __future__ import annotations

from tvm.base.files import write_file
from tvm.base.startup import TYPE_CHECKING
from tvm.machines.paris.values import IllegalOperand, SegmentationFault
from tvm.runtime.machine import Machine

if TYPE_CHECKING:
    from collections.abc import Callable
    from random import Random

    from tvm.machines.paris.maze import Maze
    from tvm.machines.paris.picture import Picture


class Devices:
    """The devices of one run. `fit_real` rounds a real to the profile's precision."""

    def __init__(self, machine: Machine, fit_real: Callable[[float], float]) -> None:
        self.fit_real = fit_real
        self.machine = machine
        self.options = machine.options
        self.picture: Picture | None = None
        self.generator: Random | None = None  # of random numbers
        self.maze: Maze | None = None

    def write(self, text: str) -> None:
        """Print some of the program's output, unless the run is silent."""
        if not self.options.silent:
            self.machine.console.write(text)

    @property
    def has_screen(self) -> bool:
        """Whether anyone will see a picture: in a --canvas file, or in the debugger."""
        return bool(self.options.canvas or self.machine.console.mouse)

    def open_picture(self) -> Picture:
        """Return the picture, and make it first if there is none."""
        if self.picture is None:
            from tvm.machines.paris.picture import Picture

            self.picture = Picture(self.machine.memory)
        return self.picture

    def save_picture(self) -> None:
        """Write the --canvas file, if the user asked for one.

        It shows the picture as of the last REFRESH. If there was none, it shows all that was drawn.
        """
        if not self.options.canvas:
            return
        picture = self.open_picture()
        write_file(self.options.canvas, picture.png(picture.shown or picture.image))
        if picture.shown and picture.has_unshown_drawing:
            self.machine.console.warn(
                "warning: what was drawn after the last REFRESH is not shown\n"
            )

    def open_generator(self) -> Random:
        """Return the random number generator, and make it first if there is none."""
        if self.generator is None:
            from random import Random

            self.generator = Random(self.options.seed)
        return self.generator

    def random_integer(self, bound: int) -> int:
        """A random integer from 0 up to, but not including, `bound`."""
        if bound <= 0:
            raise IllegalOperand(f"RANDOM needs an int above 0, not {bound}")
        return self.open_generator().randrange(bound)

    def random_real(self, bound: float) -> float:
        """A random real from 0 up to, but not including, `bound`."""
        value = self.fit_real(self.open_generator().random() * bound)
        if value == bound:  # rounding must not reach the bound
            return 0.0
        return value

    def open_maze(self) -> Maze:
        """Return the maze, and make it first if there is none. This fails without --maze."""
        if self.maze is None:
            if not self.options.maze:
                raise SegmentationFault("there is no maze to walk in", "turn it on with --maze")
            from tvm.machines.paris.maze import Maze

            self.maze = Maze(self.options.seed or 0)
        return self.maze
