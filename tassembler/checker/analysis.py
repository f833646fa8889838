"""Follows every path through a program, to find the instructions that must fail.

This is a data-flow analysis with a worklist, also known as abstract interpretation. It keeps a
`State` for the start of each block; `walk.py` says what a block is. The analysis repeats these
steps until the worklist is empty:

1. Take a block from the worklist.
2. Apply the machine's `Rules` to each of its instructions, until one fails or the block ends.
3. Merge the resulting state into the state of each block that can come next.
4. Put those blocks on the worklist, if their states have changed.

A merge can only lose knowledge, so the states stop changing in the end. An instruction may fail on
an early visit and complete on a later one, so only the last visit of each block counts.

Each function is followed once, with the states of all its callers merged. Each of its returns is
then applied to each of its callers. Code that several functions share is followed once for each
function, and an instruction there is reported only if it completes in none of them.
"""

from heapq import heappop, heappush

from tassembler.checker.failure import Failure, past_the_end
from tassembler.checker.rules import GiveUp, Return, Rules
from tassembler.checker.state import CELLS_KEPT, State
from tassembler.checker.walk import MAIN, Block, VisitResult, Walk
from tvm.bytecode.instructions import Flow

# The analysis gives up, and says nothing, after a fixed amount of work. That keeps its time linear.
# A unit of work is applying one instruction, or copying or merging a few values of a state.
BASE_WORK = 20_000
WORK_PER_INSTRUCTION = 25
VALUES_PER_UNIT_OF_WORK = 16
FAILURES_EXAMINED = 20  # to fit their help to the cause. Each takes a pass over the program


class Analysis(Walk):
    """The analysis of one program. Call `failures`, once."""

    def __init__(self, rules: Rules) -> None:
        super().__init__(rules)
        self.work_left = BASE_WORK + WORK_PER_INSTRUCTION * self.end
        self.entry_states: dict[Block, State] = {}
        self.worklist: list[Block] = []  # a heap, so the lowest address is visited first
        self.in_worklist: set[Block] = set()
        self.last_visits: dict[Block, VisitResult] = {}
        # For each function: the state at each call of it, by the block that follows the call.
        self.callers: dict[int, dict[Block, State]] = {}
        # For each function: the state at each of its returns, by the address of the return.
        self.returns: dict[int, dict[int, tuple[State, Return]]] = {}

    def failures(self) -> dict[int, Failure]:
        """Run the analysis. Return the certain failures, by instruction address."""
        try:
            self._visit_until_stable()
        except GiveUp:
            return {}

        completed: set[int] = set()
        for (start, _), (stop, _) in self.last_visits.items():
            completed.update(range(start, stop))

        failures, functions = {}, {}
        for (_, function), (pc, failure) in self.last_visits.items():
            if failure and (failure.is_past_the_end or pc not in completed):
                failures[pc], functions[pc] = failure, function
        for pc in sorted(failures)[:FAILURES_EXAMINED]:
            self._fit_help(failures[pc], pc, functions[pc])
        return failures

    def _fit_help(self, failure: Failure, pc: int, function: int) -> None:
        """Choose a failure's help, as if a run had got there through each function's first call."""
        from tvm.runtime.error_help import ErrorSite  # a program with no failure does not need it

        return_addresses = []
        while function != MAIN:
            return_address, function = next(iter(self.callers[function]))
            return_addresses.append(return_address)
        failure.fit_help_to(ErrorSite(self.program, pc, return_addresses[::-1]))

    def _visit_until_stable(self) -> None:
        self._propagate((0, MAIN), self.rules.initial_state())
        while self.worklist:
            block = heappop(self.worklist)
            self.in_worklist.remove(block)
            result = self.last_visits[block] = self._visit(block, self.entry_states[block].copy())
            start, _ = block
            stop, _ = result
            self._count_work(stop - start)

    def _count_work(self, work: int) -> None:
        self.work_left -= work + 1
        if self.work_left < 0:
            raise GiveUp

    def _propagate(self, block: Block, state: State) -> None:
        """Note that control can reach `block` in `state`. If that is new, plan to visit it."""
        start, _ = block
        if not 0 <= start < self.end:
            return
        value_count = len(state.globals) + min(len(state.cells), CELLS_KEPT)
        self._count_work(value_count // VALUES_PER_UNIT_OF_WORK)

        if block in self.entry_states:
            has_changed = self.entry_states[block].merge(state)
        else:
            self.entry_states[block] = state.copy()
            has_changed = True
        if has_changed and block not in self.in_worklist:
            self.in_worklist.add(block)
            heappush(self.worklist, block)

    def _run_past_end(self, pc: int) -> VisitResult:
        """The result of a visit in which control leaves the program after the instruction `pc`."""
        op, _ = self.program.code[pc]
        if op.flow == Flow.BRANCH and self.callers:
            return pc + 1, None  # as a part of another function, it might go the other way
        return pc, past_the_end(self.rules.past_the_end_help)

    # Calls. A continuation is the block after a call, where the caller goes on.

    def _call(self, continuation: Block, caller: State, function: int | None) -> None:
        """Follow a call into `function`, and back through the returns that are known so far."""
        if function is None:  # the address is computed, and could be anything
            raise GiveUp
        self.callers.setdefault(function, {})[continuation] = caller

        entry = caller.copy()
        entry.call_base = len(entry.cells)
        entry.lowest_change = 0
        entry.written_globals = frozenset()
        self.rules.enter_function(entry)
        self._propagate((function, function), entry)

        for callee, returned in self.returns.get(function, {}).values():
            self._resume_caller(continuation, caller, callee, returned)

    def _return(self, function: int, pc: int, callee: State, returned: Return) -> None:
        """Follow the return at `pc` back to the callers that are known so far."""
        self.returns.setdefault(function, {})[pc] = callee, returned
        for continuation, caller in self.callers[function].items():
            self._resume_caller(continuation, caller, callee, returned)

    def _resume_caller(
        self, continuation: Block, caller: State, callee: State, returned: Return
    ) -> None:
        """Combine one call with one return, and pass the state on to the call's continuation."""
        state = caller.copy()
        try:
            self.rules.resume_caller(state, callee, returned)
        except Failure:
            return  # this return cannot end that call
        self._propagate(continuation, state)
