"""The examples of docs/your-compiler.md. Its `console` blocks are run by test_docs.py."""

import json
import os
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import yaml

from classroom import lay_out, posix_only
from student import mend, screen_of
from support import ROOT, command

PAGE = (ROOT / "docs/your-compiler.md").read_text("utf-8")


def example(kind):
    (block,) = re.findall(rf"(?s)```{kind}\n(.*?)```", PAGE)
    return block


def test_the_file_is_the_one_that_setup_writes(project):
    (project / "tlab.toml").unlink()
    command(*shlex.split(re.search(r"\$ (tlab setup .*)", PAGE)[1]), cwd=project)
    assert tomllib.loads((project / "tlab.toml").read_text()) == tomllib.loads(example("toml"))


@posix_only
def test_the_screen(project):
    typed, shown = example("terminal").removeprefix("$ ").split("\n", 1)
    pattern = "(?s:.*)".join(map(re.escape, re.split(r" *\.\.\.\n", shown)))
    screen = screen_of(project, *shlex.split(typed))
    assert re.fullmatch(r"grading .*\n" + pattern, screen), screen


def test_the_editors_task_lists_each_kind_of_error(project):
    (task,) = json.loads(example("json"))["tasks"]
    patterns = [matcher["pattern"] for matcher in task["problemMatcher"]]

    def problems(*words):
        lines = command(*words, cwd=project).stderr.decode().splitlines()
        found = ((x, re.match(x["regexp"], line)) for line in lines for x in patterns)
        return [(match[x["file"]], match[x["line"]]) for x, match in found if match]

    lay_out(project, {"cases/zero.calc": "1\n0 / 1\n", "out.vm": "start\npushy 1\n"})
    for name, line in (("unfinished.calc", "1"), ("zero.calc", "2")):
        arguments = [x.replace("${file}", str(project / "cases" / name)) for x in task["args"]]
        assert problems(task["command"], *arguments) == [(name, line)]
    assert problems("tassembler", "--check", "out.vm") == [("out.vm", "2")]


def test_the_file_for_pytest(project):
    (project / "test_cases.py").write_text(example("python"))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def summary():
        line = [sys.executable, "-m", "pytest", "-q"]
        env = {**os.environ, "PATH": path}
        return subprocess.run(line, cwd=project, env=env, capture_output=True, check=False).stdout

    assert b"4 failed, 2 passed" in summary()
    mend(project)
    assert b"\n6 passed" in summary()


def test_the_workflows_last_step_fails_until_the_bug_is_mended(project):
    words = shlex.split(yaml.safe_load(example("yaml"))["jobs"]["grade"]["steps"][-1]["run"])
    assert command(*words, cwd=project).returncode == 1
    mend(project)
    assert command(*words, cwd=project).returncode == 0
