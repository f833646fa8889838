"""Short ways to assemble, run and start commands."""

import os
import subprocess
import sysconfig
from pathlib import Path

import tvm
from tassembler import assemble
from tassembler.assembler import assemble_source
from tassembler.settings import Settings
from tassembler.source.text import Source
from tlab.grading.execution import sandbox
from tvm.base.errors import CommandError

ROOT = Path(__file__).resolve().parent.parent
INPUTS = ROOT / "inputs"
ENGINES = ["interp", "python", "native"]
SUFFIXES = {"t": ".tasm", "paris": ".vm", "mvd": ".mvd", "atomc": ".atomc"}


def lines(text):
    """Tests write a program on one line, with ` | ` between instructions."""
    return text.replace(" | ", "\n") + "\n"


def run(
    text, machine="t", *, profile=None, input="", engine="interp", seed=None, maze=False, **limits
):
    code = assemble(lines(text), machine=machine, profile=profile, name="p" + SUFFIXES[machine])
    return tvm.run(
        code, input=input, engine=engine, seed=seed, maze=maze, limits=tvm.Limits(**limits)
    )


def translate(text, machine="t", **settings):
    """The program, or None, and the assembler's report."""
    return assemble_source(Source("p" + SUFFIXES[machine], lines(text)), Settings(**settings))


def diagnostics(text, machine="t", **settings):
    return translate(text, machine, **settings)[1].render()


def command_line(name, *arguments):
    return [str(Path(sysconfig.get_path("scripts"), name)), *map(str, arguments)]


def command(name, *arguments, input=b"", cwd=None, env=None, **options):
    """Run an installed command. Whatever else a test expects, it is never a traceback."""
    done = subprocess.run(
        command_line(name, *arguments),
        input=input,
        cwd=cwd,
        env={**os.environ, **(env or {})},
        capture_output=True,
        timeout=120,
        check=False,
        **options,
    )
    assert b"Traceback" not in done.stderr and b"Anomaly" not in done.stderr, done.stderr.decode()
    return done


def write_program(folder, text, machine="t", name="p"):
    path = folder / (name + SUFFIXES[machine])
    path.write_text(lines(text), "utf-8")
    return path


def write_bytecode(folder, text, machine="t", **options):
    path = folder / "p.tbc"
    path.write_bytes(
        assemble(lines(text), machine=machine, name="p" + SUFFIXES[machine], **options)
    )
    return path


def has_landlock(feature=None):
    try:
        return not any(feature in gap for gap in sandbox.gaps() if feature)
    except CommandError:
        return False
