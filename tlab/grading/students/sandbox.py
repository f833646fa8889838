"""Confines a command with Linux's Landlock: to its own folders, without TCP, and unable to signal.

Landlock binds the thread that asks for it and all that this thread starts. So each command is
started by a thread of its own, and the grader itself stays free.
"""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from tvm.base.errors import CommandError

Started = TypeVar("Started")
_DEVICES = ("/dev/null", "/dev/zero", "/dev/full", "/dev/random", "/dev/urandom")
_SET_CHILD_SUBREAPER = 36
# What each version of Landlock was the first to stop.
_STOPPED_SINCE = {
    3: "emptying a file outside the sandbox (Linux 6.2)",
    4: "TCP connections (Linux 6.7)",
    6: "signals to other processes (Linux 6.12)",
}


def gaps() -> list[str]:
    """What this kernel does not stop. Without Landlock, it raises an error."""
    try:
        if sys.platform != "linux":
            raise ImportError("this system is not Linux")
        from py_landlock import get_abi_version

        version = get_abi_version()
    except Exception as error:  # the library has errors of its own, and may be missing
        help = "it takes Linux 5.13 or later; with --no-sandbox, students' commands run as you"
        raise CommandError(f"the sandbox needs Landlock: {error}", help) from None
    return [gap for since, gap in _STOPPED_SINCE.items() if version < since]


def confined(start: Callable[[], Started], readable: list[Path], writable: list[Path]) -> Started:
    from concurrent.futures import ThreadPoolExecutor

    def restrict_and_start() -> Started:
        _restrict(readable, writable)
        return start()

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(restrict_and_start).result()


def _restrict(readable: list[Path], writable: list[Path]) -> None:
    from py_landlock import AccessFs, Landlock

    read = AccessFs.READ_FILE | AccessFs.EXECUTE
    rules = Landlock(strict=False)  # what an older kernel lacks has had its warning
    for path in filter(Path.exists, readable):
        rules.add_path_rule(path, access=read | AccessFs.READ_DIR if path.is_dir() else read)
    for device in filter(os.path.exists, _DEVICES):
        rules.add_path_rule(device, access=AccessFs.READ_FILE | AccessFs.WRITE_FILE)
    rules.add_path_rule(*writable, access=~(AccessFs.MAKE_CHAR | AccessFs.MAKE_BLOCK))
    rules.apply()


def adopt_orphans() -> None:
    """A process that breaks away from a command then stays a descendant of this one."""
    import ctypes

    ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def end_orphans() -> None:
    """One that lived on could swap a file for a link while the grader is using it."""
    if sys.platform != "linux":
        return
    with suppress(ChildProcessError):  # none is left
        while True:
            if os.waitpid(-1, os.WNOHANG) == (0, 0):
                import psutil

                for process in psutil.Process().children(recursive=True):
                    with suppress(psutil.Error):
                        process.kill()
