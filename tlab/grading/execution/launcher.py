"""Starts one process of a student's, and holds it to its limits on time, output and memory.

Two threads read the process's output, and a third waits for its end. Meanwhile the main thread
looks at the clock and the memory many times a second. When a limit is passed, or the process ends,
everything that it started is killed.
"""

import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from threading import Thread
from typing import IO

from tlab.grading.execution.commands import Command
from tlab.grading.execution.environment import JAVA_NOTICE, environment_for
from tlab.grading.execution.processes import (
    CREATION_FLAGS,
    ProcessTree,
    adopt_orphans,
    end_orphans,
    kept_together,
)
from tlab.grading.execution.records import Limit
from tlab.grading.execution.sandbox import Sandbox, confined
from tlab.grading.folders import remove
from tvm.base.files import reason
from tvm.base.limits import MIB

# It is told STARTING, then the id of the process, and None once the process has ended. With that,
# somebody else can kill the process if this one is killed first.
Announce = Callable[[int | None], None]
STARTING = 0

_CHECK_SECONDS = 0.02  # between looks at the clock, the output and the memory
_CHILDREN_SECONDS = 0.1  # between searches for new child processes
_FILES_SECONDS = 0.5  # between looks at the size of the files that it has written
_DRAIN_SECONDS = 2  # a pipe stays open for as long as any stray child holds it
_JAVA_NOTICE_BYTES = 4096
_BYTES_KEPT_AT_A_LIMIT = 4096  # at each end of a stream
_FAIR_SHARE = 0.5  # of a processor


@dataclass(frozen=True)
class Launch:
    """A command to run, and its limits."""

    command: Command
    folder: Path
    input: bytes
    writable: list[Path]  # the folders that it may write to in the sandbox
    seconds: float
    output_bytes: int
    memory_mib: int
    has_written_too_much: Callable[[], bool]  # to files
    # On a second try, the time that it spends waiting for a processor is added to its limit.
    is_second_try: bool = False

    @property
    def longest_seconds(self) -> float:
        """The most time that it is given, however busy the computer is."""
        return 5 * self.seconds + 10 if self.is_second_try else self.seconds


@dataclass(frozen=True)
class Completion:
    """What became of a launch."""

    status: int | None  # None if it did not start, or was stopped
    output: bytes = b""
    errors: bytes = b""
    limit: Limit | None = None
    start_error: str = ""  # the system's words, if it did not start
    # It reached the time limit, but got little processor time. On a first try, a program that only
    # sleeps looks the same. On a second try, it is sure that the computer was too busy.
    was_held_up: bool = False


class Launcher:
    """Runs commands one at a time. Its own files are under `scratch`."""

    def __init__(self, scratch: Path, announce: Announce, sandbox: Sandbox | None) -> None:
        self.home = scratch / "tmp"  # a sandboxed command's home and temporary folder
        self._scratch = scratch
        self._announce = announce
        self._sandbox = sandbox

    def run(self, launch: Launch) -> Completion:
        """Run a command to its end, or to a limit."""
        if not self._sandbox:
            return self._run(launch)
        self.home.mkdir()
        adopt_orphans()
        try:
            return self._run(launch)
        finally:
            remove(self.home)

    def _run(self, launch: Launch) -> Completion:
        self._announce(STARTING)
        try:
            process = self._start_confined(launch)
        except (OSError, ValueError) as error:
            self._announce(None)
            return Completion(None, start_error=reason(error))
        tree = ProcessTree(process.pid)
        try:
            self._announce(process.pid)
            readers = [_Reader(p, launch.output_bytes) for p in (process.stdout, process.stderr)]
            with kept_together(process.pid):
                limit = _watch(process, tree, readers, launch)
                was_held_up = limit is Limit.TIME and _was_held_up(tree, launch)
        finally:
            tree.kill(is_running=process.returncode is None)
            process.wait()
            end_orphans()
        self._announce(None)

        for reader in readers:
            reader.finish()
        if limit is None and any(len(reader.data) > launch.output_bytes for reader in readers):
            limit = Limit.OUTPUT
        if limit:
            output, errors = (_ends_of(reader.data) for reader in readers)
            return Completion(None, output, errors, limit, was_held_up=was_held_up)
        output, errors = (bytes(reader.data) for reader in readers)
        return Completion(process.returncode, output, errors)

    def _start_confined(self, launch: Launch) -> subprocess.Popen[bytes]:
        if not self._sandbox:
            return self._start(launch)
        return confined(lambda: self._start(launch), self._sandbox, [*launch.writable, self.home])

    def _start(self, launch: Launch) -> subprocess.Popen[bytes]:
        with TemporaryFile(dir=self.home if self._sandbox else self._scratch) as standard_input:
            standard_input.write(launch.input)
            standard_input.seek(0)
            return subprocess.Popen(
                launch.command,
                bufsize=0,
                stdin=standard_input,
                stdout=subprocess.PIPE,  # a file would be emptied if it opened /dev/stdout
                stderr=subprocess.PIPE,
                cwd=launch.folder,
                env=environment_for(launch.folder, launch.memory_mib, self._sandbox, self.home),
                # In a group of its own, the teacher's Ctrl-C cannot turn its run into a failure.
                start_new_session=True,
                creationflags=CREATION_FLAGS,
            )


class _Reader:
    """Reads a pipe in a thread, until the pipe ends or has given too much."""

    def __init__(self, pipe: IO[bytes] | None, most_bytes: int) -> None:
        assert pipe
        self.data = bytearray()
        self._most_bytes = most_bytes + _JAVA_NOTICE_BYTES
        self._pipe = pipe
        self._thread = Thread(target=self._read, daemon=True)
        self._thread.start()

    @property
    def is_full(self) -> bool:
        return len(self.data) > self._most_bytes

    def _read(self) -> None:
        # The pipe stays open even when enough has come, or the writer would crash on it.
        while not self.is_full and (piece := self._pipe.read(1 << 16)):
            self.data += piece

    def finish(self) -> None:
        """Wait for the rest of the data, and take out the line that we made Java print."""
        self._thread.join(_DRAIN_SECONDS)
        if not self._thread.is_alive():
            self._pipe.close()
        if JAVA_NOTICE.search(self.data):
            self.data = bytearray(JAVA_NOTICE.sub(b"", bytes(self.data)))


def _ends_of(data: bytearray) -> bytes:
    """The first and last lines of a stream. Nobody reads the middle of a flood."""
    if len(data) <= 2 * _BYTES_KEPT_AT_A_LIMIT:
        return bytes(data)
    head, tail = data[:_BYTES_KEPT_AT_A_LIMIT], data[-_BYTES_KEPT_AT_A_LIMIT:]
    whole_first_lines = head.rpartition(b"\n")[0] or head
    whole_last_lines = tail.partition(b"\n")[2] or tail
    return bytes(whole_first_lines + b"\n...\n" + whole_last_lines)


class _Interval:
    """Tells when some seconds have gone by since it last said so."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self.restart()

    def restart(self) -> None:
        self._next = time.monotonic() + self._seconds

    def has_passed(self) -> bool:
        if time.monotonic() < self._next:
            return False
        self.restart()
        return True


def _watch(
    process: subprocess.Popen[bytes], tree: ProcessTree, readers: list[_Reader], launch: Launch
) -> Limit | None:
    """Wait until the process ends, or return the limit that it passes."""
    waiter = Thread(target=process.wait, daemon=True)  # joining it tells of the end without delay
    waiter.start()
    started = time.monotonic()
    children_interval, files_interval = _Interval(_CHILDREN_SECONDS), _Interval(_FILES_SECONDS)
    while True:
        waiter.join(_CHECK_SECONDS)
        if any(reader.is_full for reader in readers):
            return Limit.OUTPUT
        if not waiter.is_alive():
            return None
        tree.find_members(with_children=children_interval.has_passed())
        if _is_out_of_time(time.monotonic() - started, tree, launch):
            return Limit.TIME
        if tree.resident_bytes() > launch.memory_mib * MIB:
            return Limit.MEMORY
        if files_interval.has_passed():
            if launch.has_written_too_much():
                return Limit.OUTPUT
            files_interval.restart()  # looking at many files takes a while itself


def _is_out_of_time(elapsed: float, tree: ProcessTree, launch: Launch) -> bool:
    if elapsed <= launch.seconds:
        return False
    if elapsed > launch.longest_seconds:
        return True
    has_had_its_share = tree.processor_seconds() >= launch.seconds
    return has_had_its_share or elapsed - tree.seconds_kept_waiting() > launch.seconds


def _was_held_up(tree: ProcessTree, launch: Launch) -> bool:
    """Whether the computer, and not the program, may be why the time limit was reached."""
    tree.find_members()
    if tree.processor_seconds() >= _FAIR_SHARE * launch.seconds:
        return False
    if launch.is_second_try:
        return tree.seconds_kept_waiting() > launch.longest_seconds - launch.seconds
    return True
