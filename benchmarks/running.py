"""How fast programs run, against other ways of running them."""

import shutil
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks import shapes
from benchmarks.timing import HERE, Command, assembled, generated, peak_mebibytes, race, show, tool

PROGRAMS = HERE / "programs"
IN_C = ("primes.tasm", "primos.mvd", "mandelbrot.tasm", "fib.tasm", "fibonacci.vm", "sieve.vm")
OTHERS = (
    "series.tasm",
    "integral.tasm",
    "ackermann.tasm",
    "knapsack.vm",
    "queens.vm",
    "report.tasm",
    "roman.tasm",
    "roman.vm",
    "palindromes.vm",
    "lights.tasm",
    "cells.vm",
    "tally.vm",
    "tally.atomc",
    "tally.mvd",
)
MIN_LUAJIT_SECONDS = 0.05  # a shorter run would only compare start-up times
ENGINES = ("auto", "interp", "python", "native")


def start_up() -> None:
    for example in ("t/examples/squares.tasm", "paris/examples/list.vm"):
        source = Path(shutil.copy(HERE.parent / "inputs" / example, "."))
        run, assemble = tool("tvm", assembled(source)), tool("tassembler", source)
        limits = "--timeout", "5", "--max-steps=1000000"
        commands = {
            f"tvm {source.suffix}": (run, 2.5),
            "  with limits": ([*run, *limits], 2.5),
            f"tassembler {source.suffix}": (assemble, 6),
            "  with -o": ([*assemble, "-o", "p.tbc"], 6),
        }
        # A shared core's speed comes and goes, so each round is held against its own starts.
        rounds = [race([command for command, _ in commands.values()], None, 1) for _ in range(61)]
        start = median(timing.start for timing in rounds)
        for index, (name, (_, most)) in enumerate(commands.items()):
            starts = median(timing.seconds[index] / timing.start for timing in rounds)
            show(name, f"{starts:.1f} starts of {start * 1000:.1f} ms", str(most), starts <= most)
        peak = peak_mebibytes(run)
        show("tvm's memory", f"{peak:.0f} MiB", "20", peak <= 20)


def programs() -> None:
    """Each must print what its Python version does."""
    subprocess.run(["cc", "-O2", "-fwrapv", HERE / "yardstick.c", "-o", "yardstick"], check=True)
    numbers, against_luajit = Path("numbers"), []
    numbers.write_text("".join(f"{n}\n" for n in range(1, 1_000_001)))
    for name in (*IN_C, *OTHERS):
        stem = Path(name).stem.replace("primos", "primes")
        python: Command = [sys.executable, HERE / "python" / f"{stem}.py"]
        rivals: dict[str, Command] = {"CPython": python}
        if shutil.which("luajit"):
            rivals["LuaJIT"] = ["luajit", HERE / "lua" / f"{stem}.lua"]
        if name in IN_C:
            rivals["C"] = ["./yardstick", stem]
        run, typed = tool("tvm", assembled(PROGRAMS / name)), numbers.read_bytes()
        expected = subprocess.check_output(run, input=typed)
        # CPython takes seconds, and one run shows it well enough.
        slow = race([rivals.pop("CPython")], expected, 1, typed=numbers).seconds
        ours, *quick = race([run, *rivals.values()], expected, 7, typed=numbers).seconds
        ratios = {
            rival: ours / s for rival, s in zip(["CPython", *rivals], slow + quick, strict=True)
        }
        if "LuaJIT" in ratios and quick[0] >= MIN_LUAJIT_SECONDS:
            against_luajit.append(ratios["LuaJIT"])
        result = f"{ours:.3f} s = " + ", ".join(f"{x:.2f} x {rival}" for rival, x in ratios.items())
        show(name, result, "0.5 x CPython", ratios["CPython"] <= 0.5)
    if against_luajit:
        mean, worst = geometric_mean(against_luajit), max(against_luajit)
        show(f"geometric mean of {len(against_luajit)}", f"{mean:.2f} x LuaJIT", "1", mean <= 1)
        show("the worst of them", f"{worst:.2f} x LuaJIT", "2", worst <= 2)


def getting_to_native() -> None:
    """A million steps take no time in native code, so all of the difference is getting there."""
    short, long = (generated(shapes.sum_of_squares(n), f"{n}.tasm")[0] for n in (100, 10**6))
    timing = race([tool("tvm", short), tool("tvm", long)], None, 21)
    small, native = (seconds / timing.start for seconds in timing.seconds)
    result = f"{native:.1f} starts ({timing.seconds[1]:.3f} s), against {small:.1f} for a hundred"
    show("a million steps", result)


def interpreter() -> None:
    bytecode, expected = generated(shapes.counting(1_000_000))
    commands: list[Command] = [
        tool("tvm", bytecode, "--engine", "interp"),
        [sys.executable, HERE / "python/dispatch.py"],
    ]
    ours, bare = race(commands, expected, 9).seconds
    show(
        "8 million steps",
        f"{ours:.2f} s = {ours / bare:.2f} x dispatch.py",
        "1.5",
        ours <= 1.5 * bare,
    )


def other_shapes() -> None:
    for name in ("sort.vm", "matrix.vm", "tak.atomc"):
        source = PROGRAMS / name
        _show_rate(name, assembled(source), source.with_suffix(".out").read_bytes())
    _show_rate("a million lines", *generated(shapes.many_lines(1_000_000)))


def _show_rate(name: str, bytecode: Path, expected: bytes) -> None:
    counted = subprocess.run(tool("tvm", bytecode, "--count"), capture_output=True, check=True)
    steps = int(counted.stderr.split()[-2])
    timing = race([tool("tvm", bytecode)], expected)
    seconds = timing.seconds[0]
    rate = f"{steps / seconds / 1e6:.0f} million steps a second"
    show(name, f"{seconds:.3f} s = {seconds / timing.start:.0f} starts; {rate}")


def sweep() -> None:
    for exponent in range(3, 10):
        _compare_engines(f"1e{exponent} steps", shapes.sum_of_squares(10**exponent), 10**exponent)
    for rounds in (20, 200, 2000, 20_000):
        _compare_engines(f"lukewarm x {rounds}", shapes.lukewarm(rounds), rounds * 4000)


def _compare_engines(name: str, shape: shapes.Shape, steps: int) -> None:
    bytecode, expected = generated(shape)
    hopeless = {"interp": steps > 10**7, "python": steps > 10**8}
    engines = [engine for engine in ENGINES if not hopeless.get(engine)]
    commands = [tool("tvm", bytecode, "--engine", engine) for engine in engines]
    seconds = dict(
        zip(engines, race(commands, expected, 9 if steps < 10**7 else 3).seconds, strict=True)
    )
    auto = seconds.pop("auto")
    best = min(seconds, key=seconds.__getitem__)
    result = f"{auto:.3f} s = {auto / seconds[best]:.2f} x {best}"
    over_interpreter = auto / seconds.get("interp", auto * 100)
    if "interp" in seconds and best != "interp":
        result += f", {over_interpreter:.2f} x interp"
    show(
        name,
        result,
        "1.5 x best, 1.1 x interp",
        auto <= 1.5 * seconds[best] and over_interpreter <= 1.1,
    )
