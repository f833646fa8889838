"""How to run a program: everything that the command line can say."""

from __future__ import annotations

from tvm.base.limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

ENGINES = ("auto", "interp", "python", "native")
EDITIONS = ("tuga", "fava")  # of the course that has the S machine; the first is the default


class Options:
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
        self.engine = engine
        self.trace = trace
        self.count = count
        self.dump = dump
        self.disassemble = disassemble
        self.course = course
        self.edition = edition
        self.seed = seed
        self.maze = maze
        self.canvas = canvas
        self.silent = silent
        self.prompt = prompt
        self.dialect_notes = dialect_notes


def run_options(given: dict[str, Any]) -> Options:
    """The options for a run, from whichever of their flags a command declares."""
    limits = Limits(**{name: given[name] for name in Limits.__slots__ if name in given})
    return Options(limits, **{name: given[name] for name in vars(Options()) if name in given})
