"""Follows states over the control-flow graph until none changes.

Each function is followed once for all its callers, and each of its returns is then applied to each
of them. A failure stands only if no way of reaching the instruction gets through it.
"""

from heapq import heappop, heappush

from tassembler.checker.rules import Leaving, Rules
from tassembler.checker.state import Failure, State
from tvm.bytecode.instructions import Flow

MAIN = -1
# The analysis gives up, and says nothing, after this much work: that is what keeps it linear.
WORK_PER_INSTRUCTION, WORK_AT_LEAST = 25, 20_000

Block = tuple[int, int]  # where it starts, and the function that it is followed as part of


class LostTrack(Exception):
    """Control may go where the analysis cannot follow, so none of its conclusions is certain."""


def past_the_end(help: str) -> Failure:
    failure = Failure("the program runs past its last instruction from here", help)
    failure.is_past_the_end = True
    return failure


class Analysis:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.program = rules.program
        self.size = len(self.program.code)
        self.targets = {*map(self.program.target, range(self.size))} - {None}
        self.work_left = WORK_AT_LEAST + WORK_PER_INSTRUCTION * self.size
        self.states: dict[Block, State] = {}
        self.queue: list[Block] = []
        self.queued: set[Block] = set()
        # Where each block's latest visit stopped, and why if it failed.
        self.endings: dict[Block, tuple[int, Failure | None]] = {}
        self.callers: dict[int, dict[Block, State]] = {}
        self.returns: dict[int, dict[int, tuple[State, Leaving]]] = {}

    def failures(self) -> dict[int, Failure]:
        try:
            self._flow((0, MAIN), self.rules.initial_state())
            while self.queue:
                block = heappop(self.queue)
                self.queued.remove(block)
                self.endings[block] = self._visit(block)
                self._spend(self.endings[block][0] - block[0])
        except LostTrack:
            return {}
        completed: set[int] = set()
        for (start, _), (stop, _) in self.endings.items():
            completed.update(range(start, stop))
        return {
            pc: failure
            for pc, failure in self.endings.values()
            if failure and (failure.is_past_the_end or pc not in completed)
        }

    def _spend(self, work: int) -> None:
        self.work_left -= work + 1
        if self.work_left < 0:
            raise LostTrack

    def _flow(self, block: Block, state: State) -> None:
        if not 0 <= block[0] < self.size:
            return
        self._spend((len(state.globals) + min(len(state.cells), 200)) // 16)
        if block not in self.states:
            self.states[block] = state.copy()
        elif not self.states[block].absorb(state):
            return
        if block not in self.queued:
            self.queued.add(block)
            heappush(self.queue, block)

    def _visit(self, block: Block) -> tuple[int, Failure | None]:
        """The address after the last instruction that completes, or that of the one that fails."""
        pc, function = block
        state, rules, code = self.states[block].copy(), self.rules, self.program.code
        rules.in_function = function != MAIN
        while True:
            rules.pc = pc
            op, operands = code[pc]
            try:
                outcome = rules.apply(state)
            except Failure as failure:
                return pc, failure.with_traceback(None)
            following = pc + 1
            if op.flow == Flow.JUMP or (op.flow == Flow.BRANCH and outcome):
                following = operands[0]
            elif op.flow == Flow.BRANCH and outcome is None:
                self._flow((operands[0], function), state)
                if following == self.size and operands[0] != self.size:
                    return following, None
            elif op.flow in (Flow.CALL, Flow.RETURN, Flow.STOP):
                if op.flow == Flow.CALL:
                    self._call((following, function), state, outcome)
                elif op.flow == Flow.RETURN:
                    self._return(function, pc, state, outcome)
                return following, None
            if following == self.size and not rules.may_run_past_end:
                return self._runs_off(block, pc)
            if following != pc + 1 or following in self.targets or following == self.size:
                self._flow((following, function), state)
                return pc + 1, None
            pc = following

    def _runs_off(self, block: Block, pc: int) -> tuple[int, Failure | None]:
        # In another function, a branch here might go the other way.
        if self.program.code[pc][0].flow == Flow.BRANCH and self.callers:
            return pc + 1, None
        return pc, past_the_end(self.rules.past_the_end_help)

    def _call(self, continuation: Block, caller: State, function: int | None) -> None:
        if function is None:
            raise LostTrack
        self.callers.setdefault(function, {})[continuation] = caller
        entry = caller.copy()
        entry.base, entry.lowest_change, entry.written = len(entry.cells), 0, frozenset()
        self.rules.enter(entry)
        self._flow((function, function), entry)
        for callee, leaving in self.returns.get(function, {}).values():
            self._resume(continuation, caller, callee, leaving)

    def _return(self, function: int, pc: int, callee: State, leaving: Leaving) -> None:
        self.returns.setdefault(function, {})[pc] = callee, leaving
        for continuation, caller in self.callers[function].items():
            self._resume(continuation, caller, callee, leaving)

    def _resume(self, continuation: Block, caller: State, callee: State, leaving: Leaving) -> None:
        state = caller.copy()
        try:
            self.rules.resume(state, callee, leaving)
        except Failure:
            return  # this return cannot end that call
        self._flow(continuation, state)
