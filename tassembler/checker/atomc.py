"""The checker's rules for AtomC.

AtomC can push the address of a variable, and later load or store through it. If the analysis knows
an address, its constant is a pair: ("global", index), or ("local", offset from FP).

CALL pushes the return address. ENTER then pushes the caller's FP and the locals:

    FP+1    the first local
    FP      the caller's FP
    FP-1    the return address
    FP-2    the last argument
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from tassembler.checker.failure import Failure, HelpChooser, run_time_help
from tassembler.checker.rules import Return, Rule, only
from tassembler.checker.state import UNKNOWN, State, Value
from tassembler.checker.typed import TypedRules
from tvm.machines.atomc.state import CONVERSIONS

if TYPE_CHECKING:
    from tvm.runtime.error_help import ErrorSite

# The types of the cells that hold no value of the program's own. A warning may show these names.
_UNTOUCHED = "untouched"  # a global that was never set. It reads as a zero of either type
_UNSET = "unset"  # a local that was never set. Reading it is an error
_SAVED_FP = "saved FP"
_RETURN_ADDRESS = "return address"

_UNSET_LOCAL_HELP = "a store is missing, or this load or that store has the wrong offset"
_NO_RESULT_HELP = run_time_help("atomc", "no_result_help")
_NO_FRAME_HELP = run_time_help("atomc", "no_frame_help")
# For an instruction that pops a local, because nothing lies above the locals.
_MISSING_OPERAND_HELP = run_time_help("atomc", "operand_help", _UNSET, "", is_in_frame=True)


class AtomcRules(TypedRules):
    """AtomC's rules. Each special rule is named after its instruction."""

    unpredictable = ("CALL_EXT get_i", "CALL_EXT get_d")
    divisions = ("DIV.i",)
    may_run_past_end = True
    halt_mnemonic = "HALT"
    return_mnemonics = "RET or RET_VOID"
    first_local = 1
    last_argument_offset = -2
    drops = ("DROP", "DROP.i", "DROP.f")

    def special_rules(self) -> dict[str, Rule]:
        # One rule serves all the forms of an instruction, such as LOAD.i and LOAD.f.
        rules_without_suffix: dict[str, Rule] = {
            "DUP": self.dup,
            "LOAD": self.load,
            "STORE": self.store,
            "POP": self.store,
            "PEEK": self.peek,
            "ADDR": self.addr,
            "FPADDR": self.fpaddr,
            "FPLOAD": self.fpload,
            "FPSTORE": self.fpstore,
            "CALL": self.direct_call,
            "ENTER": self.enter,
            "RET": self.ret,
            "RET_VOID": self.ret,
        }
        rules = {}
        for op in self.program.table.ops:
            without_suffix = op.mnemonic.partition(".")[0]
            if without_suffix in rules_without_suffix:
                rules[op.name] = rules_without_suffix[without_suffix]
        return rules

    def initial_state(self) -> State:
        state = State()
        state.other_globals = self.new_value(_UNTOUCHED)
        return state

    def is_branch_taken(self, condition: Any) -> bool:
        jumps_if_true = self.op.name == "JT"
        return bool(condition) == jumps_if_true

    def type_advice(self, state: State, found: list[str]) -> str | HelpChooser:
        conversion = ""
        for found_and_wanted in zip(found, self.op.takes, strict=False):
            conversion = conversion or CONVERSIONS.get(found_and_wanted, "")
        lowest_offset = None if state.fp is None else len(state.cells) - len(found) - state.fp

        def choose(site: ErrorSite) -> str:
            from tvm.machines.atomc.error_help import operand_help

            last_local = sum(site.function.operands_of("ENTER"))
            is_in_frame = (
                lowest_offset is not None
                and site.function.has("ENTER")
                and lowest_offset <= last_local
            )
            return operand_help(site, found[0], conversion, is_in_frame=is_in_frame)

        return choose

    # Values and variables

    def dup(self, state: State, _: None) -> None:
        value = self._take_set_value(state)
        state.cells += [value, value]

    def addr(self, state: State, index: int) -> None:
        state.cells.append(self.new_value("address", ("global", index)))

    def fpaddr(self, state: State, offset: int) -> None:
        state.cells.append(self.new_value("address", ("local", offset)))

    def load(self, state: State, index: int | None) -> None:
        """Load the global `index`. With no operand, load from an address on the stack."""
        if index is not None:
            self._push_loaded(state, state.global_value(index))
            return
        (address,) = self.take(state, ["address"])
        match address.constant:
            case ("global", global_index):
                value = state.global_value(global_index)
            case ("local", offset):
                value = self.local_value(state, offset)
            case _:
                value = UNKNOWN
        self._push_loaded(state, value)

    def store(self, state: State, index: int | None) -> None:
        """Store in the global `index`. With no operand, store at an address on the stack."""
        value = self._take_set_value(state)
        if index is not None:
            state.set_global(index, _forget_address(value))
            return
        (address,) = self.take(state, ["address"])
        match address.constant:
            case ("global", global_index):
                state.set_global(global_index, value)
            case ("local", offset):
                state.store(self.frame_position(state, offset), value)
            case _:  # any variable may have changed
                state.store(None, value)
                state.forget_globals()
        state.cells.append(value)  # this form leaves the value on the stack

    def peek(self, state: State, index: int) -> None:
        value = self._take_set_value(state)
        state.set_global(index, _forget_address(value))
        state.cells.append(value)

    def fpload(self, state: State, offset: int) -> None:
        self._push_loaded(state, self.local_value(state, offset))

    def fpstore(self, state: State, offset: int) -> None:
        value = self._take_set_value(state)
        state.store(self.frame_position(state, offset), value)

    def _take_set_value(self, state: State) -> Value:
        """Pop the top value. It must have the instruction's type, and not be an unset local."""
        (value,) = self.take(state, self.op.takes[-1:])
        reason = "it finds a local that was never set"
        return self.require_set(value, _UNSET, reason, _MISSING_OPERAND_HELP)

    def _push_loaded(self, state: State, value: Value) -> None:
        """Push the value of a variable. It must be set, and have the instruction's type."""
        wanted = self.op.gives[0]
        reason = "it reads a local that was never set"
        value = self.require_set(value, _UNSET, reason, _UNSET_LOCAL_HELP)
        if wanted == "any":
            state.cells.append(value)
        elif value.cannot_be({wanted, _UNTOUCHED}):
            raise self.wrong_type(value, wanted)
        elif value.types == only(_UNTOUCHED):
            zero = 0 if wanted == "int" else 0.0
            state.cells.append(self.new_value(wanted, zero))
        elif value.types == only(wanted):
            state.cells.append(value)
        else:  # it may have several types, but the load completes only with the wanted one
            state.cells.append(self.new_value(wanted))

    # Calls

    def enter_function(self, state: State) -> None:
        state.cells.append(self.new_value(_RETURN_ADDRESS))

    def enter(self, state: State, local_count: int) -> None:
        state.cells = [*map(_forget_address, state.cells), self.new_value(_SAVED_FP)]
        state.fp = len(state.cells) - 1
        state.push_copies(local_count, self.new_value(_UNSET))

    def ret(self, state: State, argument_count: int) -> Return:
        """The rule of both RET and RET_VOID."""
        self.require_caller()
        result = None
        if self.op.gives:
            if state.fp == len(state.cells) - 1:
                raise Failure("there is no result to return", _NO_RESULT_HELP)
            result = self.require_set(
                state.top(), _UNSET, "it returns an unset local", _NO_RESULT_HELP
            )
            result = _forget_address(result)
        if state.fp is None:
            return Return(None, result)

        for offset, type_name in ((0, _SAVED_FP), (-1, _RETURN_ADDRESS)):
            if self.local_value(state, offset).cannot_be({type_name}):
                raise Failure("there is no frame at FP", _NO_FRAME_HELP)
        cells_under_frame = state.fp - 1
        if state.is_whole and argument_count > cells_under_frame:
            raise Failure(f"it drops {argument_count} arguments, and there are {cells_under_frame}")
        is_frame_of_this_call = state.call_base == cells_under_frame
        return Return(argument_count if is_frame_of_this_call else None, result)


def _forget_address(value: Value) -> Value:
    """Forget where a value points, if it is an address.

    This is for a value that may be used in another frame, where its offset from FP would be wrong.
    """
    if isinstance(value.constant, tuple):
        return value._replace(constant=None)
    return value


RULES = AtomcRules
