"""The commands that a user gives to a run: step, step over, continue, step back and so on.

Each command returns a `Movement` (see `history.py`), which does its work as it is iterated:

    timeline = Timeline(program, options)
    timeline.breakpoints.replace(frozenset({6}))
    for _ in timeline.resume():
        pass  # now the machine is at address 6, and timeline.cause is "breakpoint"

A forward command has two parts: a function that says when to stop, and the addresses (traps) at
which that function is called. The program runs at full speed between traps. A backward command
replays the past, to find the last step at which it would have stopped. Nothing here knows of the
web.
"""

from collections.abc import Callable

from tlab.debugger.breakpoints import Breakpoints
from tlab.debugger.expectation import Expectation
from tlab.debugger.history import History, Movement
from tlab.debugger.snapshots import Snapshot
from tlab.debugger.trap_runner import NO_ADDRESSES, Addresses
from tvm.bytecode.program import Program
from tvm.runner import UNLIMITED
from tvm.runtime.options import Options

_FIRST_WINDOW = 500  # steps that `rewind` searches first
_MAX_HITS = 200  # in a window. With more, it is quicker to look at its later half

_Hit = tuple[int, str]  # a step at which running back could stop, and the cause


class Timeline(History):
    """A run with breakpoints and watched cells.

    Some commands take `line_starts`, the addresses at which source lines start. If there are any,
    the command moves by source line and not by instruction.
    """

    def __init__(self, program: Program, options: Options) -> None:
        super().__init__(program, options)
        self.breakpoints = Breakpoints(self.view)
        self.watched: set[str] = set()  # cells, as `View.read` names them
        # Why the last movement stopped where it did:
        #   "breakpoint", "timeout"
        #   "watch"      a watched cell has changed
        #   "printer"    this instruction printed the byte that the user asked about
        #   "origin"     this instruction made the value that the user clicked on
        # If the command "First difference" finds no wrong byte, the cause is one of these:
        #   "match"      the output is the expected one
        #   "short"      the output ends too soon
        #   "long"       there is more output than was kept for comparing
        self.cause = ""
        self.derivation = ""  # how the value that the user clicked on was computed
        self._before_line: Snapshot | None = None  # if the last movement was by source line

    @property
    def before_last_step(self) -> Snapshot | None:
        """The state before the last instruction or source line. The page marks what differs."""
        if not self.is_previous_up_to_date:
            return None
        return self._before_line or self.previous

    def _forget_last_movement(self) -> None:
        self.cause = self.derivation = ""
        self._before_line = None

    def _drop_snapshots(self) -> None:
        super()._drop_snapshots()
        self._before_line = None

    # Input

    def type_in(self, text: str | None) -> None:
        """Give the program some lines, or with None the end of its input."""
        if text is None:
            self.io.typed.append(b"")
        else:
            self.io.typed += (f"{line}\n".encode(errors="replace") for line in text.split("\n"))

    @property
    def needs_input(self) -> bool:
        """Whether the machine has stopped to wait for a line."""
        return self.stop is not None and self.stop.outcome == "input"

    def _wait_for_input(self) -> Movement:
        """If the program wants a line that has not been typed, yield until it has."""
        while self.needs_input and self.io.lines_read == len(self.io.typed):
            yield from self.update_previous()
            yield

    # Forwards

    def step(self, count: int = 1, line_starts: Addresses = NO_ADDRESSES) -> Movement:
        """Run `count` instructions, or source lines."""
        if not line_starts:
            return self._run_forwards(self.steps + count)
        lines_left = count

        def has_arrived() -> bool:
            nonlocal lines_left
            if self.machine.pc in line_starts:
                lines_left -= 1
            return lines_left == 0

        return self._run_forwards(UNLIMITED, has_arrived, line_starts, by_line=True)

    def step_over(self, line_starts: Addresses = NO_ADDRESSES) -> Movement:
        """Run one instruction or source line, with the whole of any call that it makes."""
        machine, depth = self.machine, len(self.machine.return_addresses)

        def has_arrived() -> bool:
            nonlocal depth
            if len(machine.return_addresses) > depth:
                return False
            # If the function has returned, its caller's next call must be stepped over too.
            depth = len(machine.return_addresses)
            return not line_starts or machine.pc in line_starts

        if not line_starts:
            return self._run_forwards(UNLIMITED, has_arrived, frozenset([machine.pc + 1]))
        # Only this function and its callers need traps. So those that it calls run at full speed.
        places = {machine.pc, *machine.return_addresses}
        in_active_functions = {
            address for place in places for address in machine.program.within_function(place)
        }
        traps = (line_starts & in_active_functions).union(machine.return_addresses)
        return self._run_forwards(UNLIMITED, has_arrived, traps, by_line=True)

    def step_out(self) -> Movement:
        """Run until the present function has returned."""
        machine, depth = self.machine, len(self.machine.return_addresses)
        traps = frozenset(machine.return_addresses[-1:])
        return self._run_forwards(UNLIMITED, lambda: len(machine.return_addresses) < depth, traps)

    def resume(self) -> Movement:
        """Run until a breakpoint, a change of a watched cell, or the end. This is Continue."""
        # No step leads to the first instruction, so a breakpoint there needs a test of its own.
        is_starting = self.steps == 0 and self.stop is None and self.cause != "breakpoint"
        if is_starting and self._is_at_breakpoint():
            self._forget_last_movement()
            self.cause = "breakpoint"
        else:
            yield from self._run_forwards(UNLIMITED)

    def _is_at_breakpoint(self) -> bool:
        """Whether a breakpoint stops the run at this step. This also counts the hit."""
        return self.breakpoints.count_hit() or self.breakpoints.matches_state()

    def pause(self, movement: Movement) -> Movement:
        """End a movement that is under way. Return the movement that takes its place."""
        if self.is_replaying:  # stopping halfway would lose the user's place
            return movement
        # One more step lets the page show the last change, without a replay.
        return self.step()

    def _run_forwards(
        self,
        last: int,
        has_arrived: Callable[[], bool] = lambda: False,
        traps: Addresses = NO_ADDRESSES,
        *,
        by_line: bool = False,
    ) -> Movement:
        """Run until step `last`, a breakpoint, a change of a watched cell, or `has_arrived`.

        `traps` are the addresses at which `has_arrived` can become true. Whenever the program
        needs input, the movement waits for it, and yields meanwhile.
        """
        before_line = self.take_snapshot() if by_line else None
        self._forget_last_movement()
        self._before_line = before_line
        old_values = self._watched_values()

        def should_stop() -> bool:
            is_at_breakpoint = self._is_at_breakpoint()
            if self.watched and self._watched_values() != old_values:
                self.cause = "watch"
            elif is_at_breakpoint:
                self.cause = "breakpoint"
            return bool(self.cause) or has_arrived()

        if last == self.steps + 1 and self.stop is None:
            self.previous = self.take_snapshot()  # this saves a replay after a single step
        while self.stop is None or self.needs_input:
            yield from self._wait_for_input()
            # The user may just have set a breakpoint on the nth hit. A replay counts the past hits.
            while self.breakpoints.counters_behind(self.steps):
                yield from self.breakpoints.catch_up(self)
            traps_in_use = self._forward_traps(traps)
            have_traps_changed = False
            for _ in self.run(last, should_stop, traps_in_use):
                yield
                # A user may set a breakpoint or a watch while it runs. Then it runs on with those.
                has_new_counter = bool(self.breakpoints.counters_behind(self.steps))
                have_traps_changed = has_new_counter or self._forward_traps(traps) != traps_in_use
                if have_traps_changed:
                    old_values = self._watched_values()
                    break
            if not have_traps_changed and not self.needs_input:
                break
        yield from self.update_previous()

    def _all_traps(self, others: Addresses) -> Addresses | None:
        """The traps to give to `run`. Any step may change a watched cell, and None says so."""
        return None if self.watched else others | self.breakpoints.state_traps()

    def _forward_traps(self, others: Addresses) -> Addresses | None:
        """The traps for running forwards, when hits must be counted too."""
        return self._all_traps(others | self.breakpoints.counting_traps())

    def _watched_values(self) -> list[object]:
        return [self.view.read(cell) for cell in self.watched]

    # From the output to its cause

    def to_printing_of(self, byte: int) -> Movement:
        """Go back to the instruction that printed this byte of the output."""
        self._forget_last_movement()
        yield from self.go_back_to_printing(byte)
        self.cause = "printer"

    def to_origin_of(self, cell: str, text: str) -> Movement:
        """Go back to the instruction that made a cell's value. If none is known, stay here.

        `text` is the value as the page shows it.
        """
        from tlab.debugger.origins import find_origin

        self._forget_last_movement()
        stop = self.stop
        self.is_replaying = True
        try:
            origin = yield from find_origin(self, cell, text)
        finally:
            self.is_replaying = False
        if origin.step is None:
            self.stop, self.previous = stop, None
            yield from self.update_previous()
        else:
            yield from self.go_back_to(origin.step - 1)
            self.cause = "origin"
        self.derivation = origin.derivation

    def to_difference(self, expectation: Expectation) -> Movement:
        """Go to the instruction that printed the first wrong byte.

        It runs on, past any breakpoint, until a difference shows, and then goes back. It waits for
        input as Continue does. If no byte is wrong, it stays at the end, and `cause` says why.
        """
        self._forget_last_movement()
        while (self.stop is None or self.needs_input) and expectation.difference(self) is None:
            yield from self._wait_for_input()
            for _ in self.run(UNLIMITED):
                if expectation.difference(self) is not None:
                    break
                yield
        difference = expectation.difference(self)
        compared = len(self.io.first_output)
        if difference and difference.in_output < compared:
            yield from self.to_printing_of(difference.in_output)
            return
        yield from self.update_previous()
        if self.io.console.written > compared:
            self.cause = "long"
        else:
            self.cause = "short" if difference else "match"

    def to_step(self, step: int) -> Movement:
        """Go to the step that a link names, forwards or backwards.

        The user is not asked for input. When the given input is used up, the program reads the end
        of the file, as it does in the grader.
        """
        self._forget_last_movement()
        if step <= self.steps:
            yield from self.go_back_to(step)
        while self.steps < step and (self.stop is None or self.needs_input):
            if self.needs_input:
                self.type_in(None)
            yield from self.run(step)
        yield from self.update_previous()

    # Backwards

    def back(self, count: int = 1, line_starts: Addresses = NO_ADDRESSES) -> Movement:
        """Undo `count` instructions, or one source line."""
        self._forget_last_movement()
        if line_starts:
            return self.rewind(line_starts)
        return self.go_back_to(max(0, self.steps - count))

    def rewind(self, line_starts: Addresses = NO_ADDRESSES) -> Movement:
        """Go back to the latest hit, or to step 0 if there is none. This is Run back.

        A hit is a step at a breakpoint, at one of `line_starts`, or that changed a watched cell.
        The search replays a window of steps that ends at the present. While it finds no hit, it
        tries earlier and longer windows. If a window has very many hits, it bisects for the last.
        """
        self._forget_last_movement()
        target, cause = 0, ""  # the latest hit so far
        low, high = 0, self.steps  # a later hit can only be between these steps
        yield from self.breakpoints.catch_up(self)
        nth_hit = self.breakpoints.latest_stop_by_count(before=high)
        if nth_hit is not None:  # its step is known, so it needs no search
            target, cause, low = nth_hit, "breakpoint", nth_hit + 1
        width = _FIRST_WINDOW
        while low < high and self._all_traps(line_starts) != NO_ADDRESSES:
            begin = max(low, high - width)
            hits: list[_Hit] = []
            yield from self.replay_to(begin)
            record_hits = self._hit_recorder(hits, high, line_starts)
            yield from self.run(high, record_hits, self._all_traps(line_starts))
            if hits:
                target, cause = hits[-1]
                if len(hits) < _MAX_HITS:  # the whole window was replayed
                    break
                low = target + 1
            else:
                high = begin
            is_bisecting = low > 0
            width = max(_FIRST_WINDOW, (high - low) // 2) if is_bisecting else width * 4
        self.cause = cause
        yield from self.go_back_to(target)

    def _hit_recorder(
        self, hits: list[_Hit], end: int, line_starts: Addresses
    ) -> Callable[[], bool]:
        """Make a `should_stop` for `run`, which adds each hit before step `end` to `hits`."""
        old_values = self._watched_values()

        def record() -> bool:
            nonlocal old_values
            if self.watched and (values := self._watched_values()) != old_values:
                old_values = values
                hits.append((self.steps - 1, "watch"))  # the step that made the change
            if self.steps < end and self.breakpoints.matches_state():
                hits.append((self.steps, "breakpoint"))
            elif self.steps < end and self.machine.pc in line_starts:
                hits.append((self.steps, ""))
            return len(hits) >= _MAX_HITS

        record()  # the window's first step may be a hit, and `run` asks only after a step
        return record
