"""What a worker process does: it takes jobs from its pipe, and sends back their results."""

import gc
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from tlab.grading.execution.launcher import STARTING, Announce
from tlab.grading.execution.processes import ProcessTree, end_orphans
from tlab.grading.workers.signals import hold_ctrl_c

Job = TypeVar("Job")
Result = TypeVar("Result")
# Called once in each worker, with a scratch folder. It returns the function that does one job.
StartWork = Callable[[Path, Announce], Callable[[Job], Iterator[Result]]]
_LONG_SECONDS = 0.05


@dataclass(frozen=True)
class CommandChanged:
    """A message: the worker has started or ended a student's command. See `Announce`."""

    pid: int | None


@dataclass(frozen=True)
class NewResult(Generic[Result]):
    """A message: the next result of the job in hand."""

    result: Result


class JobDone:
    """A message: the job in hand has no more results."""


def serve(pipe: Any, inherited: list[Any], start_work: StartWork[Any, Any], scratch: Path) -> None:
    """The main function of a worker. It ends when the main process closes the pipe."""
    for other in inherited:
        other.close()  # or no worker would see the end of its pipe if the main process died
    guard = _CommandGuard(pipe)
    signal.signal(signal.SIGINT, lambda *_: None)
    signal.signal(signal.SIGTERM, guard.terminate)
    if sys.platform != "win32":
        signal.signal(signal.SIGHUP, lambda *_: None)
        hold_ctrl_c(False)  # on Windows it stays held, or it would break the wait for a job
    work = start_work(scratch, guard.announce)
    gc.freeze()  # the modules are never garbage, so no later collection needs to look at them
    with suppress(EOFError, ConnectionError):
        while True:
            started = time.process_time()
            for result in work(pipe.recv()):
                pipe.send(NewResult(result))
                if time.process_time() - started > _LONG_SECONDS:
                    gc.collect()  # a long run may leave a large machine behind
                    started = time.process_time()
            pipe.send(JobDone())


class _CommandGuard:
    """Makes sure that a student's command does not outlive its worker."""

    def __init__(self, pipe: Any) -> None:
        self._pipe = pipe
        self._pid: int | None = None
        self._is_terminating = False

    def announce(self, pid: int | None) -> None:
        self._pid = pid
        if self._is_terminating:
            self.terminate()
        try:
            self._pipe.send(CommandChanged(pid))  # the main process kills it if this one dies
        except OSError:  # the main process has died
            self._pid = pid or None
            self.terminate()

    def terminate(self, *_: object) -> None:
        self._is_terminating = True
        if self._pid == STARTING:  # wait until there is an id to kill
            return
        if self._pid:
            ProcessTree(self._pid).kill()
        end_orphans()
        os._exit(1)
