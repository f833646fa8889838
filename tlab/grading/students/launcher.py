"""Runs a student's own program. It is limited in time, output and memory, and may be sandboxed."""

import os
import re
import signal
import site
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from threading import Thread
from typing import IO, TYPE_CHECKING

from tlab.grading.plan import Command, Sandbox
from tlab.grading.students.copies import remove
from tlab.grading.students.sandbox import adopt_orphans, confined, end_orphans
from tvm.base.files import reason
from tvm.base.limits import MIB

if TYPE_CHECKING:
    from psutil import Process

STARTING = 0  # in place of the id of a process that is being started
_DRAINING_SECONDS = 2  # a pipe stays open for as long as any stray child holds it
_JAVA_OPTIONS = "JAVA_TOOL_OPTIONS"
_JAVA_NOTICE, _NOTICE_BYTES = re.compile(rb"Picked up JAVA_TOOL_OPTIONS: .*\n"), 4096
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
class Finished:
    status: int | None  # None if it did not start or did not finish
    output: bytes = b""
    errors: bytes = b""
    limit: str = ""  # "time", "output" or "memory", if one stopped it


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
    sandbox: Sandbox | None = None

    @property
    def temporary(self) -> Path:
        """A sandboxed command's home and temporary folder."""
        return self.scratch / "tmp"

    def run(
        self, command: Command, folder: Path, typed: bytes, allowance: Allowance, own: list[Path]
    ) -> Finished:
        """`own` has the folders that it may write to, if it is sandboxed."""
        if not self.sandbox:
            return self._run(command, folder, typed, allowance, [])
        self.temporary.mkdir()
        adopt_orphans()
        try:
            return self._run(command, folder, typed, allowance, [*own, self.temporary])
        finally:
            remove(self.temporary)

    def _environment(self, folder: Path, memory: int) -> dict[str, str]:
        # Left alone, Java sizes its heap by the computer, and is slow to collect in a large one.
        # Unlike -Xmx, these yield to any size that the student's own command gives.
        java = f"-XX:MaxRAMPercentage=90.0 -XX:ErgoHeapSizeLimit={max(8, memory * 2 // 3 - 32)}m"
        variables = dict(os.environ)
        if self.sandbox:
            variables = {
                name: variables[name] for name in self.sandbox.variables if name in variables
            }
            variables["HOME"] = variables["TMPDIR"] = home = str(self.temporary)
            variables["PYTHONUSERBASE"] = site.getuserbase()  # where `pip --user` installs
            java += f' -XX:-UsePerfData "-Djava.io.tmpdir={home}" "-Duser.home={home}"'
        variables[_JAVA_OPTIONS] = f"{java} {variables.get(_JAVA_OPTIONS, '')}".strip()
        return variables | {"PWD": str(folder)}

    def _run(
        self, command: Command, folder: Path, typed: bytes, allowance: Allowance, own: list[Path]
    ) -> Finished:
        start = partial(
            self._start, command, folder, typed, self._environment(folder, allowance.memory)
        )
        self.announce(STARTING)
        try:
            process = confined(start, self.sandbox.readable, own) if self.sandbox else start()
        except (OSError, ValueError) as error:
            self.announce(None)
            message = f"cannot run {os.path.basename(command[0])}: {reason(error)}"
            return Finished(None, errors=message.encode(errors="replace"))
        family = Family(process.pid)
        try:
            self.announce(process.pid)
            streams = [_Stream(pipe, allowance.output) for pipe in (process.stdout, process.stderr)]
            limit = _watch(process, family, streams, allowance)
        finally:
            family.kill(is_running=process.returncode is None)
            process.wait()
            end_orphans()
        self.announce(None)
        output, errors = (stream.drained() for stream in streams)
        limit = limit or ("output" if max(len(output), len(errors)) > allowance.output else "")
        return Finished(None if limit else process.returncode, output, errors, limit)

    def _start(
        self, command: Command, folder: Path, typed: bytes, environment: dict[str, str]
    ) -> subprocess.Popen[bytes]:
        with TemporaryFile(dir=self.temporary if self.sandbox else self.scratch) as stdin:
            stdin.write(typed)
            stdin.seek(0)
            # A group of its own keeps the teacher's Ctrl-C from turning its run into a failure.
            return subprocess.Popen(
                command,
                bufsize=0,
                stdin=stdin,
                stdout=subprocess.PIPE,  # a file would be emptied by opening /dev/stdout
                stderr=subprocess.PIPE,
                cwd=folder,
                env=environment,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )


class _Stream:
    """Reads a pipe in a thread, until it ends or has given more than `most` bytes."""

    def __init__(self, pipe: IO[bytes] | None, most: int) -> None:
        self.data = bytearray()
        self._most = most + _NOTICE_BYTES
        self._reader = Thread(target=self._read, args=[pipe], daemon=True)
        self._reader.start()

    @property
    def is_full(self) -> bool:
        return len(self.data) > self._most

    def _read(self, pipe: IO[bytes]) -> None:
        with pipe:
            while not self.is_full and (piece := pipe.read(1 << 16)):
                self.data += piece

    def drained(self) -> bytes:
        self._reader.join(_DRAINING_SECONDS)
        return _JAVA_NOTICE.sub(b"", bytes(self.data))


def _watch(
    process: subprocess.Popen[bytes], family: Family, streams: list[_Stream], allowance: Allowance
) -> str:
    """The limit that it passes, if any. Waiting in a thread tells of its end without delay."""
    waiter = Thread(target=process.wait, daemon=True)
    waiter.start()
    now = time.monotonic()
    deadline, census, audit = now + allowance.seconds, now + _CENSUS, now + _AUDIT
    while True:
        waiter.join(_GLANCE)
        has_ended, now = not waiter.is_alive(), time.monotonic()
        if any(stream.is_full for stream in streams):
            return "output"
        if has_ended or now > deadline:
            return "" if has_ended else "time"
        family.find_members(with_children=now > census)  # that takes a look at every process
        if now > census:
            census += _CENSUS
        if family.resident_bytes() > allowance.memory * MIB:
            return "memory"
        if now > audit:
            if allowance.is_flooding():
                return "output"
            audit = time.monotonic() + _AUDIT
