"""A student's project, and a terminal in which to work on it."""

import os
import re
import select
import shlex
import shutil
import subprocess
from contextlib import contextmanager

import ctrl_c
from support import INPUTS, command_line

CONFIG = """paths = ["cases"]
sources = ["*.calc"]
profile = "ewvm"
compile = "python3 main.py {src}"
"""
GRADE = ["tlab", "grade", "--config", "tlab.toml"]


def project_in(folder):
    """The compiler of the manual's page, which swaps operands, with its file for the grader."""
    project = shutil.copytree(INPUTS / "project", folder / "project")
    (project / "tlab.toml").write_text(CONFIG)
    return project


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def mend(project):
    edit(project / "main.py", "*right, *left", "*left, *right")


def printed_command(text):
    return shlex.split(re.search(r", run: (.*)", text)[1])


class Terminal:
    def __init__(self, process, reader):
        self.process = process
        self._reader = reader
        self._unread = b""

    def read_until(self, marker=None):
        """What stays on the screen of the next output, up to a marker or to the command's end."""
        while marker is None or marker.encode() not in self._unread:
            assert select.select([self._reader], [], [], 60)[0], self._unread.decode()
            try:
                data = os.read(self._reader, 65536)
            except OSError:
                data = b""
            if not data:
                assert marker is None, self._unread.decode()
                break
            self._unread += data
        shown, _, self._unread = self._unread.partition((marker or "\0").encode())
        text = re.sub(r"\x1b\[[?\d;]*\w", "", shown.decode()).replace("\r\n", "\n")
        assert "Traceback" not in text and "Anomaly" not in text, text
        return re.sub(r"(?m)^.*\r", "", text)


@contextmanager
def terminal(folder, *words):
    reader, writer = os.openpty()
    env = {**os.environ, "NO_COLOR": "1"}
    streams = {"stdin": subprocess.DEVNULL, "stdout": writer, "stderr": writer}
    with ctrl_c.start(command_line(*words), cwd=folder, env=env, **streams) as process:
        os.close(writer)
        try:
            yield Terminal(process, reader)
        finally:
            process.kill()
            os.close(reader)


def screen_of(folder, *words):
    with terminal(folder, *words) as screen:
        return screen.read_until()
