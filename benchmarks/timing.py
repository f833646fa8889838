"""Times whole processes, and checks what they print."""

import os
import subprocess
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from time import perf_counter

Command = list[str | Path]

# A child starts with its parent's peak as its own, so a small process does the measuring.
_PEAK = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""
# With this set, a yardstick would pay a system call for every line.
os.environ.pop("PYTHONUNBUFFERED", None)
HERE = Path(__file__).resolve().parent


def tool(name: str, *arguments: str | Path) -> Command:
    return [Path(sysconfig.get_path("scripts"), name), *arguments]


def assembled(source: Path) -> Path:
    bytecode = Path(source.name + ".tbc")
    subprocess.run(tool("tassembler", source, "-o", bytecode, "--no-warnings"), check=True)
    return bytecode


def generated(shape: tuple[str, str], name: str = "shape.tasm") -> tuple[Path, bytes]:
    Path(name).write_text(shape[0])
    return assembled(Path(name)), shape[1].encode()


@dataclass
class Timing:
    seconds: list[float]  # the median of each command
    start: float  # that of a bare Python start


def race(
    commands: list[Command],
    expected: bytes | None,
    rounds: int = 5,
    *,
    status: int = 0,
    typed: Path | None = None,
) -> Timing:
    """The commands and a bare start take turns, so that noise falls on all alike."""
    samples: list[list[float]] = [[] for _ in commands]
    starts: list[float] = []
    for _ in range(rounds):
        for command, times in zip(commands, samples, strict=True):
            times.append(_timed(command, expected, status, typed))
        starts += (_timed([sys.executable, "-c", "pass"], b"") for _ in range(3))
    return Timing([median(times) for times in samples], median(starts))


def _timed(
    command: Command, expected: bytes | None, status: int = 0, typed: Path | None = None
) -> float:
    started = perf_counter()
    with open(typed or os.devnull, "rb") as stdin:
        done = subprocess.run(command, stdin=stdin, capture_output=True, check=False)
    seconds = perf_counter() - started
    if done.returncode != status or expected not in (None, done.stdout):
        raise SystemExit(
            f"wrong result from {command}: {done.stdout[:200]!r} {done.stderr[:500]!r}"
        )
    return seconds


def peak_mebibytes(command: Command) -> float:
    peak = int(subprocess.check_output([sys.executable, "-S", "-c", _PEAK, *command]))
    return peak / (1 << 20 if sys.platform == "darwin" else 1 << 10)


def show(name: str, result: str, target: str = "", is_met: bool = True) -> None:
    verdict = f"  [{target}: {'met' if is_met else 'MISSED'}]" if target else ""
    print(f"  {name:22} {result}{verdict}", flush=True)
