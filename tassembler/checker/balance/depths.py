"""Follows the depth of the stack through a program, and reports where it goes out of balance.

This walks the same blocks as `analysis.py`, with the same rules. The difference is where paths
meet. That analysis merges them, which forgets their depths. This one keeps the depth of the first
path to arrive, and compares each later one with it. So it visits each block only once, and it never
has to give up on a long program. Values are followed only inside a block. That is enough to know
the function in `PUSHA f`, `CALL` and the count in `PUSHI 2`, `POPN`.

A caller waits until one of the function's returns has been reached, which gives the effect of the
call. That works for recursion too, because some path returns without calling again.

One bug should give one finding. So after a finding, the path is marked as explained. Its depth is
then compared only with those of paths that go on from the same place.
"""

from copy import copy
from heapq import heappop, heappush
from typing import Any

from tassembler.checker.balance.calls import CallChecker
from tassembler.checker.balance.counting import CellCounter, EndOfPath
from tassembler.checker.balance.finding import Finding, Kind
from tassembler.checker.balance.functions import Layout
from tassembler.checker.balance.meetings import Arrival, BlockTree, Meeting, finding_for
from tassembler.checker.balance.path import Path
from tassembler.checker.rules import Return, Rules
from tassembler.checker.state import State
from tassembler.checker.walk import MAIN, Block, VisitResult, Walk

# The two kinds of work: to visit the block at an address, and to go on after the call there.
_VISIT, _RESUME = 0, 1


class DepthAnalysis(Walk):
    """The search for unbalanced stacks in one program. Call `findings`, once."""

    def __init__(self, rules: Rules) -> None:
        super().__init__(rules)
        rules.is_for_depths = True

        self._findings: list[Finding] = []
        self._layout = Layout(rules)
        self._counter = CellCounter(rules, self._layout, self._findings)
        self._calls = CallChecker(rules, self._layout, self._findings)
        self._running_on: dict[int, Finding] = {}  # by function
        self._meetings: list[Meeting] = []
        self._wrong_stacks: set[object] = set()  # those of the paths that came second to a meeting

        # A heap of work. The function that was entered last comes first, so a function is finished
        # before its caller goes on. Within a function, the lowest address comes first.
        self._worklist: list[tuple[int, int, int]] = []
        self._priorities: dict[int, int] = {}  # of the functions that have been entered
        self._arrivals: dict[int, Arrival] = {}  # the one that counts, for the start of each block
        self._parents: dict[int, int | None] = {}  # of the blocks that have been visited
        self._open_calls: dict[int, tuple[int, Arrival]] = {}  # the function and the caller's path
        self._waiting_calls: dict[int, list[int]] = {}  # for each function that has not returned

        self._block = 0  # the start of the current block
        self._path = Path(MAIN, cells_below=0)  # up to the current instruction

    def findings(self) -> list[Finding]:
        """Run the analysis. Return the findings in the order of the code."""
        for function in self._layout.functions:  # the main program first, then any it never calls
            self._enter(function, cells_below=0 if function == MAIN else None)
            self._work_until_done()

        self._findings += self._running_on.values()
        tree = BlockTree(self._parents)
        for meeting in self._meetings:
            name = self._layout.name(meeting.first.path.function)
            self._findings.append(finding_for(meeting, tree, name))

        return sorted(_one_for_each_suspect(self._findings), key=lambda finding: finding.address)

    # The worklist

    def _enter(self, function: int, cells_below: int | None) -> None:
        """Plan to visit the first block of a function, unless that has been done."""
        start = 0 if function == MAIN else function
        if function in self._priorities or self._layout.owners.get(start) != function:
            return
        self._priorities[function] = -len(self._priorities)
        self._arrivals[start] = Arrival(Path(function, cells_below))
        self._plan(_VISIT, start)

    def _plan(self, work: int, address: int) -> None:
        priority = self._priorities[self._layout.owners[address]]
        heappush(self._worklist, (priority, address, work))

    def _work_until_done(self) -> None:
        while self._worklist:
            _, address, work = heappop(self._worklist)
            if work == _VISIT:
                self._visit_block(address)
            else:
                self._resume_caller(address)

    def _visit_block(self, start: int) -> None:
        arrival = self._arrivals[start]
        self._parents[start] = arrival.from_block
        self._block = start
        self._path = copy(arrival.path)
        if _stack_of(self._path) in self._wrong_stacks:  # as when it leaves a loop that is wrong
            self._path.explain(start)

        state = State()
        state.forget_stack()
        state.global_count = None
        self._visit((start, self._path.function), state)

    def _apply(self, state: State) -> Any:
        return self._counter.apply(self._path, state)

    # From block to block

    def _propagate(self, block: Block, state: State) -> None:
        start, _ = block
        self._go_to(start)

    def _run_past_end(self, pc: int) -> VisitResult:
        self._go_to(self.end)
        return pc + 1, None

    def _go_to(self, start: int) -> None:
        """Take the current path to the block at `start`."""
        path, pc = self._path, self.rules.pc
        if self._layout.owners.get(start) != path.function:
            if self._layout.falls_off_its_end(path.function, pc, start):
                self._report_running_on(start)
            return

        arrival = Arrival(copy(path), self._block, pc)
        first = self._arrivals.setdefault(start, arrival)
        is_visited = start in self._parents
        if first is arrival:
            self._plan(_VISIT, start)
        elif first.path.set_at == path.set_at and first.path.depth != path.depth:
            self._meetings.append(Meeting(start, first, arrival))
            self._wrong_stacks.add(_stack_of(path))
            if not is_visited:  # we cannot tell which of the two depths is the right one
                explained = copy(path)
                explained.explain(start)
                self._arrivals[start] = Arrival(explained, self._block, pc)
        elif not is_visited and not path.is_explained and _was_explained_before(first, start):
            self._arrivals[start] = arrival  # this path can still show other bugs

    def _report_running_on(self, target: int) -> None:
        path, pc = self._path, self.rules.pc
        # One finding is enough for a function. Its last instruction is the best place for that.
        if path.function in self._running_on and target != pc + 1:
            return
        # A jump or a NULL may have led here from the place where the return is missing.
        other_address = None if target == self.end else target
        names = self._layout.name(path.function), self._layout.name(target)
        self._running_on[path.function] = Finding(
            Kind.RUNS_ON, pc, other_address, path.depth, 0, pc, *names
        )

    # Calls

    def _call(self, continuation: Block, caller: State, function: int | None) -> None:
        if function is None or not 0 <= function < self.end:
            return  # we cannot tell what the call does to the stack, so the path ends here
        path, pc = self._path, self.rules.pc
        self._open_calls[pc] = function, Arrival(path, self._block, pc)
        cells_below = None if path.cells_below is None else path.cells_below + path.depth
        self._enter(function, cells_below)
        if function in self._calls.effects:
            self._plan(_RESUME, pc)
        else:
            self._waiting_calls.setdefault(function, []).append(pc)

    def _return(self, function: int, pc: int, callee: State, returned: Return) -> None:
        self._calls.check_return(pc, self._path)
        if function in self._calls.effects:
            for call in self._waiting_calls.pop(function, []):
                self._plan(_RESUME, call)

    def _resume_caller(self, call: int) -> None:
        """Apply the effect of the call at `call` to the caller's path, and go on after it."""
        callee, arrival = self._open_calls[call]
        effect = self._calls.effects[callee]
        assert arrival.from_block is not None
        self._block, self.rules.pc = arrival.from_block, call
        path = self._path = arrival.path
        path.last_call, path.last_callee = call, callee

        if effect.is_explained:
            path.explain(call)
        self._calls.note_doubts(call, callee, path)
        try:
            self._counter.pop(path, effect.popped, suspect=effect.return_address)
        except EndOfPath:
            return
        path.push(effect.pushed, call)
        if not effect.is_explained:
            self._calls.check_caller(call, callee, path)
        self._go_to(call + 1)


def _one_for_each_suspect(findings: list[Finding]) -> list[Finding]:
    """Keep one of the findings that blame the same instruction, because they show the same bug.

    That is the one at the instruction itself, or else the first.
    """
    by_suspect: dict[int, Finding] = {}
    for finding in findings:
        if finding.suspect not in by_suspect or finding.address == finding.suspect:
            by_suspect[finding.suspect] = finding
    return list(by_suspect.values())


def _was_explained_before(arrival: Arrival, address: int) -> bool:
    """Whether a path was already explained when it arrived at `address`."""
    return arrival.path.is_explained and arrival.path.set_at != address


def _stack_of(path: Path) -> object:
    """A value that is equal for two paths if they have the same cells for the same reasons."""
    return path.function, path.set_at, path.depth, path.pushers, path.popped_a_variable
