"""Runs bytecode from Python, with the input and the output in memory.

    result = tvm.run(bytecode, input="42", limits=tvm.Limits(max_steps=1000))
    print(result.outcome, result.output)

The steps are those of the `tvm` command (cli/running.py): load, start and execute.
"""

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
    _check_choice("engine", engine, ENGINES)
    _check_choice("edition", edition, EDITIONS)

    output = bytearray()
    warnings: list[str] = []
    input_bytes = input.encode() if isinstance(input, str) else input
    console = Console(once(input_bytes), output.extend, warnings.append)
    options = Options(limits, engine=engine, seed=seed, maze=maze, edition=edition)

    program = load(bytes(bytecode))
    result = execute(start(program, options, console))
    if result.outcome == "interrupted":
        raise KeyboardInterrupt
    return Result(output.decode(), result.outcome, result.steps, result.message, tuple(warnings))


def _check_choice(name: str, given: str, choices: tuple[str, ...]) -> None:
    if given not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {given!r}")
