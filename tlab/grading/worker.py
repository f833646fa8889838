"""A worker process: it is sent tasks, and sends back a grade for each case."""

import gc
import os
import signal
import tempfile
import time
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

from tlab.grading.cases import Task
from tlab.grading.external import STARTING, Launcher, kill_group
from tlab.grading.judge import Judge
from tlab.grading.plan import Plan

_LONG_SECONDS = 0.05


def serve(pipe: Any, inherited: list[Any], plan: Plan, scratch: str) -> None:
    for other in inherited:
        other.close()  # or no worker would see the end of its pipe if the parent died
    server = _Server(pipe, plan, scratch)
    signal.signal(signal.SIGINT, lambda *_: None)  # the parent decides what Ctrl-C does
    signal.signal(signal.SIGTERM, server.terminate)
    with suppress(EOFError, ConnectionError):
        while True:
            server.grade(pipe.recv())


class _Server:
    def __init__(self, pipe: Any, plan: Plan, scratch: str) -> None:
        self.pipe = pipe
        self.plan = plan
        self.scratch = scratch
        self.command_pid: int | None = None
        self.is_terminating = False

    def grade(self, task: Task) -> None:
        plan, started = self.plan, time.monotonic()
        with (
            tempfile.TemporaryDirectory(dir=self.scratch, ignore_cleanup_errors=True)
            if plan.compile or plan.against
            else nullcontext(self.scratch)
        ) as folder:
            launcher = Launcher(Path(folder), task.student, plan.seconds, self.announce)
            for grade in Judge(task, plan, launcher).grades():
                self.pipe.send(grade)
        if time.monotonic() - started > _LONG_SECONDS:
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
                kill_group(self.command_pid)
            os._exit(1)
