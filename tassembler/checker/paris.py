"""The checker's rules for the Paris machine: depth and types, under the program's profile."""

from collections.abc import Callable
from typing import Any

from tassembler.checker.rules import Leaving, Rules, only
from tassembler.checker.state import CELLS_KEPT, UNKNOWN, Failure, State, Value
from tvm.bytecode.instructions import Op
from tvm.bytecode.program import Program
from tvm.machines.paris.profiles import DOUBLE, PROFILES, Profile, profile_that_allows

_NUMBER = frozenset({"int", "real"})


def _accepted(profile: Profile, wanted: str) -> frozenset[str]:
    is_lenient = {"int": profile.integer_bits == DOUBLE, "real": profile.reals_take_integers}
    return _NUMBER if wanted == "number" or is_lenient.get(wanted) else only(wanted)


class ParisRules(Rules):
    unpredictable = (
        *("READ", "RANDOM", "FRANDOM", "GETMOUSE", "GET", "SET", "MOVE", "TURNLEFT", "TURNRIGHT"),
        *("ERR", "CHECK"),  # failing is what these two are for
    )

    def __init__(self, program: Program) -> None:
        self.profile = PROFILES[program.profile]
        super().__init__(program)
        self.may_run_past_end = self.profile.may_run_past_end
        self.past_the_end_help = self.hint(lambda p: p.may_run_past_end) or "end with STOP"

    def hint(self, allows: Callable[[Profile], object]) -> str:
        return profile_that_allows(self.profile, allows) if self.program.profile_guessed else ""

    def special(self) -> dict[str, Callable[[State, Any], Any]]:
        counted = {"POP": self.pop, "DUP": self.dup, "COPY": self.copy}
        return {
            **counted,
            **{name + "N": self.count_from_stack(rule) for name, rule in counted.items()},
            "PUSHN": lambda state, count: state.push_copies(max(count, 0), self.made("int")),
            "PUSHG": lambda state, n: state.cells.append(
                state.cell(n) if state.is_whole else UNKNOWN
            ),
            "PUSHL": self.pushl,
            "STOREG": lambda state, n: self.store(state, n if state.is_whole else None),
            "STOREL": lambda state, n: self.store(
                state, None if state.fp is None else state.fp + n
            ),
            "STORE": lambda state, _: self.store(state, None),
            "STOREN": lambda state, _: self.store(state, None),
            "SWAP": lambda state, _: state.cells.extend(reversed(self.take(state, self.op.takes))),
            "JZ": self.jz,
            "PUSHA": lambda state, target: state.cells.append(self.made("code", target)),
            "CALL": lambda state, _: self.take(state, ["code"])[0].constant,
            "RETURN": self.leave,
            "START": lambda state, _: setattr(state, "fp", len(state.cells)),
        }

    def constant(self, op: Op, taken: list[Value]) -> Any:
        is_small = op.name == "PUSHI" and abs(self.program.code[self.pc][1][0]) < 1 << 31
        return super().constant(op, taken) if is_small else None

    def accepted(self, wanted: str) -> frozenset[str]:
        return _accepted(self.profile, wanted)

    def wrong_type(self, value: Value, wanted: str, help: str = "") -> Failure:
        hint = self.hint(lambda other: not value.cannot_be(_accepted(other, wanted)))
        return super().wrong_type(value, wanted, hint)

    def need(self, state: State, count: int) -> None:
        try:
            super().need(state, count)
        except Failure as failure:
            if any(op.name == "RETURN" for op, _ in self.program.code):  # it may drop a result
                failure.help = self.hint(lambda other: not other.return_resets_sp)
            raise
        is_below_fp = count and state.fp is not None and len(state.cells) - count < state.fp
        if is_below_fp and not self.profile.may_pop_below_fp:
            raise Failure("it pops below fp", self.hint(lambda other: other.may_pop_below_fp))

    def pushl(self, state: State, offset: int) -> None:
        state.cells.append(UNKNOWN if state.fp is None else state.cell(state.fp + offset))

    def store(self, state: State, position: int | None) -> None:
        value = self.take(state, self.op.takes)[-1]
        may_be_above = position is None or position >= len(state.cells)
        if may_be_above and self.profile.store_above_sp == "grow":
            state.forget_stack()
        else:
            state.store(position, value)

    def pop(self, state: State, count: int) -> None:
        super().pop(state, max(count, 0))

    def copy(self, state: State, count: int) -> None:
        Rules.need(self, state, count)
        if count > CELLS_KEPT:
            state.push_copies(count, UNKNOWN)
        else:
            state.cells += [state.top(depth) for depth in reversed(range(count))]

    def dup(self, state: State, count: int) -> None:
        if count < 2 or not self.profile.dup_copies_block:
            Rules.need(self, state, min(count, 1))
            state.push_copies(max(count, 0), state.top())
            return
        try:
            self.copy(state, count)
        except Failure as failure:
            failure.help = self.hint(lambda other: state.cells and not other.dup_copies_block)
            raise

    def count_from_stack(self, rule: Callable[[State, int], None]) -> Callable[[State, Any], None]:
        def popping(state: State, _: None) -> None:
            count = self.take(state, ["int"])[0].constant
            if count is None:
                state.forget_stack()
            else:
                rule(state, count)

        return popping

    def jz(self, state: State, _: int) -> bool | None:
        (value,) = self.take(state, ["any"])
        if value.cannot_be({"int"}) and not self.profile.jz_takes_anything:
            raise Rules.wrong_type(self, value, "int", self.hint(lambda p: p.jz_takes_anything))
        return (
            value.constant == 0
            if value.types == only("int") and value.constant is not None
            else None
        )

    def enter(self, state: State) -> None:
        state.fp = state.base

    def leave(self, state: State, _: None) -> Leaving:
        self.require_call()
        state.store(None, UNKNOWN)
        if state.fp is None or state.fp != state.base:
            return Leaving(None)
        return Leaving(0 if self.profile.return_resets_sp or len(state.cells) == state.fp else None)


RULES = ParisRules
