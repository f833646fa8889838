"""What a user can do with a run: step, continue and go back. Nothing here knows of the web."""

from collections.abc import Callable

from tlab.debugger.engine import Addresses
from tlab.debugger.expectation import Expectation
from tlab.debugger.history import History, Movement
from tlab.debugger.snapshots import Snapshot
from tvm.bytecode.program import Program
from tvm.runner import UNLIMITED
from tvm.runtime.options import Options

NONE: Addresses = frozenset()
_FIRST_WINDOW = 500  # steps
_MOST_HITS = 200  # in a window. With more, it is quicker to look at its later half


class Timeline(History):
    """Where a method takes `lines`, they are where source lines start, and it moves by those."""

    def __init__(self, program: Program, options: Options) -> None:
        super().__init__(program, options)
        self.breakpoints = NONE
        self.watched: set[str] = set()  # cells, as `View.read` names them
        self.cause = ""  # what ended the last movement early
        self._line_began: Snapshot | None = None  # if the last movement was by source line

    @property
    def earlier(self) -> Snapshot | None:
        """The state before the last step, against which changes are marked."""
        is_fresh = self.before and self.before.steps == self.steps - 1
        return self._line_began or self.before if is_fresh else None

    # Forwards

    def step(self, count: int = 1, lines: Addresses = NONE) -> Movement:
        def has_arrived() -> bool:
            nonlocal count
            count -= self.machine.pc in lines
            return not count

        if lines:
            return self._forwards(UNLIMITED, has_arrived, lines, by_line=True)
        return self._forwards(self.steps + count)

    def step_over(self, lines: Addresses = NONE) -> Movement:
        machine, depth = self.machine, len(self.machine.return_addresses)

        def has_arrived() -> bool:
            return len(machine.return_addresses) <= depth and (not lines or machine.pc in lines)

        if not lines:
            return self._forwards(UNLIMITED, has_arrived, frozenset([machine.pc + 1]))
        # Lines in the functions that this one calls need no traps, so those run at full speed.
        places = {machine.pc, *machine.return_addresses}
        own = {address for place in places for address in machine.program.within_function(place)}
        return self._forwards(UNLIMITED, has_arrived, lines & own, by_line=True)

    def step_out(self) -> Movement:
        machine, depth = self.machine, len(self.machine.return_addresses)
        returns = frozenset(machine.return_addresses[-1:])
        return self._forwards(UNLIMITED, lambda: len(machine.return_addresses) < depth, returns)

    def resume(self) -> Movement:
        return self._forwards(UNLIMITED)

    def pause(self, movement: Movement) -> Movement:
        """End a movement that is under way."""
        if self.is_replaying:  # stopping halfway would lose the user's place
            return movement
        return self.step()  # shows what one step changed, without a replay to find out

    def type_in(self, text: str | None) -> None:
        """Give the program some lines, or with None the end of its input."""
        if text is None:
            self.world.typed.append(b"")
        else:
            self.world.typed += (f"{line}\n".encode(errors="replace") for line in text.split("\n"))

    @property
    def needs_input(self) -> bool:
        return self.stop is not None and self.stop.outcome == "input"

    def _forwards(
        self,
        last: int,
        has_arrived: Callable[[], bool] = lambda: False,
        traps: Addresses = NONE,
        *,
        by_line: bool = False,
    ) -> Movement:
        """Waits, yielding, whenever the program needs input."""
        self.cause, self._line_began = "", self.snapshot() if by_line else None
        watched = self._watched_values()

        def should_stop() -> bool:
            if self.watched and self._watched_values() != watched:
                self.cause = "watch"
            elif self.machine.pc in self.breakpoints:
                self.cause = "breakpoint"
            return bool(self.cause) or has_arrived()

        if last == self.steps + 1 and self.stop is None:
            self.before = self.snapshot()
        while self.stop is None or self.needs_input:
            if self.stop and self.world.lines_read == len(self.world.typed):
                yield from self.settle()
                yield
                continue
            # A user may set a breakpoint or a watch while it runs, which takes other traps.
            stops = self._traps(traps)
            for _ in self.run(last, should_stop, stops):
                yield
                if stops != self._traps(traps):
                    watched = self._watched_values()
                    break
            else:
                if not self.needs_input:
                    break
        yield from self.settle()

    def _forget_past(self) -> None:
        super()._forget_past()
        self._line_began = None

    def _traps(self, others: Addresses) -> Addresses | None:
        return None if self.watched else others | self.breakpoints

    def _watched_values(self) -> list[object]:
        return [self.view.read(cell) for cell in self.watched]

    # From the output to its cause

    def to_printer(self, byte: int) -> Movement:
        self.cause, self._line_began = "", None
        yield from self.arrive_before_printing(byte)
        self.cause = "printer"

    def to_difference(self, expectation: Expectation) -> Movement:
        """Run on, past any breakpoint, until a difference shows. Then go back to where it began."""
        self.cause, self._line_began = "", None
        if self.stop is None and expectation.difference(self) is None:
            for _ in self.run(UNLIMITED):
                if expectation.difference(self) is not None:
                    break
                yield
        difference = expectation.difference(self)
        if difference and difference.in_output < len(self.world.first_output):
            yield from self.to_printer(difference.in_output)
        else:
            yield from self.settle()

    def to_step(self, step: int) -> Movement:
        """As a grader ran it: the input ends where the given text does."""
        self.cause, self._line_began = "", None
        if step <= self.steps:
            yield from self.arrive_at(step)
        while self.steps < step and (self.stop is None or self.needs_input):
            if self.needs_input:
                self.type_in(None)
            yield from self.run(step)
        yield from self.settle()

    # Backwards

    def back(self, count: int = 1, lines: Addresses = NONE) -> Movement:
        self.cause, self._line_began = "", None
        return self.rewind(lines) if lines else self.arrive_at(max(0, self.steps - count))

    def rewind(self, lines: Addresses = NONE) -> Movement:
        """Back to the latest breakpoint, or instruction that changed a watched cell.

        It replays ever longer windows of the past. Once it has a hit, it bisects for the last.
        """
        floor, end, width = 0, self.steps, _FIRST_WINDOW
        target, cause, self.cause, self._line_began = 0, "", "", None
        while floor < end and self._traps(lines) != NONE:
            begin, hits = max(floor, end - width), list[tuple[int, str]]()
            yield from self.go_to(begin)
            yield from self.run(end, self._recorder(hits, end, lines), self._traps(lines))
            if hits:
                target, cause = hits[-1]
                floor = target + 1 if len(hits) >= _MOST_HITS else end
            else:
                end = begin
            width = max(_FIRST_WINDOW, (end - floor) // 2) if floor else width * 4
        self.cause = cause
        yield from self.arrive_at(target)

    def _recorder(
        self, hits: list[tuple[int, str]], end: int, lines: Addresses
    ) -> Callable[[], bool]:
        """A check for `run` that notes the hits before `end`."""
        watched = self._watched_values()

        def record() -> bool:
            nonlocal watched
            if self.watched and (now := self._watched_values()) != watched:
                watched = now
                hits.append((self.steps - 1, "watch"))
            if self.steps < end and self.machine.pc in self.breakpoints:
                hits.append((self.steps, "breakpoint"))
            elif self.steps < end and self.machine.pc in lines:
                hits.append((self.steps, ""))
            return len(hits) >= _MOST_HITS

        record()
        return record
