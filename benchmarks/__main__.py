"""Runs the sections named on the command line, or all of them."""

import os
import shutil
import subprocess
import sys
import tempfile
from hashlib import sha256
from pathlib import Path

from benchmarks import shapes
from benchmarks.grading import grader, whole_class
from benchmarks.timing import Command, peak_mebibytes, race, show, tool

HERE = Path(__file__).resolve().parent
PROGRAMS = HERE / "programs"
ALLOWANCE = 12  # bare starts, on top of each ratio
TIMES_C = {
    "primes.tasm": 3,
    "mandelbrot.tasm": 3,
    "fib.tasm": 10,
    "sieve.vm": 3,
    "fibonacci.vm": 10,
    "primos.mvd": 3,
}
ENGINES = ("auto", "interp", "python", "native")


def assembled(source: Path) -> Path:
    bytecode = Path(source.stem + ".tbc")
    subprocess.run(tool("tassembler", source, "-o", bytecode), check=True)
    return bytecode


def generated(shape: shapes.Shape) -> tuple[Path, bytes]:
    Path("shape.tasm").write_text(shape[0])
    return assembled(Path("shape.tasm")), shape[1].encode()


def start_up() -> None:
    for example in ("t/examples/squares.tasm", "paris/examples/list.vm"):
        source = Path(shutil.copy(HERE.parent / "inputs" / example, "."))
        run = tool("tvm", assembled(source))
        timing = race([run, tool("tassembler", source)], None, 21)
        running, assembling = (seconds / timing.start for seconds in timing.seconds)
        peak = peak_mebibytes(run)
        show(
            f"tvm {source.suffix}",
            f"{running:.1f} starts, {peak:.0f} MiB",
            "2.5, 20 MiB",
            running <= 2.5 and peak <= 20,
        )
        show(
            f"tassembler {source.suffix}",
            f"{assembling:.1f} starts of {timing.start * 1000:.1f} ms",
            "9",
            assembling <= 9,
        )


def numeric() -> None:
    subprocess.run(["cc", "-O2", "-fwrapv", HERE / "yardstick.c", "-o", "yardstick"], check=True)
    for name, times in TIMES_C.items():
        source = PROGRAMS / name
        script = HERE / "lua" / f"{source.stem}.lua"
        luas = [lua for lua in ("luajit", "lua5.4") if shutil.which(lua) and script.exists()]
        commands: list[Command] = [tool("tvm", assembled(source)), ["./yardstick", source.stem]]
        for lua in luas:
            commands.append([lua, script])
        timing = race(commands, source.with_suffix(".out").read_bytes())
        ours, c, *others = timing.seconds
        net = (ours - ALLOWANCE * timing.start) / c
        rivals = "".join(
            f", {lua} {seconds:.3f}" for lua, seconds in zip(luas, others, strict=True)
        )
        result = f"{ours:.3f} s = {net:.1f} x C + {ALLOWANCE} starts (C {c:.3f}{rivals})"
        show(name, result, f"{times} x C", net <= times)
    peak = peak_mebibytes(tool("tvm", "sieve.tbc"))
    show("sieve.vm memory", f"{peak:.0f} MiB", "200", peak < 200)


def against_luajit() -> None:
    """Start-up is set aside by subtracting the time of a run that ends once it has gone native."""
    for name in ("primes", "fib") if shutil.which("luajit") else ():
        source = PROGRAMS / f"{name}.tasm"
        whole = tool("tvm", assembled(source), "--engine", "native")
        Path("short.tasm").write_text(
            source.read_text().replace("600000", "600").replace("iconst 36", "iconst 12")
        )
        short = tool("tvm", assembled(Path("short.tasm")), "--engine", "native")
        ours, start_up, luajit = race(
            [whole, short, ["luajit", HERE / "lua" / f"{name}.lua"]], None, 9
        ).seconds
        show(
            name,
            f"{ours - start_up:.3f} s = {(ours - start_up) / luajit:.2f} x LuaJIT",
            "1",
            ours - start_up < luajit,
        )


def strings() -> None:
    python: Command = [
        sys.executable,
        "-E",
        HERE / "report_loop.py",
    ]  # -E: buffered, whatever is set
    expected = subprocess.check_output(python)
    if sha256(expected).hexdigest() != (PROGRAMS / "report.sha256").read_text().strip():
        raise SystemExit("report_loop.py does not print the report")
    timing = race([tool("tvm", assembled(PROGRAMS / "report.tasm")), python], expected)
    ours, theirs = timing.seconds
    net = (ours - ALLOWANCE * timing.start) / theirs
    show(
        "report.tasm",
        f"{ours:.3f} s = {net:.1f} x Python + {ALLOWANCE} starts",
        "2 x Python",
        net <= 2,
    )
    times = []
    for length in (1_000_000, 4_000_000):
        bytecode, expected = generated(shapes.growing_string(length))
        times += race([tool("tvm", bytecode)], expected, 3).seconds
    show(
        "growing string",
        f"{times[0]:.2f} s for a million; {times[1] / times[0]:.1f} x for four",
        "linear",
        times[1] < 5 * times[0],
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
    result += f", {over_interpreter:.2f} x interp" * ("interp" in seconds and best != "interp")
    show(
        name,
        result,
        "1.5 x best, 1.1 x interp",
        auto <= 1.5 * seconds[best] and over_interpreter <= 1.1,
    )


def assembler() -> None:
    for name, repetitive in (("as compilers write", True), ("all lines distinct", False)):
        for lines in (10_000, 100_000):
            Path(f"{lines}.tasm").write_text(shapes.long_source(lines, repetitive=repetitive))
        commands = [tool("tassembler", f"{lines}.tasm") for lines in (10_000, 100_000)]
        short, long = race(commands, b"", 3).seconds
        rate, peak = 100_000 / long, peak_mebibytes(commands[1])
        result = (
            f"{rate:,.0f} lines a second, {peak:.0f} MiB; {long / short:.1f} x the time of a tenth"
        )
        show(name, result, "15,000, 500 MiB", rate >= 15_000 and peak < 500)


SECTIONS = [
    start_up,
    numeric,
    against_luajit,
    strings,
    other_shapes,
    sweep,
    assembler,
    grader,
    whole_class,
]


def main() -> None:
    names = [section.__name__ for section in SECTIONS]
    if not set(sys.argv[1:]) <= set(names):
        raise SystemExit(f"the sections are: {' '.join(names)}")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name, section in zip(names, SECTIONS, strict=True):
            if name in (sys.argv[1:] or names):
                print(name.replace("_", " "), flush=True)
                section()
        os.chdir(HERE)


main()
