"""The checker's rules for the Paris machine. They follow the depth of the stack, and its types.

This machine has several dialects, called profiles, and the rules obey the program's profile. If the
assembler had to guess the profile, a failure may only mean that the guess was wrong. The help then
names another profile that allows the instruction.

The globals are the bottom cells of the stack, so they are known only while the whole stack is. The
only constants that the rules follow are those of PUSHI and PUSHA.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from tassembler.checker.failure import Failure, HelpChooser
from tassembler.checker.rules import FrameAccess, Return, Rule, Rules, only
from tassembler.checker.state import CELLS_KEPT, UNKNOWN, State, Value
from tvm.bytecode.instructions import Op
from tvm.bytecode.program import Program
from tvm.machines.paris.profiles import DOUBLE, PROFILES, Profile, profile_that_allows

if TYPE_CHECKING:
    from tvm.runtime.error_help import ErrorSite

_NUMBER_TYPES = frozenset({"int", "real"})


class ParisRules(Rules):
    """The Paris machine's rules. Each special rule is named after its instruction."""

    unpredictable = (
        *("READ", "RANDOM", "FRANDOM", "GETMOUSE"),
        *("GET", "SET", "MOVE", "TURNLEFT", "TURNRIGHT"),  # these use the maze
        *("ERR", "CHECK"),  # these are meant to fail, so the dry run must not report them
    )
    halt_mnemonic = "STOP"
    return_mnemonics = "RETURN"
    return_address_is_on_stack = False
    drops = ("POP", "POPN")

    def __init__(self, program: Program) -> None:
        self.profile = PROFILES[program.profile]
        super().__init__(program)
        self.may_run_past_end = self.profile.may_run_past_end
        self.may_pop_below_frame = self.profile.may_pop_below_fp
        self.return_drops_locals = self.profile.return_resets_sp
        self.stores_grow_stack = self.profile.store_above_sp == "grow"

    def past_the_end_help(self, site: ErrorSite) -> str:
        """Advise another profile only for the main program. A function lacks its RETURN in any."""
        advice = self._suggest_profile(lambda other: other.may_run_past_end)
        if advice and site.function.is_main:
            return advice
        return super().past_the_end_help(site)

    def _suggest_profile(self, allows: Callable[[Profile], object]) -> str:
        """Advise another profile for which `allows` is true, if the program's was only a guess."""
        if not self.program.profile_guessed:
            return ""
        return profile_that_allows(self.profile, allows)

    def special_rules(self) -> dict[str, Rule]:
        return {
            "POP": self.pop,
            "DUP": self.dup,
            "COPY": self.copy,
            "POPN": self._with_count_from_stack(self.pop),
            "DUPN": self._with_count_from_stack(self.dup),
            "COPYN": self._with_count_from_stack(self.copy),
            "SWAP": self.swap,
            "PUSHN": self.pushn,
            "PUSHG": self.pushg,
            "PUSHL": self.pushl,
            "STOREG": self.storeg,
            "STOREL": self.storel,
            "STORE": self.store,
            "STOREN": self.store,
            "START": self.start,
            "JZ": self.jz,
            "PUSHA": self.pusha,
            "CALL": self.call,
            "RETURN": self.return_,
        }

    def constant_result(self, op: Op, taken: list[Value]) -> Any:
        if op.name != "PUSHI":
            return None
        _, operands = self.program.code[self.pc]
        fits_every_profile = abs(operands[0]) < 1 << 31
        return super().constant_result(op, taken) if fits_every_profile else None

    def accepted_types(self, wanted: str) -> frozenset[str]:
        return _accepted_types(self.profile, wanted)

    def wrong_type(self, value: Value, wanted: str, help: str | HelpChooser = "") -> Failure:
        def accepts_value(other: Profile) -> bool:
            return not value.cannot_be(_accepted_types(other, wanted))

        return super().wrong_type(value, wanted, self._suggest_profile(accepts_value))

    def require_cells(self, state: State, count: int) -> None:
        """Fail if `count` cells cannot be popped. Some profiles forbid popping below fp."""
        try:
            super().require_cells(state, count)
        except Failure as failure:
            # The missing value may be a function's result, which this profile's RETURN drops.
            if any(op.name == "RETURN" for op, _ in self.program.code):
                failure.help = self._suggest_profile(lambda other: not other.return_resets_sp)
            raise
        pops_below_fp = count != 0 and state.fp is not None and len(state.cells) - count < state.fp
        if pops_below_fp and not self.profile.may_pop_below_fp:
            help = self._suggest_profile(lambda other: other.may_pop_below_fp)
            raise Failure("it pops below fp", help)

    # The top of the stack. COPY and DUP pop nothing, so they may read below fp. That is why they
    # use the `require_cells` of the base class.

    def pop(self, state: State, count: int) -> None:
        super().pop(state, max(count, 0))

    def copy(self, state: State, count: int) -> None:
        super().require_cells(state, count)
        if count > CELLS_KEPT:
            state.push_copies(count, UNKNOWN)
        else:
            state.cells += [state.top(depth) for depth in reversed(range(count))]

    def dup(self, state: State, count: int) -> None:
        """Copy the top `count` cells or, in some profiles, the top cell `count` times."""
        if count < 2 or not self.profile.dup_copies_block:
            super().require_cells(state, min(count, 1))
            state.push_copies(max(count, 0), state.top())
            return
        try:
            self.copy(state, count)
        except Failure as failure:
            if state.cells:  # one cell is enough for the other kind of DUP
                failure.help = self._suggest_profile(lambda other: not other.dup_copies_block)
            raise

    def _with_count_from_stack(self, rule: Rule) -> Rule:
        """Make the rule of an instruction such as POPN, which is POP with a count that it pops."""

        def pop_count_and_apply(state: State, _: None) -> None:
            (count,) = self.take(state, ["int"])
            if count.constant is None:
                state.forget_stack()
            else:
                rule(state, count.constant)

        return pop_count_and_apply

    def swap(self, state: State, _: None) -> None:
        lower, upper = self.take(state, self.op.takes)
        state.cells += [upper, lower]

    # Variables

    def pushn(self, state: State, count: int) -> None:
        state.push_copies(max(count, 0), self.new_value("int"))

    def pushg(self, state: State, address: int) -> None:
        state.cells.append(state.cell(address) if state.is_whole else UNKNOWN)

    def pushl(self, state: State, offset: int) -> None:
        state.cells.append(UNKNOWN if state.fp is None else state.cell(state.fp + offset))

    def storeg(self, state: State, address: int) -> None:
        self._pop_into(state, address if state.is_whole else None)

    def storel(self, state: State, offset: int) -> None:
        self._pop_into(state, None if state.fp is None else state.fp + offset)

    def store(self, state: State, _: int | None) -> None:
        """The rule of STORE and STOREN. Their address is not followed, so it may be any cell."""
        self._pop_into(state, None)

    def _pop_into(self, state: State, position: int | None) -> None:
        """Pop what the current store takes, and put the top value at `position`."""
        value = self.take(state, self.op.takes)[-1]
        may_be_above_top = position is None or position >= len(state.cells)
        # `DepthAnalysis` knows where the top is, so it counts any growth itself.
        if may_be_above_top and self.stores_grow_stack and not self.is_for_depths:
            state.forget_stack()
        else:
            state.store(position, value)

    # Control

    def start(self, state: State, _: None) -> None:
        state.fp = len(state.cells)

    def jz(self, state: State, _: int) -> bool | None:
        (value,) = self.take(state, ["any"])
        if value.cannot_be({"int"}) and not self.profile.jz_takes_anything:
            help = self._suggest_profile(lambda other: other.jz_takes_anything)
            raise super().wrong_type(value, "int", help)
        if value.types != only("int") or value.constant is None:
            return None
        is_taken: bool = value.constant == 0
        return is_taken

    def pusha(self, state: State, target: int) -> None:
        state.cells.append(self.new_value("code", target))

    def call(self, state: State, _: None) -> int | None:
        (address,) = self.take(state, ["code"])
        function: int | None = address.constant
        return function

    def frame_access(self, address: int) -> FrameAccess | None:
        """Also accept `PUSHFP`, `LOAD n`, which many compilers write for `PUSHL n`."""
        names = self._names_of_pair(address)
        if names == ["PUSHFP", "LOAD"]:
            _, (offset,) = self.program.code[address + 1]
            return FrameAccess(offset, is_write=False)
        if names[0] in ("PUSHFP", "PUSHSP"):  # a store through this address may reach any cell
            return FrameAccess(None, is_write=True)
        return super().frame_access(address)

    def pushes_count_to_drop(self, address: int) -> bool:
        return self._names_of_pair(address) == ["PUSHI", "POPN"]

    def _names_of_pair(self, address: int) -> list[str]:
        """The names of the instruction at `address` and of the next one, if there is one."""
        return [op.name for op, _ in self.program.code[address : address + 2]]

    def enter_function(self, state: State) -> None:
        state.fp = state.call_base  # the return address and the caller's fp are on another stack

    def return_(self, state: State, _: None) -> Return:
        """Tell the caller whether its stack has the same height as before the call."""
        self.require_caller()
        state.store(None, UNKNOWN)  # the caller keeps none of its values
        if state.fp is None or state.fp != state.call_base:
            return Return(argument_count=None)
        if self.profile.return_resets_sp or len(state.cells) == state.fp:
            return Return(argument_count=0)
        return Return(argument_count=None)


def _accepted_types(profile: Profile, wanted: str) -> frozenset[str]:
    """The types that a profile accepts where a table row asks for `wanted`."""
    if wanted == "number":
        return _NUMBER_TYPES
    if wanted == "int" and profile.integer_bits == DOUBLE:  # it has only one type of number
        return _NUMBER_TYPES
    if wanted == "real" and profile.reals_take_integers:
        return _NUMBER_TYPES
    return only(wanted)


RULES = ParisRules
