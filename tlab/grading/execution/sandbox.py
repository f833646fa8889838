"""Confines a command with Linux's Landlock: to its own folders, without TCP, and unable to signal.

Landlock binds the thread that asks for it, and all that this thread starts. So each command is
started by a thread of its own, and the grader itself stays free.
"""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from tvm.base.errors import CommandError

Started = TypeVar("Started")
_DEVICES = ("/dev/null", "/dev/zero", "/dev/full", "/dev/random", "/dev/urandom")
_FIRST_VERSION_THAT_ALLOWS_MOVES = 2
# What each version of Landlock was the first to stop.
_STOPPED_SINCE = {
    3: "emptying a file outside the sandbox (Linux 6.2)",
    4: "TCP connections (Linux 6.7)",
    6: "signals to other processes, and abstract Unix sockets (Linux 6.12)",
}


@dataclass(frozen=True)
class Sandbox:
    """What a confined command may see, besides its own folders."""

    readable: tuple[Path, ...]
    variables: tuple[str, ...]  # the names of environment variables
    hidden: frozenset[str] = frozenset()  # the cases' files, in case a submission holds them


def landlock_version() -> int:
    """The version of Landlock in this kernel. Without Landlock, it raises an error."""
    try:
        if sys.platform != "linux":
            raise ImportError("this system is not Linux")
        from py_landlock import get_abi_version

        return int(get_abi_version())
    except Exception as error:  # the library has errors of its own, and may be missing
        help = "it takes Linux 5.13 or later; with --no-sandbox, students' commands run as you"
        raise CommandError(f"the sandbox needs Landlock: {error}", help) from None


def gaps() -> list[str]:
    """What this kernel does not stop, though a newer one would."""
    version = landlock_version()
    return [gap for since, gap in _STOPPED_SINCE.items() if version < since]


def refuses_moves() -> bool:
    """Whether this kernel refuses every move of a file between folders, even a command's own."""
    return landlock_version() < _FIRST_VERSION_THAT_ALLOWS_MOVES


def confined(start: Callable[[], Started], sandbox: Sandbox, writable: list[Path]) -> Started:
    """Call `start`, so that the process which it starts is confined."""
    from concurrent.futures import ThreadPoolExecutor

    def restrict_and_start() -> Started:
        _restrict_this_thread(sandbox.readable, writable)
        return start()

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(restrict_and_start).result()


def _restrict_this_thread(readable: tuple[Path, ...], writable: list[Path]) -> None:
    from py_landlock import AccessFs, Landlock

    read_file = AccessFs.READ_FILE | AccessFs.EXECUTE
    rules = Landlock(strict=False)  # the teacher has been warned of what an older kernel lacks
    for path in readable:
        if path.is_dir():
            rules.add_path_rule(path, access=read_file | AccessFs.READ_DIR)
        elif path.exists():
            rules.add_path_rule(path, access=read_file)
    for device in filter(os.path.exists, _DEVICES):
        rules.add_path_rule(device, access=AccessFs.READ_FILE | AccessFs.WRITE_FILE)
    rules.add_path_rule(*writable, access=~(AccessFs.MAKE_CHAR | AccessFs.MAKE_BLOCK))
    rules.apply()
