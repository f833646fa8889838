"""Worker processes that start once. One that dies or hangs loses only the case that it was on."""

import multiprocessing
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import wait
from typing import Any

from tlab.grading.cases import Task
from tlab.grading.external import kill_group
from tlab.grading.grades import Grade, Verdict
from tlab.grading.plan import Plan
from tlab.grading.worker import serve

# A case's limit applies to each of: compiling, assembling and running. Past this it is hung.
_STAGES, _GRACE_SECONDS = 3, 2.0
_MOST_WAITING = 2000  # finished tasks held back for a slow one before them
# Forking shares the modules already imported, but is safe only on Linux.
_CONTEXT: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


class Worker:
    def __init__(self, plan: Plan, scratch: str, others: list["Worker"]) -> None:
        self.pipe, far_end = _CONTEXT.Pipe()
        inherited = [self.pipe, *(other.pipe for other in others)] * (sys.platform == "linux")
        self.process = _CONTEXT.Process(
            target=serve, args=(far_end, inherited, plan, scratch), daemon=True
        )
        self.process.start()
        far_end.close()
        self.number = 0
        self.task: Task | None = None  # holding the cases that it has still to grade
        self.deadline = 0.0
        self.command_pid: int | None = None

    def stop(self) -> None:
        self.process.terminate()
        self.process.join(0.5)
        self.process.kill()
        self.process.join()
        with suppress(EOFError, OSError):
            while self.pipe.poll():
                if not isinstance(message := self.pipe.recv(), Grade):
                    self.command_pid = message
        if self.command_pid:
            kill_group(self.command_pid)
        self.pipe.close()


class Pool:
    def __init__(self, plan: Plan, jobs: int) -> None:
        self.plan = plan
        self.jobs = min(jobs, 60) if sys.platform == "win32" else jobs  # all that it can wait on
        self.interrupted = False
        self._workers: list[Worker] = []
        self._held: dict[int, list[Grade]] = {}  # by task number, in order

    def grade(self, tasks: Iterator[Task]) -> Iterator[Grade]:
        """The grades in the order of the tasks; after an interruption, those that were finished."""
        numbered = enumerate(tasks)
        with tempfile.TemporaryDirectory(
            prefix="tlab-", ignore_cleanup_errors=True
        ) as self._scratch:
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
        for grades in self._held.values():
            yield from grades

    def _busy(self) -> list[Worker]:
        return [worker for worker in self._workers if worker.task]

    def _hand_out(self, numbered: Iterator[tuple[int, Task]]) -> None:
        while len(self._busy()) < self.jobs and len(self._held) < _MOST_WAITING:
            if (upcoming := next(numbered, None)) is None:
                return
            self._held[upcoming[0]] = []
            self._assign(*upcoming)

    def _assign(self, number: int, task: Task) -> None:
        worker = next((worker for worker in self._workers if not worker.task), None)
        if worker is None:
            worker = Worker(self.plan, self._scratch, self._workers)
            self._workers.append(worker)
        worker.number, worker.task = number, task
        self._wind_up(worker)
        with suppress(OSError):  # if it has died, `_collect` finds out
            worker.pipe.send(task)

    def _wind_up(self, worker: Worker) -> None:
        worker.deadline = time.monotonic() + _STAGES * self.plan.seconds + _GRACE_SECONDS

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

    def _receive(self, worker: Worker, message: Grade | int | None) -> None:
        if not isinstance(message, Grade):
            worker.command_pid = message
        elif worker.task:
            self._held[worker.number].append(message)
            remaining = worker.task.cases[1:]
            worker.task = replace(worker.task, cases=remaining) if remaining else None
            self._wind_up(worker)

    def _lose(self, worker: Worker, verdict: Verdict, message: str) -> None:
        worker.stop()
        self._workers.remove(worker)
        if worker.task and not self.interrupted:
            self._receive(
                worker, Grade(worker.task.cases[0].name, worker.task.student_name, verdict, message)
            )
            if worker.task:
                self._assign(worker.number, worker.task)

    def _release(self) -> Iterator[Grade]:
        unfinished = {worker.number for worker in self._busy()}
        while self._held and (first := next(iter(self._held))) not in unfinished:
            yield from self._held.pop(first)
