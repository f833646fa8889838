"""How time and memory grow with the work."""

from collections.abc import Callable
from pathlib import Path

from benchmarks import shapes
from benchmarks.timing import generated, peak_mebibytes, race, show, tool

ALLOCATING = {
    "large blocks.vm": "a: alloc 1000000 jump a",
    "middling blocks.vm": "pushi 0 a: alloc 1000 dup 1 pushg 0 store 0 storeg 0 jump a",
    "chain of blocks.vm": "pushi 0 a: alloc 2 dup 1 pushg 0 store 0 storeg 0 jump a",
    "galloc.tasm": "a: galloc 1\njump a\nhalt",
}
# A shape, its size, its suffix and any options.
SCALING: dict[str, tuple[Callable[[int], shapes.Shape], int, str, list[str]]] = {
    "joins": (shapes.growing_string, 10**6, ".tasm", []),
    "joins, python": (shapes.growing_string, 10**5, ".tasm", ["--engine", "python"]),
    "lines printed": (shapes.many_lines, 10**6, ".tasm", []),
    "depth of calls": (shapes.recursion, 30_000, ".tasm", []),
    "live blocks": (shapes.live_blocks, 300_000, ".vm", []),
    "live blocks, python": (shapes.live_blocks, 30_000, ".vm", ["--engine", "python"]),
    "functions": (shapes.nested_calls, 200, ".tasm", []),
    "functions, python": (shapes.nested_calls, 200, ".tasm", ["--engine", "python"]),
    "functions, native": (shapes.nested_calls, 200, ".tasm", ["--engine", "native"]),
}
LINT_SHAPES = [
    shapes.many_functions,
    shapes.call_chain,
    shapes.callers_and_returns,
    shapes.functions_running_on,
    shapes.nested_loops,
    shapes.many_joins,
]
LINT_SIZE = 2000


def allocating() -> None:
    for name, source in ALLOCATING.items():
        run = tool("tvm", generated((source, ""), name)[0])
        timing, peak = race([run], b"", 3, status=4), peak_mebibytes(run)
        starts = timing.seconds[0] / timing.start
        show(
            name,
            f"{starts:.0f} starts, {peak:.0f} MiB",
            "250, 1024 MiB",
            starts <= 250 and peak < 1024,
        )


def scaling() -> None:
    for name, (shape, size, suffix, options) in SCALING.items():
        seconds = []
        for times in (1, 10):
            bytecode, expected = generated(shape(size * times), "shape" + suffix)
            seconds += race(
                [tool("tvm", bytecode, *options)], expected, 3 if times == 1 else 1
            ).seconds
        growth = seconds[1] / seconds[0]
        show(
            name,
            f"{seconds[0]:.2f} s for {size:,}; {growth:.1f} x for ten times that",
            "12",
            growth <= 12,
        )


def compiler() -> None:
    line = "if (x % 3 == 1 && y < 9) y = y + x * 2; else x++;\n"
    texts: dict[str, Callable[[int], str]] = {
        "lines": lambda n: "int x, y;\nint main() {\n" + line * n + "}\n",
        "terms": lambda n: "int x;\nx" + " + x" * n + ";\n",
    }
    for (name, text), size in zip(texts.items(), (50_000, 10_000), strict=True):
        for count in (size // 10, size):
            Path(f"{count}.c").write_text(text(count))
        short, long = race(
            [tool("tlab", "compile", f"{n}.c") for n in (size // 10, size)], b"", 1
        ).seconds
        show(
            f"{size:,} {name}",
            f"{long:.1f} s, {long / short:.1f} x a tenth",
            "12",
            long <= 12 * short,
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


def lint() -> None:
    """Time `tassembler --lint` on each shape, at two sizes, and the larger without --lint."""
    for shape in LINT_SHAPES:
        Path("short.vm").write_text(shape(LINT_SIZE))
        Path("long.vm").write_text(shape(10 * LINT_SIZE))
        commands = [
            tool("tassembler", "--profile", "ewvm", *arguments)
            for arguments in (["--lint", "short.vm"], ["--lint", "long.vm"], ["long.vm"])
        ]
        short, long, plain = race(commands, b"", 3).seconds
        result = (
            f"{short:.2f} s for {LINT_SIZE:,}; {long / short:.1f} x for ten times that, "
            f"which is {long / plain:.1f} x the time without --lint"
        )
        show(shape.__name__.replace("_", " "), result, "12", long <= 12 * short)
