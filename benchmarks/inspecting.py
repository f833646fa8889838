"""What it costs to ask about a run: `tlab run --why`, `--steps` and `--hot-spots`."""

from pathlib import Path

from benchmarks.timing import peak_mebibytes, race, show, tool

# Each program counts a variable down from n, in turns of a fixed number of steps.
_LOOPS = {
    "sum.tasm": (
        "galloc 2\niconst 0\ngstore 1\niconst {n}\ngstore 0\n"
        "loop: gload 1\ngload 0\ncall add\ngstore 1\ngload 0\niconst 1\nisub\ngstore 0\n"
        "iconst 0\ngload 0\nilt\njumpt loop\ngload 1\niprint\nhalt\n"
        "add: lload -2\nlload -1\niadd\nretval 2\n"
    ),
    "blocks.vm": (
        "PUSHI {n}\nPUSHI 0\nSTART\n"
        'loop: ALLOC 2\nSTOREG 1\nPUSHG 1\nPUSHG 0\nSTRI\nPUSHS "!"\nCONCAT\nSTORE 0\n'
        "PUSHG 0\nPUSHI 1\nSUB\nSTOREG 0\nPUSHG 0\nNOT\nNOP\nJZ loop\n"
        "PUSHG 1\nLOAD 0\nWRITES\nSTOP\n"
    ),
}
_STEPS_IN_A_TURN = 16
_STEPS = 100_000_000


def questions() -> None:
    for name, text in _LOOPS.items():
        Path(name).write_text(text.format(n=_STEPS // _STEPS_IN_A_TURN))
        plain = tool("tlab", "run", name, "--count")  # with an option, as the others have
        asked = {
            "--why": [*plain, "--why", str(_STEPS)],
            "--steps": [*plain, "--steps", f"{_STEPS - 999}:{_STEPS}"],
        }
        run, *others = race([plain, *asked.values()], None, 3).seconds
        for (flag, command), seconds in zip(asked.items(), others, strict=True):
            result = (
                f"{seconds:.2f} s at step {_STEPS:,}, for a run of {run:.2f} s;"
                f" {peak_mebibytes(command):.0f} MiB, against {peak_mebibytes(plain):.0f}"
            )
            show(f"{name} {flag}", result, "2 x the run + 1 s", seconds <= 2 * run + 1)

    Path("short.tasm").write_text(_LOOPS["sum.tasm"].format(n=200_000))
    commands = [tool("tlab", "run", "short.tasm", x) for x in ("--engine=interp", "--hot-spots")]
    interpreter, counting = race(commands, None, 3).seconds
    show("--hot-spots", f"{counting / interpreter:.1f} x the interpreter")
