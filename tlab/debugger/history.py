"""One run of a program, which can be taken to any of its earlier steps.

A machine cannot run backwards. So the run saves a snapshot now and then. To go back to step 900,
it restores the latest snapshot before that, say of step 700, and runs 200 steps again. That is
called a replay. It gives the same result, because input and random numbers are the same.

Whatever takes time is a `Movement`: a generator that works for a few milliseconds (a slice) and
then yields. Between two slices its caller can answer the debugger's web page, or cancel the
movement by not resuming it.

Nothing here knows why a user stops. Breakpoints and stepping are in `timeline.py`.
"""

from collections.abc import Callable, Iterator
from copy import copy
from random import randrange
from time import perf_counter

from tlab.debugger.recorded_io import RecordedIO
from tlab.debugger.snapshots import Snapshot, Snapshots
from tlab.debugger.trap_runner import NO_ADDRESSES, Addresses, TrapRunner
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
# Between two snapshots, the program also runs at least this many times as long as the last snapshot
# took. So a machine with a large state is copied less often.
_RUNNING_PER_COPYING = 3
_SLICE_SECONDS = 0.01
_SMALLEST_BUDGET = 256  # steps that compiled code is asked to take at once


class History:
    """A machine that runs a program, and the snapshots with which it goes back."""

    def __init__(self, program: Program, options: Options) -> None:
        options = copy(options)
        options.maze = True  # the Paris machine has a maze that programs can explore
        self.io = RecordedIO()
        self.machine = start(program, options, self.io.console)
        # The view reads and restores the state, in the same way for every kind of machine.
        self.view: View = machines.part(program.table.machine, "view", "VIEW")(self.machine)
        # Even if the user gave no seed, replays must get the same random numbers.
        self.seed = randrange(1 << 32) if options.seed is None else options.seed
        self.view.fix_chance(self.seed)
        self.stop: Stop | None = None  # why the machine cannot go on from here
        self.previous: Snapshot | None = None  # the state one step ago. See `update_previous`
        self.is_replaying = False  # on its way back to a step, and so not to be paused
        self._runner = TrapRunner(self.machine)
        self._seconds_since_snapshot = 0.0  # of running
        self._snapshot_cost = 0.0  # seconds that the last one took
        self.snapshots = Snapshots(self.take_snapshot())
        # Long strings that only snapshots hold must not count against the program's memory limit.
        # So the snapshots are dropped before that limit stops the program.
        self.machine.memory.collectors.append(self._drop_snapshots)

    @property
    def steps(self) -> int:
        """How many steps lead from the start to the present state."""
        return self.machine.steps

    def run(
        self,
        last: int,
        should_stop: Callable[[], bool] = lambda: False,
        traps: Addresses | None = NO_ADDRESSES,
    ) -> Movement:
        """Run until `last` steps are done, the machine stops, or `should_stop` returns true.

        `traps` are addresses, such as those of breakpoints. `should_stop` is always called on
        arriving at one of them, and may be called after any other step. If `traps` is None, it is
        called after every step, which is much slower.
        """
        machine, limit = self.machine, self.machine.options.limits.max_steps
        self.stop = None
        first = machine.steps
        budget = _SMALLEST_BUDGET
        if traps is None:
            self.prepare_for_single_steps()
        slice_began = clock = perf_counter()
        try:
            # This loop may turn once for each step, so its parts are not split into calls.
            while (steps := machine.steps) < last:
                if steps == limit and machine.pc < len(machine.program.code):
                    raise OutOfSteps(limit)
                if traps is None or steps - first < SINGLE_STEPS:
                    interpret(machine, 1)
                else:
                    end = min(last, steps + budget, max(limit or UNLIMITED, steps + 1))
                    self._runner.advance(end - steps, traps)
                if machine.steps > steps and should_stop():
                    return

                # Adjust the budget, so that using it takes about one slice.
                spent, clock = perf_counter() - clock, perf_counter()
                if spent > _SLICE_SECONDS:
                    budget = max(_SMALLEST_BUDGET, budget // 2)
                elif machine.steps - steps > budget // 2 and spent < _SLICE_SECONDS / 2:
                    budget *= 2

                self._seconds_since_snapshot += spent
                interval = max(SNAPSHOT_SECONDS, _RUNNING_PER_COPYING * self._snapshot_cost)
                if self._seconds_since_snapshot > interval:
                    self.keep_snapshot()
                    clock = perf_counter()

                if clock - slice_began > _SLICE_SECONDS:
                    yield
                    slice_began = clock = perf_counter()
        except Stop as stop:
            self.stop = stop.with_traceback(None)
        except MemoryError:
            self.stop = LimitReached(
                "memory", "there is no more memory to be had", has_option=False
            )

    def prepare_for_single_steps(self) -> None:
        """Move the state out of the JIT's memory, where a single step is slow."""
        self._runner.leave_native_memory()

    def replay_to(self, target: int) -> Movement:
        """Go to a step that has been taken before, by replaying from a snapshot."""
        self.snapshots.at_or_before(target).restore(self.view, self.io, self._runner)
        self.stop = None
        self._seconds_since_snapshot = 0
        if target - self.steps > SINGLE_STEPS:
            # A snapshot just before the target makes the next step back short.
            yield from self.run(target - SINGLE_STEPS // 2)
            self.keep_snapshot()
        yield from self.run(target)

    def go_back_to(self, target: int) -> Movement:
        """Go to a step that the user will see. It is `replay_to`, but also sets `previous`."""
        self.previous = None
        self.is_replaying = True
        try:
            yield from self.replay_to(max(0, target - 1))
        finally:
            self.is_replaying = False
        if target:
            self.previous = self.take_snapshot()
            yield from self.run(target)

    def go_back_to_printing(self, byte: int) -> Movement:
        """Go to the instruction that printed this byte of the output, before it has run.

        The replay gets an output limit that allows only the earlier bytes. So the machine itself
        stops on the instruction that is wanted.
        """
        console = self.io.console
        self.snapshots.before_printing(byte).restore(self.view, self.io, self._runner)
        usual_limit = console.max_output
        console.max_output = byte
        self.is_replaying = True
        try:
            yield from self.run(UNLIMITED)
        finally:
            console.max_output = usual_limit
            self.is_replaying = False
        yield from self.go_back_to(self.steps)

    @property
    def is_previous_up_to_date(self) -> bool:
        """Whether `previous` really is the state one step ago."""
        return self.previous is not None and self.previous.steps == self.steps - 1

    def update_previous(self) -> Movement:
        """Make `previous` the state one step ago, so that the page can show what that step changed.

        A long run does not copy the state at every step, so this may take a replay.
        """
        if self.steps == 0 or self.is_previous_up_to_date:
            return
        stop = self.stop
        yield from self.go_back_to(self.steps)
        if stop and not self.stop:
            # The replay has ended just before the instruction that stopped the machine. Run that
            # again, to get the same stop, output and warnings.
            yield from self.run(self.steps + 1)

    def take_snapshot(self) -> Snapshot:
        """A copy of the present state."""
        return Snapshot(self.view, self.io, self._runner)

    def keep_snapshot(self) -> None:
        """Add the present state to the snapshots that replays start from."""
        started = perf_counter()
        self.snapshots.add(self.take_snapshot())
        self._seconds_since_snapshot = 0
        self._snapshot_cost = perf_counter() - started

    def _drop_snapshots(self) -> None:
        """Free the memory that earlier states hold. Going back then replays from the start."""
        self.snapshots.keep_only_first()
        self.previous = None
