"""Shares jobs among worker processes, and gives their results back in the order of the jobs.

A job may have many results, which arrive one at a time. The workers start once and do many jobs. If
one dies or hangs, only the result that it was working on is lost, and a new worker does the rest.
"""

import multiprocessing
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any, Generic

from tlab.grading.causes import Cause, Reason, cause
from tlab.grading.execution.processes import ProcessTree
from tlab.grading.folders import scratch_folder
from tlab.grading.workers.capacity import within_system_limits
from tlab.grading.workers.signals import StopRequest, hold_ctrl_c
from tlab.grading.workers.worker import CommandChanged, Job, NewResult, Result, StartWork, serve
from tvm.base.errors import CommandError
from tvm.base.files import reason

_POLL_SECONDS = 0.05
_MAX_RESULTS_HELD = 2000  # behind a slow job; the limit keeps memory flat
# Forking shares the modules that are already imported, but it is safe only on Linux.
_CONTEXT: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


@dataclass(frozen=True)
class Task(Generic[Job, Result]):
    """A job for the pool. If its results are already known, no worker is needed."""

    job: Job
    patience: float = 0  # seconds without a word from its worker, after which that has hung
    known_results: list[Result] | None = None


@dataclass(frozen=True)
class Work(Generic[Job, Result]):
    """What the pool needs to know about its jobs."""

    start: StartWork[Job, Result]
    # Given a job, how many of its results have come, and why its worker was lost. It returns a
    # result in place of the next one, and the job for the rest. Either is None if there is none.
    recover: Callable[[Job, int, Cause], tuple[Result | None, Job | None]]
    on_arrival: Callable[[Job, Result], Result] = lambda _job, result: result


@dataclass
class _Progress(Generic[Job, Result]):
    """A task whose results have not all been given back."""

    job: Job  # what is left of it
    patience: float
    results: list[Result] = field(default_factory=list)  # those that are held
    received: int = 0  # from its present worker
    is_done: bool = False


class _Worker:
    """The main process's handle on one worker."""

    def __init__(self, start: StartWork[Any, Any], scratch: Path, others: list["_Worker"]) -> None:
        self.pipe, far_end = _CONTEXT.Pipe()
        self.progress: _Progress[Any, Any] | None = None
        self.silent_seconds = 0.0
        self.command_pid: int | None = None
        is_forked = _CONTEXT.get_start_method() == "fork"
        inherited = [self.pipe, *(other.pipe for other in others)] if is_forked else []
        arguments = far_end, inherited, start, scratch
        self._process = _CONTEXT.Process(target=serve, args=arguments, daemon=True)
        if not is_forked and sys.platform != "win32":
            resource_tracker.ensure_running()  # starting it later would let Ctrl-C through
        hold_ctrl_c(True)
        try:
            with far_end:
                self._process.start()
        finally:
            hold_ctrl_c(False)

    def stop(self) -> None:
        """End the worker, and any command that it had started."""
        self._process.terminate()
        self._process.join(0.5)
        self._process.kill()
        self._process.join()
        with suppress(EOFError, OSError):
            while self.pipe.poll():
                if isinstance(message := self.pipe.recv(), CommandChanged):
                    self.command_pid = message.pid
        if self.command_pid:
            ProcessTree(self.command_pid).kill()
        self.pipe.close()


class Pool(Generic[Job, Result]):
    """A pool is used once."""

    def __init__(self, work: Work[Job, Result], size: int, stop: StopRequest) -> None:
        self.size = within_system_limits(size)
        self._work = work
        self._stop = stop
        self._workers: list[_Worker] = []
        self._unfinished: list[_Progress[Job, Result]] = []  # in the order of the tasks
        self._unassigned: list[_Progress[Job, Result]] = []
        self._held = 0

    def results(self, tasks: Iterator[Task[Job, Result]]) -> Iterator[tuple[Job, Result]]:
        """Every result, in order, with its job. After a request to stop, those that had come."""
        with scratch_folder() as scratch:
            try:
                while not self._stop.has_come:
                    self._hand_out(tasks, scratch)
                    if not self._unfinished:
                        break
                    self._collect()
                    yield from self._release()
            finally:
                for worker in self._workers:
                    worker.stop()
        for progress in self._unfinished:
            yield from ((progress.job, result) for result in progress.results)

    def _busy_workers(self) -> list[_Worker]:
        return [worker for worker in self._workers if worker.progress]

    def _hand_out(self, tasks: Iterator[Task[Job, Result]], scratch: Path) -> None:
        """Give a job to each worker that has none."""
        while len(self._busy_workers()) < self.size and not self._stop.has_come:
            if not self._unassigned:
                if self._held >= _MAX_RESULTS_HELD or (task := next(tasks, None)) is None:
                    return
                self._accept(task)
                continue
            worker = self._idle_worker(scratch)
            if worker is None:
                return
            worker.progress, worker.silent_seconds = self._unassigned.pop(), 0
            with suppress(OSError):  # if it has died, `_collect` finds that out
                worker.pipe.send(worker.progress.job)

    def _accept(self, task: Task[Job, Result]) -> None:
        progress: _Progress[Job, Result] = _Progress(task.job, task.patience)
        self._unfinished.append(progress)
        if task.known_results is None:
            self._unassigned.append(progress)
        else:
            progress.results, progress.is_done = task.known_results, True
            self._held += len(task.known_results)

    def _idle_worker(self, scratch: Path) -> _Worker | None:
        for worker in self._workers:
            if worker.progress is None:
                return worker
        try:
            self._workers.append(_Worker(self._work.start, scratch, self._workers))
        except OSError as error:  # files, processes or memory have run out: make do with fewer
            if not self._workers:
                raise CommandError(f"cannot start a worker: {reason(error)}") from None
            self.size = len(self._workers)
            return None
        return self._workers[-1]

    def _collect(self) -> None:
        """Wait a moment for messages, and take one from each worker that has sent any."""
        busy = self._busy_workers()
        if not busy:
            return
        started = time.monotonic()
        try:
            ready = wait([worker.pipe for worker in busy], _POLL_SECONDS)
        except InterruptedError:  # on Windows, Ctrl-C ends a wait in this way
            return
        # A far longer wait means that the computer was suspended, and the workers with it.
        waited = min(time.monotonic() - started, 2 * _POLL_SECONDS)
        for worker in busy:
            assert worker.progress
            worker.silent_seconds += waited
            if worker.pipe in ready:
                self._receive(worker, worker.progress)
            elif worker.silent_seconds > worker.progress.patience:
                self._replace(worker, worker.progress, Reason.WORKER_HUNG)

    def _receive(self, worker: _Worker, progress: _Progress[Job, Result]) -> None:
        try:
            message = worker.pipe.recv()
        except (EOFError, OSError):
            self._replace(worker, progress, Reason.WORKER_DIED)
            return
        worker.silent_seconds = 0
        if isinstance(message, CommandChanged):
            worker.command_pid = message.pid
        elif isinstance(message, NewResult):
            progress.received += 1
            self._hold(progress, message.result)
        else:
            progress.is_done, worker.progress = True, None

    def _hold(self, progress: _Progress[Job, Result], result: Result) -> None:
        progress.results.append(self._work.on_arrival(progress.job, result))
        self._held += 1

    def _replace(self, worker: _Worker, progress: _Progress[Job, Result], why: Reason) -> None:
        """Give up a worker, and leave the rest of its job for another."""
        worker.stop()
        self._workers.remove(worker)
        if self._stop.has_come:  # the signal that stops us may have ended it too
            return
        stand_in, rest = self._work.recover(progress.job, progress.received, cause(why))
        if stand_in is not None:
            self._hold(progress, stand_in)
        if rest is None:
            progress.is_done = True
        else:
            progress.job, progress.received = rest, 0
            self._unassigned.append(progress)

    def _release(self) -> Iterator[tuple[Job, Result]]:
        """The results that no earlier result is missing before."""
        while self._unfinished:
            progress = self._unfinished[0]
            results, progress.results = progress.results, []
            self._held -= len(results)
            yield from ((progress.job, result) for result in results)
            if not progress.is_done:
                return
            self._unfinished.pop(0)
