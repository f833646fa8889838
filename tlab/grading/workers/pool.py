"""Worker processes that start once. One that dies or hangs loses only the case that it was on."""

import multiprocessing
import os
import signal
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from typing import Any

from tlab.grading.expectations import Expectation
from tlab.grading.grades import Verdict
from tlab.grading.plan import Plan
from tlab.grading.runs import Trial
from tlab.grading.students.launcher import Family
from tlab.grading.workers.capacity import within_open_files
from tlab.grading.workers.worker import Batch, deaf_to_ctrl_c, serve
from tvm.base.errors import CommandError
from tvm.base.files import reason

# A case's limit applies to each of: our run, compiling, assembling, running, and running again.
_STAGES, _GRACE_SECONDS = 5, 10.0
_COPYING_SECONDS = 600
_MOST_WAITING = 2000  # finished batches held back for a slow one before them
# Forking shares the modules already imported, but is safe only on Linux.
_CONTEXT: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


class Worker:
    def __init__(self, plan: Plan, scratch: str, others: list["Worker"]) -> None:
        self.pipe, far_end = _CONTEXT.Pipe()
        pipes = [self.pipe, *(other.pipe for other in others)]
        inherited = pipes if sys.platform == "linux" else []
        self.process = _CONTEXT.Process(
            target=serve, args=(far_end, inherited, plan, scratch), daemon=True
        )
        if _CONTEXT.get_start_method() == "spawn" and sys.platform != "win32":
            resource_tracker.ensure_running()  # starting it would let Ctrl-C through again
        with far_end, deaf_to_ctrl_c():
            self.process.start()
        self.number = 0
        self.batch: Batch | None = None  # holding the cases that it has still to grade
        self.deadline = 0.0
        self.command_pid: int | None = None

    def stop(self) -> None:
        self.process.terminate()
        self.process.join(0.5)
        self.process.kill()
        self.process.join()
        with suppress(EOFError, OSError):
            while self.pipe.poll():
                if isinstance(message := self.pipe.recv(), int | None):
                    self.command_pid = message
        if self.command_pid:
            Family(self.command_pid).kill()
        self.pipe.close()


class Pool:
    def __init__(self, plan: Plan, jobs: int) -> None:
        self.plan = plan
        self.jobs = within_open_files(jobs)
        self.interrupted = False
        self._workers: list[Worker] = []
        self._unassigned: list[tuple[int, Batch]] = []
        self._held: dict[int, list[Trial]] = {}  # by batch number, in order

    def stop_on_signals(self) -> None:
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
                signal.signal(getattr(signal, name), lambda *_: setattr(self, "interrupted", True))

    def trials(self, batches: Iterator[Batch]) -> Iterator[Trial]:
        """The trials in the order of the batches; after an interruption, the finished ones."""
        numbered = enumerate(batches)
        with tempfile.TemporaryDirectory(prefix="tlab-", ignore_cleanup_errors=True) as scratch:
            self._scratch = os.path.realpath(scratch)
            try:
                while not self.interrupted:
                    self._hand_out(numbered)
                    if not self._held:
                        break
                    self._collect()
                    yield from self._release()
            finally:
                for worker in self._workers:
                    worker.stop()
        for trials in self._held.values():
            yield from trials

    def _busy(self) -> list[Worker]:
        return [worker for worker in self._workers if worker.batch]

    def _hand_out(self, numbered: Iterator[tuple[int, Batch]]) -> None:
        while len(self._busy()) < self.jobs:
            if not self._unassigned:
                if len(self._held) >= _MOST_WAITING or (upcoming := next(numbered, None)) is None:
                    return
                self._held[upcoming[0]] = []
                self._unassigned.append(upcoming)
            if self.interrupted or (worker := self._idle_worker()) is None:
                return
            worker.number, worker.batch = self._unassigned.pop()
            recipe = worker.batch.student.recipe
            self._wind_up(worker, recipe.build_timeout + _COPYING_SECONDS if recipe.command else 0)
            with suppress(OSError):  # if it has died, `_collect` finds out
                worker.pipe.send(worker.batch)

    def _idle_worker(self) -> Worker | None:
        worker = next((worker for worker in self._workers if not worker.batch), None)
        if worker is None:
            try:
                worker = Worker(self.plan, self._scratch, self._workers)
            except OSError as error:  # out of files, processes or memory: make do with fewer
                if not self._workers:
                    raise CommandError(f"cannot start a worker: {reason(error)}") from None
                self.jobs = len(self._workers)
                return None
            self._workers.append(worker)
        return worker

    def _wind_up(self, worker: Worker, preparing: float = 0) -> None:
        seconds = worker.batch.student.recipe.seconds if worker.batch else 0
        worker.deadline = time.monotonic() + preparing + _STAGES * seconds + _GRACE_SECONDS

    def _collect(self) -> None:
        busy = self._busy()
        ready = wait([worker.pipe for worker in busy], 0.05)
        for worker in busy:
            if worker.pipe in ready:
                try:
                    self._receive(worker, worker.pipe.recv())
                except (EOFError, OSError):
                    self._lose(worker, Verdict.NOT_GRADED, "the process that was grading it died")
            elif time.monotonic() > worker.deadline:
                self._lose(
                    worker, Verdict.TIME_LIMIT, "it did not stop at the time limit, and was killed"
                )

    def _receive(self, worker: Worker, message: Trial | str | int | None) -> None:
        if isinstance(message, int | None):
            worker.command_pid = message
            return
        if isinstance(message, Trial) and worker.batch:
            self._held[worker.number].append(message)
            first, *rest = worker.batch.tasks
            tasks = [replace(first, cases=first.cases[1:]), *rest] if first.cases[1:] else rest
            worker.batch = Batch(worker.batch.student, tasks) if tasks else None
        self._wind_up(worker)

    def _lose(self, worker: Worker, verdict: Verdict, message: str) -> None:
        worker.stop()
        self._workers.remove(worker)
        if (batch := worker.batch) and not self.interrupted:
            lost = Trial(batch.student.name, Expectation(batch.tasks[0].cases[0]))
            lost.obstacle = verdict, message
            self._receive(worker, lost)
            if worker.batch:
                self._unassigned.append((worker.number, worker.batch))

    def _release(self) -> Iterator[Trial]:
        unfinished = {w.number for w in self._busy()} | {number for number, _ in self._unassigned}
        for number in list(self._held):
            yield from self._held[number]
            if number in unfinished:
                self._held[number] = []
                return
            del self._held[number]
