"""The breakpoints of one run, and whether the run is at one of them now.

A plain breakpoint is only an address. One with a condition (see `conditions.py`) is also tested
each time that the run comes to its address. Such an arrival is called a hit.

Hits are counted from the start of the run, whenever the breakpoint was set. A replay repeats the
run exactly, so the nth hit is always at the same step. A `HitCounter` therefore looks at each step
only once, until it has found that step. Going back does not change it.
"""

from collections.abc import Iterable

from tlab.debugger.conditions import CellHolds, Condition, NthHit
from tlab.debugger.history import History, Movement
from tlab.debugger.trap_runner import NO_ADDRESSES, Addresses
from tvm.runtime.view import View


class HitCounter:
    """Finds the step at which a run comes to one of some addresses for the nth time."""

    def __init__(self, addresses: Addresses, n: int) -> None:
        self.addresses = addresses
        self.n = n
        self.first_unseen = 0  # the hits at all earlier steps have been counted
        self.found: int | None = None  # the step of the nth hit, once it is known
        self._hits = 0

    def see(self, steps: int, address: int) -> None:
        """Take note of where the run is. The caller must not skip any hit."""
        if self.found is not None or steps < self.first_unseen:
            return
        self.first_unseen = steps + 1
        if address in self.addresses:
            self._hits += 1
            if self._hits == self.n:
                self.found = steps


class Breakpoints:
    """All the breakpoints of a run."""

    def __init__(self, view: View) -> None:
        self._view = view
        self.plain = NO_ADDRESSES
        self._on_values: list[tuple[Addresses, CellHolds]] = []
        self._counters: list[HitCounter] = []

    def replace(
        self, plain: Addresses, conditional: Iterable[tuple[Addresses, Condition]] = ()
    ) -> None:
        """Replace the breakpoints. One that has not changed keeps its count of hits."""
        old_counters = {(counter.addresses, counter.n): counter for counter in self._counters}
        self.plain = plain
        self._on_values = []
        self._counters = []
        for addresses, condition in conditional:
            if isinstance(condition, NthHit):
                key = addresses, condition.n
                self._counters.append(old_counters.get(key) or HitCounter(*key))
            else:
                self._on_values.append((addresses, condition))

    # Breakpoints that depend only on the present state

    def state_traps(self) -> Addresses:
        """The addresses at which `matches_state` can be true."""
        return self.plain.union(*(addresses for addresses, _ in self._on_values))

    def matches_state(self) -> bool:
        """Whether the run is at a plain breakpoint, or at one whose cell has its value."""
        address = self._view.machine.pc
        if address in self.plain:
            return True
        for addresses, condition in self._on_values:
            if address in addresses and condition.is_true(self._view):
                return True
        return False

    # Breakpoints on the nth hit

    def counting_traps(self) -> Addresses:
        """The addresses of the breakpoints whose nth hit is still to come."""
        steps = self._view.machine.steps
        return frozenset(
            address
            for counter in self._counters
            if counter.found is None or counter.found > steps
            for address in counter.addresses
        )

    def count_hit(self) -> bool:
        """Show the counters the present step, and tell whether it is the nth hit of any."""
        machine = self._view.machine
        is_nth_hit = False
        for counter in self._counters:
            counter.see(machine.steps, machine.pc)
            if counter.found == machine.steps:
                is_nth_hit = True
        return is_nth_hit

    def latest_stop_by_count(self, before: int) -> int | None:
        """The latest step before this one that is an nth hit. Do `catch_up` first."""
        steps = (counter.found for counter in self._counters if counter.found is not None)
        return max((step for step in steps if step < before), default=None)

    def counters_behind(self, steps: int) -> list[HitCounter]:
        """The counters that may have missed a hit, up to and including this step."""
        return [
            counter
            for counter in self._counters
            if counter.found is None and counter.first_unseen <= steps
        ]

    def catch_up(self, run: History) -> Movement:
        """Count the hits that were missed, by a replay that ends at the present step.

        Hits are missed if a breakpoint is set during a run, or a command runs past breakpoints.
        """
        present, machine = run.steps, run.machine
        behind = self.counters_behind(present)
        if not behind:
            return

        def count() -> bool:
            for counter in behind:
                counter.see(machine.steps, machine.pc)
            return all(counter.found is not None for counter in behind)

        first = min(counter.first_unseen for counter in behind)
        traps = NO_ADDRESSES.union(*(counter.addresses for counter in behind))
        run.is_replaying = True
        try:
            if first < present:
                yield from run.replay_to(first)
            if not count() and run.steps < present:
                yield from run.run(present, count, traps)
            if run.steps < present:  # every nth hit was found on the way
                yield from run.replay_to(present)
        finally:
            run.is_replaying = False
