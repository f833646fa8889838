"""A worker process: it is sent batches, and sends back a trial for each case."""

import gc
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from tlab.grading.cases import Task
from tlab.grading.examiner import Examiner
from tlab.grading.plan import Plan
from tlab.grading.students.launcher import STARTING, Family
from tlab.grading.students.roster import Student
from tlab.grading.students.sandbox import end_orphans
from tlab.grading.students.workbench import Workbench

PREPARED = "prepared"  # sent once the submission has been copied and built
_LONG_SECONDS = 0.05


@dataclass
class Batch:
    student: Student
    tasks: list[Task]


@contextmanager
def deaf_to_ctrl_c() -> Iterator[None]:
    """A worker started in here cannot be interrupted before it has set its own handler."""
    _hold_ctrl_c(True)
    try:
        yield
    finally:
        _hold_ctrl_c(False)


def _hold_ctrl_c(is_held: bool) -> None:
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, is_held)
    else:
        signal.pthread_sigmask(signal.SIG_BLOCK if is_held else signal.SIG_UNBLOCK, [signal.SIGINT])


def serve(pipe: Any, inherited: list[Any], plan: Plan, scratch: str) -> None:
    for other in inherited:
        other.close()  # or no worker would see the end of its pipe if the parent died
    server = _Server(pipe, plan, scratch)
    signal.signal(signal.SIGINT, lambda *_: None)  # the parent decides what Ctrl-C does
    signal.signal(signal.SIGTERM, server.terminate)
    _hold_ctrl_c(False)
    with suppress(EOFError, ConnectionError):
        while True:
            server.grade(pipe.recv())


class _Server:
    def __init__(self, pipe: Any, plan: Plan, scratch: str) -> None:
        self.pipe = pipe
        self.plan = plan
        self.scratch = scratch
        self.bench: Workbench | None = None
        self.command_pid: int | None = None
        self.is_terminating = False

    def grade(self, batch: Batch) -> None:
        if self.bench is None or self.bench.student.place != batch.student.place:
            if self.bench:
                self.bench.close()
            self.bench = Workbench(batch.student, self.scratch, self.announce, self.plan.sandbox)
        if batch.student.recipe.command:
            with suppress(Exception):  # each case then says so
                self.bench.prepare()
            self.pipe.send(PREPARED)
        for task in batch.tasks:
            started = time.process_time()
            for trial in Examiner(task, self.bench, self.plan).trials():
                self.pipe.send(trial)
            if time.process_time() - started > _LONG_SECONDS:
                gc.collect()  # a long case may leave a large machine behind

    def announce(self, pid: int | None) -> None:
        self.command_pid = pid
        if self.is_terminating:
            self.terminate()
        self.pipe.send(pid)  # so that the parent can kill it if this process dies

    def terminate(self, *_: object) -> None:
        self.is_terminating = True
        if self.command_pid != STARTING:  # else wait to learn what there is to kill
            if self.command_pid:
                Family(self.command_pid).kill()
            end_orphans()
            os._exit(1)
