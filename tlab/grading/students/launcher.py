"""Runs a student's own program. It is limited in time, output and memory, but not sandboxed."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING

from tlab.grading.plan import Command
from tvm.base.files import reason
from tvm.base.limits import MIB

if TYPE_CHECKING:
    from psutil import Process

STARTING = 0  # in place of the id of a process that is being started
_ERROR_BYTES_KEPT = 1 << 16
# Seconds between looks at: the clock, output and memory; new children; the files in its folder.
_GLANCE, _CENSUS, _AUDIT = 0.02, 0.1, 0.5


@dataclass
class Allowance:
    seconds: float
    output: int  # bytes
    memory: int  # MiB
    is_flooding: Callable[[], bool] = lambda: False  # with files of its own

    def describe(self, limit: str) -> str:
        amounts = {"time": f"{self.seconds:g} s", "memory": f"{self.memory} MiB"}
        return f"the {limit} limit" + (f" of {amounts[limit]}" if limit in amounts else "")


@dataclass
class Ending:
    status: int | None  # None if it did not start or did not finish
    output: bytes = b""
    errors: bytes = b""
    limit: str = ""  # "time", "output" or "memory", if one stopped it
    folder_holds: str = ""


class Family:
    """A process and its descendants. One that was seen is remembered, even if it breaks away."""

    def __init__(self, pid: int) -> None:
        self.pid = pid
        self._members: set[Process] = set()

    def find_members(self, *, with_children: bool = True) -> None:
        import psutil

        with suppress(psutil.Error):
            head = psutil.Process(self.pid)
            self._members.update([head], head.children(recursive=True) if with_children else ())

    def resident_bytes(self) -> int:
        import psutil

        total = 0
        for member in list(self._members):
            try:
                total += member.memory_info().rss
            except psutil.Error:
                self._members.remove(member)
        return total

    def kill(self, *, is_running: bool = True) -> None:
        if is_running:
            self.find_members()
        if sys.platform != "win32":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.pid, signal.SIGKILL)
        for member in self._members:
            with suppress(Exception):  # it has ended, or is no longer ours
                member.kill()


@dataclass
class Launcher:
    """`announce` is told STARTING, then the process's id, and None once it has ended."""

    scratch: Path
    announce: Callable[[int | None], None]

    def run(self, command: Command, folder: Path, typed: bytes, allowance: Allowance) -> Ending:
        # Files, not pipes: a pipe stays open for as long as any stray child holds it.
        streams = [self.scratch / name for name in ("stdin", "stdout", "stderr")]
        for path in streams:
            path.unlink(missing_ok=True)  # or such a child could write into this run's
        streams[0].write_bytes(typed)
        self.announce(STARTING)
        try:
            process = _start(command, folder, streams)
        except (OSError, ValueError) as error:
            self.announce(None)
            message = f"cannot run {os.path.basename(command[0])}: {reason(error)}"
            return Ending(None, errors=message.encode(errors="replace"))
        family = Family(process.pid)
        try:
            self.announce(process.pid)
            limit = _watch(process, family, streams[1:], allowance)
        finally:
            family.kill(is_running=process.returncode is None)
            process.wait()
        self.announce(None)
        output, errors = _read(streams[1], allowance.output), _read(streams[2], _ERROR_BYTES_KEPT)
        return Ending(None if limit else process.returncode, output, errors, limit)


def _start(command: Command, folder: Path, streams: list[Path]) -> subprocess.Popen[bytes]:
    with streams[0].open("rb") as stdin, streams[1].open("wb") as out, streams[2].open("wb") as err:
        # A group of its own keeps the teacher's Ctrl-C from turning its run into a failure.
        return subprocess.Popen(
            command,
            stdin=stdin,
            stdout=out,
            stderr=err,
            cwd=folder,
            env={**os.environ, "PWD": str(folder)},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )


def _watch(
    process: subprocess.Popen[bytes], family: Family, streams: list[Path], allowance: Allowance
) -> str:
    """The limit that it passes, if any. Waiting in a thread tells of its end without delay."""
    waiter = Thread(target=process.wait, daemon=True)
    waiter.start()
    now = time.monotonic()
    deadline, census, audit = now + allowance.seconds, now + _CENSUS, now + _AUDIT
    while True:
        waiter.join(_GLANCE)
        has_ended, now = not waiter.is_alive(), time.monotonic()
        if any(path.stat().st_size > allowance.output for path in streams):
            return "output"
        if has_ended or now > deadline:
            return "" if has_ended else "time"
        family.find_members(with_children=now > census)  # that takes a look at every process
        census += _CENSUS * (now > census)
        if family.resident_bytes() > allowance.memory * MIB:
            return "memory"
        if now > audit:
            if allowance.is_flooding():
                return "output"
            audit = time.monotonic() + _AUDIT


def _read(path: Path, most: int) -> bytes:
    """All of it, or else both its ends."""
    size = path.stat().st_size
    with path.open("rb") as file:
        if size <= most:
            return file.read(size)
        head = file.read(most // 2)
        file.seek(size - most // 2)
        return head + b"\n...\n" + file.read(most // 2)
