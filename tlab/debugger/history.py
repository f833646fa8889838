"""One run of a program, and any moment of its past. Nothing here knows why a user stops.

Whatever takes time is a generator that yields every few milliseconds, so that its caller can stay
responsive or abandon it.
"""

from collections.abc import Callable, Iterator
from copy import copy
from random import randrange
from time import perf_counter

from tlab.debugger.engine import Addresses, Engine
from tlab.debugger.snapshots import Snapshot, Snapshots
from tlab.debugger.world import World
from tvm import machines
from tvm.base.errors import LimitReached, OutOfSteps, Stop
from tvm.bytecode.program import Program
from tvm.interpreter import interpret
from tvm.runner import UNLIMITED, start
from tvm.runtime.options import Options
from tvm.runtime.view import View

Movement = Iterator[None]
SINGLE_STEPS = 2000  # a run no longer than this is not worth compiling for
SNAPSHOT_SECONDS = 0.1  # of running between two snapshots, which is what a step back may replay
_RUNNING_PER_COPYING = 3  # a large machine is copied less often
_SLICE_SECONDS = 0.01


class History:
    def __init__(self, program: Program, options: Options) -> None:
        options = copy(options)
        options.maze = True
        self.world = World()
        self.machine = start(program, options, self.world.console)
        self.view: View = machines.part(program.table.machine, "view", "VIEW")(self.machine)
        self.view.fix_chance(randrange(1 << 32))
        self.stop: Stop | None = None  # why the machine cannot go on from here
        self.before: Snapshot | None = None  # the state one step ago
        self.is_replaying = False
        self._engine = Engine(self.machine)
        self._unsaved = self._copying = 0.0  # seconds: run since the last snapshot, and its cost
        self.snapshots = Snapshots(self.snapshot())
        # Long strings that only the past holds must not count against the program.
        self.machine.memory.collectors.append(self._forget_past)

    @property
    def steps(self) -> int:
        return self.machine.steps

    def run(
        self,
        last: int,
        should_stop: Callable[[], bool] = lambda: False,
        traps: Addresses | None = frozenset(),
    ) -> Movement:
        """Run until `last` steps are done, the machine stops, or a check after a step says to.

        The check is sure to be made on arriving at one of `traps`; with None, after every step.
        """
        machine, limit = self.machine, self.machine.options.limits.max_steps
        self.stop, first, stride = None, machine.steps, 256
        if traps is None:
            self._engine.park()
        started = clock = perf_counter()
        try:
            while (steps := machine.steps) < last:
                if steps == limit and machine.pc < len(machine.program.code):
                    raise OutOfSteps(limit)
                if traps is None or steps - first < SINGLE_STEPS:
                    interpret(machine, 1)
                else:
                    end = min(last, steps + stride, max(limit or UNLIMITED, steps + 1))
                    self._engine.advance(end - steps, traps)
                if machine.steps > steps and should_stop():
                    return
                spent, clock = perf_counter() - clock, perf_counter()
                self._unsaved += spent
                if spent > _SLICE_SECONDS:
                    stride = max(256, stride // 2)
                elif machine.steps - steps > stride // 2 and spent < _SLICE_SECONDS / 2:
                    stride *= 2
                if self._unsaved > max(SNAPSHOT_SECONDS, _RUNNING_PER_COPYING * self._copying):
                    self.keep()
                    clock = perf_counter()
                if clock - started > _SLICE_SECONDS:
                    yield
                    started = clock = perf_counter()
        except Stop as stop:
            self.stop = stop.with_traceback(None)
        except MemoryError:
            self.stop = LimitReached("memory", "there is no more memory to be had", has_flag=False)

    def go_to(self, target: int) -> Movement:
        """Replay to a step that has been taken. A snapshot near it makes the next replay short."""
        self.snapshots.at_or_before(target).restore(self.view, self.world, self._engine)
        self.stop, self._unsaved = None, 0
        if target - self.steps > SINGLE_STEPS:
            yield from self.run(target - SINGLE_STEPS // 2)
            self.keep()
        yield from self.run(target)

    def arrive_at(self, target: int) -> Movement:
        """Like `go_to`, but with `before` set."""
        self.before, self.is_replaying = None, True
        try:
            yield from self.go_to(max(0, target - 1))
        finally:
            self.is_replaying = False
        if target:
            self.before = self.snapshot()
            yield from self.run(target)

    def arrive_before_printing(self, byte: int) -> Movement:
        """A replay that may print only the bytes before it stops on the instruction wanted."""
        console = self.world.console
        self.snapshots.before_printing(byte).restore(self.view, self.world, self._engine)
        usual, console.max_output, self.is_replaying = console.max_output, byte, True
        try:
            yield from self.run(UNLIMITED)
        finally:
            console.max_output, self.is_replaying = usual, False
        yield from self.arrive_at(self.steps)

    def settle(self) -> Movement:
        """Make `before` the state one step ago, to show what that step changed."""
        if self.steps and (self.before is None or self.before.steps != self.steps - 1):
            stop = self.stop
            yield from self.arrive_at(self.steps)
            if stop and not self.stop:  # meet it again, with whatever it printed or warned
                yield from self.run(self.steps + 1)

    def snapshot(self) -> Snapshot:
        return Snapshot(self.view, self.world, self._engine)

    def keep(self) -> None:
        started = perf_counter()
        self.snapshots.add(self.snapshot())
        self._unsaved, self._copying = 0, perf_counter() - started

    def _forget_past(self) -> None:
        self.snapshots.keep_only_first()
        self.before = None
