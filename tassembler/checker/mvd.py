"""The checker's rules for the MVD.

Every value of this machine is an integer, so no type can be wrong. The rules follow only the depth
of the stack. They give up at the first return, because a return address is a plain integer too, and
may lead anywhere.

ALLOC, DALLOC and RETURNF have a form with two operands, an address and a count, and a shorter form.
The name of the shorter form ends in its number of operands, as in "ALLOC/1".
"""

from typing import Any, NoReturn

from tassembler.checker.rules import GiveUp, ReturnCounts, Rule, Rules
from tassembler.checker.state import UNKNOWN, State, Value
from tvm.bytecode.instructions import Op


class MvdRules(Rules):
    """The MVD's rules. Each special rule is named after its instruction."""

    unpredictable = ("RD",)
    halt_mnemonic = "HLT"
    return_mnemonics = "RETURN or RETURNF"
    return_drops_locals = False
    drops = ("DALLOC", "DALLOC/1")

    def special_rules(self) -> dict[str, Rule]:
        return {
            "START": self.start,
            "ALLOC": self.alloc,
            "ALLOC/1": self.short_alloc,
            "DALLOC": self.dalloc,
            "DALLOC/1": self.pop,
            "CALL": self.direct_call,
            "RETURN": self.return_,
            "RETURNF": self.returnf,
            "RETURNF/0": self.short_returnf,
        }

    def constant_result(self, op: Op, taken: list[Value]) -> Any:
        """Follow no constants, because STR can change any cell of the stack.

        The exception is one that JMPF pops at once. `DepthAnalysis` needs it to see that a loop
        such as `while (1)` has no way out.
        """
        following = self.program.code[self.pc + 1 : self.pc + 2]
        is_condition = any(next_op.name == "JMPF" for next_op, _ in following)
        if self.is_for_depths and is_condition:
            return super().constant_result(op, taken)
        return None

    def start(self, state: State, _: None) -> None:
        """Empty the stack, by giving every field of the state its first value again."""
        vars(state).update(vars(State()))

    def alloc(self, state: State, operands: tuple[int, int]) -> None:
        _, count = operands
        state.push_copies(count, UNKNOWN)

    def short_alloc(self, state: State, count: int) -> None:
        state.push_copies(count, UNKNOWN)

    def dalloc(self, state: State, operands: tuple[int, int]) -> None:
        _, count = operands
        self.pop(state, count)

    def return_counts(self, address: int) -> ReturnCounts:
        op, operands = self.program.code[address]
        result_count = len(op.gives)
        saved_count = operands[1] if operands else 0
        return ReturnCounts(popped=result_count + saved_count, arguments=0, results=result_count)

    def may_move_return_address(self) -> bool:
        return self.op.name == "STR"  # that is how a procedure can reach the arguments under it

    def enter_function(self, state: State) -> None:
        state.cells.append(UNKNOWN)  # the return address

    def return_(self, state: State, _: None) -> NoReturn:
        self._check_return(state, 1)  # the return address

    def returnf(self, state: State, operands: tuple[int, int]) -> NoReturn:
        _, count = operands
        self._check_return(state, 2 + count)  # the result, the saved cells and the return address

    def short_returnf(self, state: State, _: None) -> NoReturn:
        self._check_return(state, 2)  # the result and the return address

    def _check_return(self, state: State, popped_count: int) -> NoReturn:
        """Fail if the stack lacks the cells that a return pops. Otherwise, give up."""
        self.require_cells(state, popped_count)
        raise GiveUp


RULES = MvdRules
