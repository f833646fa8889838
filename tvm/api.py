"""Running bytecode from Python."""

from __future__ import annotations

from tvm.base.limits import Limits
from tvm.loader import load
from tvm.runner import execute, start
from tvm.runtime.console import Console, once
from tvm.runtime.options import ENGINES, Options
from tvm.runtime.result import Result


def run(
    bytecode: bytes,
    *,
    input: str | bytes = b"",
    limits: Limits | None = None,
    engine: str = "auto",
    seed: int | None = None,
    maze: bool = False,
) -> Result:
    """Run `bytecode` with `input` as its standard input.

    A run-time error or a limit is an outcome of the `Result`, not an exception.
    Raises `InvalidBytecode` if the bytes are not a program, and `ValueError` for a bad `engine`.
    """
    if engine not in ENGINES:
        raise ValueError(f"engine must be one of {', '.join(ENGINES)}, not {engine!r}")
    output = bytearray()
    warnings: list[str] = []
    typed = input.encode() if isinstance(input, str) else input
    console = Console(once(typed), output.extend, warnings.append)
    options = Options(limits, engine=engine, seed=seed, maze=maze)
    ending = execute(start(load(bytes(bytecode)), options, console))
    if ending.outcome == "interrupted":
        raise KeyboardInterrupt
    text = output.decode()
    return Result(text, ending.outcome, ending.steps, ending.message, tuple(warnings))
