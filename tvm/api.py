"""Running bytecode from Python."""

from __future__ import annotations

from tvm.base.limits import Limits
from tvm.loader import load
from tvm.runner import execute, start
from tvm.runtime.console import Console, once
from tvm.runtime.options import EDITIONS, ENGINES, Options
from tvm.runtime.result import Result


def run(
    bytecode: bytes,
    *,
    input: str | bytes = b"",
    limits: Limits | None = None,
    engine: str = "auto",
    seed: int | None = None,
    maze: bool = False,
    edition: str = "tuga",
) -> Result:
    """Run `bytecode` with `input` as its standard input.

    A run-time error or a limit is an outcome of the `Result`, not an exception.
    Raises `InvalidBytecode` if the bytes are not a program, and `ValueError` for a bad `engine`
    or `edition`.
    """
    for name, given, choices in (("engine", engine, ENGINES), ("edition", edition, EDITIONS)):
        if given not in choices:
            raise ValueError(f"{name} must be one of {', '.join(choices)}, not {given!r}")
    output = bytearray()
    warnings: list[str] = []
    typed = input.encode() if isinstance(input, str) else input
    console = Console(once(typed), output.extend, warnings.append)
    options = Options(limits, engine=engine, seed=seed, maze=maze, edition=edition)
    ending = execute(start(load(bytes(bytecode)), options, console))
    if ending.outcome == "interrupted":
        raise KeyboardInterrupt
    text = output.decode()
    return Result(text, ending.outcome, ending.steps, ending.message, tuple(warnings))
