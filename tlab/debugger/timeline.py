"""Stepping through one run of a program, forwards and backwards. Nothing here knows of the web.

Every movement is a generator that yields every few milliseconds, so its caller can stay responsive
or abandon it.
"""

from collections.abc import Callable, Iterator
from copy import copy
from random import randrange
from time import perf_counter

from tlab.debugger.snapshots import Snapshot, Snapshots
from tlab.debugger.world import World
from tvm import machines
from tvm.base.errors import OutOfSteps, Stop
from tvm.bytecode.program import Program
from tvm.interpreter import interpret
from tvm.runner import UNLIMITED, start
from tvm.runtime.options import Options
from tvm.runtime.view import View

Movement = Iterator[None]
SNAPSHOT_STEPS = 10_000
_SLICE_SECONDS = 0.01
_SLICES_PER_SNAPSHOT = 20
_UNWATCHED_STEPS = 50


class Timeline:
    def __init__(self, program: Program, options: Options) -> None:
        options = copy(options)
        options.maze = True
        self.world = World()
        self.machine = start(program, options, self.world.console)
        self.view: View = machines.part(program.table.machine, "view", "VIEW")(self.machine)
        self.view.fix_chance(randrange(1 << 32))
        self.breakpoints: set[int] = set()
        self.watched: set[str] = set()  # cells, as `View.read` names them
        self.stop: Stop | None = None  # why the machine cannot go on from here
        self.cause = ""  # what ended the last movement early
        self.before: Snapshot | None = None  # the state one step ago
        self._is_replaying = False
        self._slices_run = 0
        self.snapshots = Snapshots(self._snapshot())
        # Long strings that only the past holds must not count against the program.
        self.machine.memory.collectors.append(self._forget_past)

    @property
    def steps(self) -> int:
        return self.machine.steps

    # Forwards

    def step(self, count: int = 1) -> Movement:
        return self._forwards(self.steps + count)

    def step_over(self) -> Movement:
        return self.run_to_depth(len(self.machine.return_addresses))

    def step_out(self) -> Movement:
        return self.run_to_depth(len(self.machine.return_addresses) - 1)

    def run_to_depth(self, depth: int) -> Movement:
        return self._forwards(UNLIMITED, lambda: len(self.machine.return_addresses) <= depth)

    def resume(self) -> Movement:
        return self._forwards(UNLIMITED)

    def type_in(self, text: str | None) -> None:
        """Give the program a line, or with None the end of its input."""
        self.world.typed.append(b"" if text is None else f"{text}\n".encode(errors="replace"))

    def _forwards(self, last: int, has_arrived: Callable[[], bool] | None = None) -> Movement:
        """Waits, yielding, whenever the program needs input."""
        self.cause = ""
        watched = self._watched_values()

        def should_stop() -> bool:
            if self.watched and self._watched_values() != watched:
                self.cause = "watch"
            elif self.machine.pc in self.breakpoints:
                self.cause = "breakpoint"
            return bool(self.cause or (has_arrived and has_arrived()))

        if last == self.steps + 1 and self.stop is None:
            self.before = self._snapshot()
        while self.stop is None or self.needs_input:
            if self.stop and self.world.lines_read == len(self.world.typed):
                yield from self.settle()
                yield
                continue
            is_watching = self.breakpoints or self.watched or has_arrived
            yield from self._run(last, should_stop if is_watching else None)
            if not self.needs_input:
                break
        yield from self.settle()

    @property
    def needs_input(self) -> bool:
        return self.stop is not None and self.stop.outcome == "input"

    # Backwards

    def back(self, count: int = 1) -> Movement:
        self.cause = ""
        yield from self._arrive_at(max(0, self.steps - count))

    def rewind(self) -> Movement:
        """Back to the latest breakpoint, or instruction that changed a watched cell."""
        end = self.steps
        hits: list[tuple[int, str]] = []
        while end and not hits and (self.breakpoints or self.watched):
            begin = self._restore(self.snapshots.at_or_before(end - 1))
            yield from self._run(end, self._hit_recorder(hits, end))
            end = begin
        target, self.cause = hits[-1] if hits else (0, "")
        yield from self._arrive_at(target)

    def _hit_recorder(self, hits: list[tuple[int, str]], end: int) -> Callable[[], bool]:
        """A check for `_run` that never stops it, and keeps the latest hit before `end`."""
        watched = self._watched_values()

        def record() -> bool:
            nonlocal watched
            if self.watched and (now := self._watched_values()) != watched:
                watched, hits[:] = now, [(self.steps - 1, "watch")]
            if self.machine.pc in self.breakpoints and self.steps < end:
                hits[:] = [(self.steps, "breakpoint")]
            return False

        record()
        return record

    def pause(self, movement: Movement) -> Movement:
        """End a movement that is under way."""
        if self._is_replaying:  # stopping halfway would lose the user's place
            return movement
        return self.step()  # shows what one step changed, without a replay to find out

    def settle(self) -> Movement:
        """Make `before` the state one step ago, to show what that step changed."""
        if self.steps and (self.before is None or self.before.steps != self.steps - 1):
            stop = self.stop
            yield from self._arrive_at(self.steps)
            if stop and not self.stop:  # meet it again, with whatever it printed or warned
                yield from self._run(self.steps + 1)

    def _arrive_at(self, target: int) -> Movement:
        self._restore(self.snapshots.at_or_before(max(0, target - 1)))
        self.before = None
        if target:
            self._is_replaying = True
            try:
                yield from self._run(target - 1)
            finally:
                self._is_replaying = False
            self.before = self._snapshot()
            yield from self._run(target)

    # The machine

    def _run(self, last: int, should_stop: Callable[[], bool] | None = None) -> Movement:
        """Run until `last` steps are done, the machine stops, or a check after a step says to."""
        machine, limit = self.machine, self.machine.options.limits.max_steps
        self.stop = None
        stride = 1 if should_stop else _UNWATCHED_STEPS
        due, pause = self._next_snapshot(), perf_counter() + _SLICE_SECONDS
        try:
            while machine.steps < last:
                if machine.steps == limit and machine.pc < len(machine.program.code):
                    raise OutOfSteps(limit)
                interpret(
                    machine,
                    min(last, machine.steps + stride, max(limit or UNLIMITED, machine.steps + 1))
                    - machine.steps,
                )
                if machine.steps >= due:
                    self.snapshots.add(self._snapshot())
                    due = self._next_snapshot()
                if should_stop and should_stop():
                    return
                if perf_counter() > pause:
                    self._slices_run += 1
                    if self._slices_run % _SLICES_PER_SNAPSHOT == 0:  # when steps are slow
                        self.snapshots.add(self._snapshot())
                    yield
                    pause = perf_counter() + _SLICE_SECONDS
        except Stop as stop:
            self.stop = stop.with_traceback(None)

    def _next_snapshot(self) -> int:
        """A large machine is copied less often, so that copying stays a small part of running."""
        latest = self.snapshots.at_or_before(self.steps)
        return latest.steps + max(SNAPSHOT_STEPS, latest.cells // 8)

    def _snapshot(self) -> Snapshot:
        return Snapshot(self.view, self.world)

    def _restore(self, snapshot: Snapshot) -> int:
        snapshot.restore(self.view, self.world)
        self.stop = None
        return snapshot.steps

    def _forget_past(self) -> None:
        self.snapshots.keep_only_first()
        self.before = None

    def _watched_values(self) -> list[object]:
        return [self.view.read(cell) for cell in self.watched]
