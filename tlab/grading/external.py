"""Runs a student's own program. It is limited in time and output, but not sandboxed."""

import os
import re
import shlex
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tvm.base.errors import CommandError
from tvm.base.files import reason

STARTING = 0  # in place of the id of a process that is being started
_ERROR_BYTES_KEPT = 1 << 16


@dataclass
class Ending:
    status: int | None  # None if it did not start or did not finish
    output: bytes = b""
    errors: bytes = b""
    limit: str = ""  # "time" or "output", if one stopped it


def split_command(text: str) -> list[str]:
    """Split once, before any file name is filled in, so that a name is always one argument."""
    try:
        if sys.platform == "win32":  # where a backslash belongs to a path
            text = text.replace("\\", "\\\\")
        arguments = shlex.split(text)
    except ValueError as error:
        raise CommandError(f"cannot split the command {text}: {reason(error)}") from None
    if not arguments:
        raise CommandError("the command is empty")
    return arguments


def mentions(command: list[str], placeholder: str) -> bool:
    return any(placeholder in argument for argument in command)


def kill_group(pid: int) -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True, check=False)
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)


@dataclass
class Launcher:
    """`announce` is told STARTING, then the process's id, and None once it has ended."""

    scratch: Path
    folder: Path | None
    seconds: float
    announce: Callable[[int | None], None]

    def run(
        self, command: list[str], files: dict[str, Path], typed: Path | None, most: int
    ) -> Ending:
        """Run with the placeholders filled from `files`, until it has written `most` bytes."""
        arguments = [
            re.sub(r"\{(src|out)\}", lambda m: str(files.get(m[1], m[0])), a) for a in command
        ]
        if self.folder and os.path.dirname(arguments[0]):  # Windows would look from our own folder
            arguments[0] = os.path.join(self.folder.absolute(), arguments[0])
        # Files, not pipes: a pipe stays open for as long as any stray child holds it.
        output, errors = self.scratch / "stdout", self.scratch / "stderr"
        with (
            open(typed or os.devnull, "rb") as stdin,
            output.open("wb") as stdout,
            errors.open("wb") as stderr,
        ):
            self.announce(STARTING)
            try:
                process = subprocess.Popen(
                    arguments,
                    stdin=stdin,
                    stdout=stdout,
                    stderr=stderr,
                    cwd=self.folder,
                    start_new_session=True,
                )
            except (OSError, ValueError) as error:
                self.announce(None)
                return Ending(
                    None,
                    errors=f"cannot run {command[0]}: {reason(error)}".encode(errors="replace"),
                )
        try:
            self.announce(process.pid)
            limit = self._watch(process, [output, errors, *filter(None, [files.get("out")])], most)
        finally:
            kill_group(process.pid)
            process.wait()
        self.announce(None)
        status = None if limit else process.returncode
        return Ending(status, _head(output, most), _head(errors, _ERROR_BYTES_KEPT), limit)

    def _watch(self, process: subprocess.Popen[bytes], written: list[Path], most: int) -> str:
        deadline, pause = time.monotonic() + self.seconds, 0.0005
        while True:
            has_ended = process.poll() is not None
            if any(_size(path) > most for path in written):
                return "output"
            if has_ended or time.monotonic() > deadline:
                return "" if has_ended else "time"
            time.sleep(pause)
            pause = min(pause * 1.5, 0.01)


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return 0


def _head(path: Path, size: int) -> bytes:
    with suppress(OSError), path.open("rb") as file:
        return file.read(min(size, _size(path)))
    return b""
