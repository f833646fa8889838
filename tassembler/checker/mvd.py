"""The checker's rules for the MVD. Every value is an integer, so only the depth can be wrong."""

from collections.abc import Callable
from typing import Any

from tassembler.checker.analysis import LostTrack
from tassembler.checker.rules import Rules
from tassembler.checker.state import UNKNOWN, State
from tvm.bytecode.instructions import Op


class MvdRules(Rules):
    unpredictable = ("RD",)
    past_the_end_help = "end it with HLT"

    def special(self) -> dict[str, Callable[[State, Any], Any]]:
        return {
            "START": lambda state, _: vars(state).update(vars(State())),
            "ALLOC": lambda state, cells: state.push_copies(cells[1], UNKNOWN),
            "ALLOC/1": lambda state, count: state.push_copies(count, UNKNOWN),
            "DALLOC": lambda state, cells: self.pop(state, cells[1]),
            "DALLOC/1": self.pop,
            "CALL": lambda _, target: target,
            "RETURN": lambda state, _: self.leave(state, 1),
            "RETURNF": lambda state, cells: self.leave(state, 2 + cells[1]),
            "RETURNF/0": lambda state, _: self.leave(state, 2),
        }

    def constant(self, op: Op, taken: list[Any]) -> None:
        """STR can reach any cell of the stack, so no value is followed."""

    def enter(self, state: State) -> None:
        state.cells.append(UNKNOWN)

    def leave(self, state: State, popped: int) -> None:
        self.need(state, popped)
        raise LostTrack  # the return address is a plain integer, and may lead anywhere


RULES = MvdRules
