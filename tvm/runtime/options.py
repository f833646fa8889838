"""How to run a program: everything that a command line can say about a run.

Each option has the name of its flag, so `--trace` sets `Options.trace`. docs/commands.md describes
the flags.
"""

from __future__ import annotations

from tvm.base.limits import Limits
from tvm.base.startup import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any

ENGINES = ("auto", "interp", "python", "native")
# The editions of the course that uses the S machine. The first is the default.
EDITIONS = ("tuga", "fava")


class Options:
    """The options of one run."""

    def __init__(
        self,
        limits: Limits | None = None,
        *,
        engine: str = "auto",
        trace: bool = False,
        count: bool = False,
        dump: bool = False,
        disassemble: bool = False,
        course: bool = False,
        edition: str | None = None,
        seed: int | None = None,
        maze: bool = False,
        canvas: str | None = None,
        silent: bool = False,
        prompt: bool = False,
        dialect_notes: bool = True,
    ) -> None:
        self.limits = limits or Limits()
        self.engine = engine  # one of ENGINES
        self.trace = trace  # print the state before every step
        self.count = count  # print the number of steps at the end
        self.dump = dump  # print the state at the end
        self.disassemble = disassemble  # print the program instead of running it
        self.course = course  # print messages as the course's own tools do
        self.edition = edition  # one of EDITIONS, or None for the default

        # Only the Paris machine uses the rest.
        self.seed = seed  # of the random numbers and the maze
        self.maze = maze  # turn the maze on
        self.canvas = canvas  # the file in which to save the drawing
        self.silent = silent  # do not print or draw
        self.prompt = prompt  # print a prompt in the output before each read
        self.dialect_notes = dialect_notes  # warn where a guessed profile affects the result


def run_options(given: dict[str, Any]) -> Options:
    """Make the options of a run from a command's flags, which are given by name.

    A name that is missing gets its default. A name that is not about running is ignored.
    """
    limits = {name: given[name] for name in Limits.__slots__ if name in given}
    others = {name: given[name] for name in vars(Options()) if name in given}
    return Options(Limits(**limits), **others)
