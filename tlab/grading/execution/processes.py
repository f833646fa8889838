"""Measures and ends the processes of a command, including those that break away from it."""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from psutil import Process

_SET_CHILD_SUBREAPER = 36  # an operation of Linux's prctl
_NANOSECOND = 1e-9
_CREATE_SUSPENDED = 0x4

# How a command is started on Windows. See `kept_together`.
if sys.platform == "win32":
    CREATION_FLAGS = subprocess.CREATE_NEW_PROCESS_GROUP | _CREATE_SUSPENDED
else:
    CREATION_FLAGS = 0


class ProcessTree:
    """A process and its descendants. One that was seen is remembered, even if it breaks away."""

    def __init__(self, pid: int) -> None:
        self._pid = pid
        self._members: set[Process] = set()

    def find_members(self, *, with_children: bool = True) -> None:
        """Look for new members. Finding children is slow, since it reads every process."""
        import psutil

        with suppress(psutil.Error):
            root = psutil.Process(self._pid)
            self._members.add(root)
            if with_children:
                self._members.update(root.children(recursive=True))

    def resident_bytes(self) -> int:
        """The memory that the members hold."""
        import psutil

        total = 0
        for member in list(self._members):
            try:
                total += member.memory_info().rss
            except psutil.Error:
                self._members.remove(member)
        return total

    def processor_seconds(self) -> float:
        """The processor time that the members have used, with their finished children's."""
        import psutil

        total = 0.0
        for member in self._members:
            with suppress(psutil.Error):
                times = member.cpu_times()
                total += times.user + times.system + times.children_user + times.children_system
        return total

    def seconds_kept_waiting(self) -> float:
        """The longest that any thread has been ready to run but had no processor.

        Only Linux tells this. Elsewhere it is 0.
        """
        longest = 0
        for member in self._members:
            with suppress(OSError, ValueError, IndexError):
                for thread in Path(f"/proc/{member.pid}/task").iterdir():
                    longest = max(longest, int((thread / "schedstat").read_text().split()[1]))
        return longest * _NANOSECOND

    def kill(self, *, is_running: bool = True) -> None:
        """End every member. Once the first process has ended, its id may be another's."""
        if is_running:
            self.find_members()
        if sys.platform != "win32":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._pid, signal.SIGKILL)
        for member in self._members:
            with suppress(Exception):  # it has ended, or is no longer ours
                member.kill()


@contextmanager
def kept_together(pid: int) -> Iterator[None]:
    """On Windows, let a new process run in a job, and kill all that is left of it at the end.

    The process was made suspended, so it cannot start a child before it is in the job. Other
    systems need nothing here, because the process has a group of its own.
    """
    if sys.platform == "win32":
        import psutil

        from tlab.grading.execution.windows_job import WindowsJob

        with closing(WindowsJob()) as job:
            job.add(pid)
            psutil.Process(pid).resume()
            yield
    else:
        yield


def adopt_orphans() -> None:
    """Ask Linux to make us the parent of any descendant whose own parent ends."""
    import ctypes

    ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def end_orphans() -> None:
    """End every child of this process. One that lived on could swap a file that we are using."""
    if sys.platform != "linux":
        return
    with suppress(ChildProcessError):  # raised when no child is left
        while True:
            has_any_ended = os.waitpid(-1, os.WNOHANG) != (0, 0)
            if not has_any_ended:
                _kill_children()


def _kill_children() -> None:
    import psutil

    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            process.kill()
