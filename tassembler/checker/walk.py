"""Visits the blocks of a program, and works out where control goes after each one.

A block is a run of instructions that ends at a jump, a call, a return or a stop, or just before the
target of another instruction. To visit a block, the checker applies the machine's `Rules` to each
of its instructions, until one fails or the block ends.

A subclass of `Walk` chooses which block to visit next, and says what happens where paths meet.
`Analysis` merges what the paths know about values. `DepthAnalysis` compares their depths.
"""

from abc import ABC, abstractmethod
from typing import Any

from tassembler.checker.failure import Failure
from tassembler.checker.rules import Return, Rules
from tassembler.checker.state import State
from tvm.bytecode.instructions import Flow

# A function is named by the address of its first instruction. This names the code outside them all.
MAIN = -1

# The address where a block starts, and the function that it is followed as a part of.
Block = tuple[int, int]
# How the visit of a block ended: the address of the instruction that failed, and its failure. If
# none failed, the address after the block's last instruction, and None.
VisitResult = tuple[int, Failure | None]


class Walk(ABC):
    """A walk over the blocks of one program."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.program = rules.program
        self.end = len(self.program.code)  # the address after the last instruction
        self.targets = set(map(self.program.target, range(self.end))) - {None}

    def _visit(self, block: Block, state: State) -> VisitResult:
        """Apply the instructions of a block, and pass the state on to the blocks that follow."""
        pc, function = block
        rules = self.rules
        code = self.program.code
        rules.in_function = function != MAIN
        while True:
            rules.pc = pc
            op, operands = code[pc]
            try:
                outcome = self._apply(state)  # `Rules.apply` says what this is, for each flow
            except Failure as failure:
                return pc, failure.with_traceback(None)

            flow = op.flow
            next_pc = pc + 1
            if flow == Flow.JUMP or (flow == Flow.BRANCH and outcome):
                next_pc = operands[0]
            elif flow == Flow.BRANCH and outcome is None:  # it may go either way
                self._propagate((operands[0], function), state)
                only_one_way_runs_past_end = next_pc == self.end and operands[0] != self.end
                if only_one_way_runs_past_end:
                    return next_pc, None
            elif flow in (Flow.CALL, Flow.RETURN, Flow.STOP):
                if flow == Flow.CALL:
                    self._call((next_pc, function), state, outcome)
                elif flow == Flow.RETURN:
                    self._return(function, pc, state, outcome)
                return next_pc, None

            if next_pc == self.end and not rules.may_run_past_end:
                return self._run_past_end(pc)
            is_end_of_block = next_pc != pc + 1 or next_pc in self.targets or next_pc == self.end
            if is_end_of_block:
                self._propagate((next_pc, function), state)
                return pc + 1, None
            pc = next_pc

    def _apply(self, state: State) -> Any:
        """Apply the current instruction, which is the one at `rules.pc`."""
        return self.rules.apply(state)

    @abstractmethod
    def _propagate(self, block: Block, state: State) -> None:
        """Note that control can go on from the current instruction to `block`, in `state`."""

    @abstractmethod
    def _call(self, continuation: Block, caller: State, function: int | None) -> None:
        """Follow a call. Its continuation is the block after it, where the caller goes on."""

    @abstractmethod
    def _return(self, function: int, pc: int, callee: State, returned: Return) -> None:
        """Follow the return at `pc` back to the callers of `function`."""

    @abstractmethod
    def _run_past_end(self, pc: int) -> VisitResult:
        """End a visit in which control leaves the program after `pc`, where that is an error."""
