"""Every program in inputs/ gives its recorded result, through the real commands, in every tier."""

import shutil

import pytest

from support import ENGINES, INPUTS, command
from tvm.machines.paris.profiles import PROFILES

SOURCES = sorted(
    path
    for path in INPUTS.rglob("*")
    if path.suffix in (".tasm", ".vm", ".mvd", ".obj", ".txt", ".atomc")
    and "pairs" not in path.parts
)


def beside(source, suffix):
    path = source.with_suffix(suffix)
    return path.read_bytes() if path.exists() else b""


def test_the_cases_are_found():
    assert len(SOURCES) > 100


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: str(path.relative_to(INPUTS)))
def test_case(source, tmp_path):
    folder = source.parent.name
    course = ["--course"] if folder == "course" else []
    profile = ["--profile", folder] if folder in PROFILES else []
    shutil.copy(source, tmp_path)
    assembled = command("tassembler", source.name, *course, *profile, cwd=tmp_path)
    flags = ["--maze", "--trace"] if folder == "trace" else ["--maze", *course]
    runs = [
        command(
            "tvm",
            f"{source.stem}.tbc",
            *flags,
            "--engine",
            engine,
            cwd=tmp_path,
            input=beside(source, ".in"),
        )
        for engine in (ENGINES if assembled.returncode == 0 else [])
    ]
    for done in runs or [assembled]:
        assert done.returncode == int(beside(source, ".exit") or 0)
        assert done.stdout == beside(source, ".out")
        for line in beside(source, ".err").splitlines():
            assert line in assembled.stderr + done.stderr
