"""The checker's rules for the T machine.

`galloc` makes globals and `lalloc` makes locals. Both start as NIL, and loading a NIL is an error.
The rules follow that with a type called "nil".

A call pushes two ints, which the return needs to find unchanged:

    FP+2    the first local
    FP+1    the return address
    FP      the caller's FP
    FP-1    the last argument
"""

from typing import Any

from tassembler.checker.failure import Failure, HelpChooser, run_time_help
from tassembler.checker.rules import Return, Rule, only
from tassembler.checker.state import State, Value
from tassembler.checker.typed import TypedRules
from tvm.machines.t.advice import operand_advice

_NIL = "nil"


class TRules(TypedRules):
    """The T machine's rules. Each special rule is named after its instruction."""

    divisions = ("idiv", "imod", "ddiv")
    halt_mnemonic = "halt"
    return_mnemonics = "ret or retval"
    first_local = 2
    drops = ("pop",)

    def special_rules(self) -> dict[str, Rule]:
        return {
            "galloc": self.galloc,
            "gload": self.gload,
            "gstore": self.gstore,
            "lalloc": self.lalloc,
            "lload": self.lload,
            "lstore": self.lstore,
            "pop": self.pop,
            "call": self.direct_call,
            "ret": self.ret,
            "retval": self.retval,
        }

    def initial_state(self) -> State:
        state = State()
        state.other_globals = Value(only(_NIL))
        return state

    def is_branch_taken(self, condition: Any) -> bool:
        jumps_if_true = self.op.name == "jumpt"
        return bool(condition) == jumps_if_true

    def type_advice(self, state: State, found: list[str]) -> str | HelpChooser:
        if state.fp is None:
            return operand_advice(self.op, found)
        lowest_offset = len(state.cells) - len(found) - state.fp
        return run_time_help("t", "operand_help", found, lowest_offset)

    # Globals

    def galloc(self, state: State, count: int) -> None:
        if state.global_count is not None:
            state.global_count += count
        # The first galloc becomes the origin of the NILs, so that a warning can point to it.
        if state.other_globals.types and state.other_globals.origin is None:
            state.other_globals = self.new_value(_NIL)

    def gload(self, state: State, address: int) -> None:
        self._require_global(state, address)
        value = state.global_value(address)
        help = run_time_help("t", "unset_global_help", address)
        state.cells.append(self.require_set(value, _NIL, f"global {address} is still NIL", help))

    def gstore(self, state: State, address: int) -> None:
        (value,) = self.take(state, ["any"])
        self._require_global(state, address)
        state.set_global(address, value)

    def _require_global(self, state: State, address: int) -> None:
        """Fail if galloc has certainly not made this global."""
        if state.global_count is not None and address >= state.global_count:
            reason = f"there is no global {address}: galloc has made {state.global_count}"
            raise Failure(reason, "galloc n makes n globals, numbered from 0")

    # Locals

    def lalloc(self, state: State, count: int) -> None:
        state.push_copies(count, self.new_value(_NIL))

    def lload(self, state: State, offset: int) -> None:
        value = self.local_value(state, offset)
        help = run_time_help("t", "unset_local_help", offset)
        state.cells.append(self.require_set(value, _NIL, f"FP{offset:+} is still NIL", help))

    def lstore(self, state: State, offset: int) -> None:
        (value,) = self.take(state, ["any"])
        state.store(self.frame_position(state, offset), value)

    # Calls

    def enter_function(self, state: State) -> None:
        state.fp = state.call_base
        state.cells += [self.new_value("int")] * 2  # the caller's FP, and the return address

    def retval(self, state: State, argument_count: int) -> Return:
        (result,) = self.take(state, ["any"])
        return self.ret(state, argument_count, result)

    def ret(self, state: State, argument_count: int, result: Value | None = None) -> Return:
        self.require_caller()
        if state.fp is None:  # the frame cannot be checked
            return Return(argument_count, result)
        missing_cells = state.fp + 2 - len(state.cells)
        if missing_cells > 0:
            help = run_time_help("t", "frame_gone_help", missing_cells)
            raise Failure("the return address has been popped", help)
        for value in (state.cell(state.fp), state.cell(state.fp + 1)):
            if value.cannot_be({"int"}):
                help = run_time_help("t", "frame_overwritten_help")
                raise Failure("the frame has been overwritten", help, ("value", value.origin))
        if state.is_whole and argument_count > state.fp:
            raise Failure(f"it drops {argument_count} arguments, and there are {state.fp}")
        return Return(argument_count, result)

    def resume_caller(self, caller: State, callee: State, returned: Return) -> None:
        super().resume_caller(caller, callee, returned)
        caller.global_count = callee.global_count  # the function may have run galloc


RULES = TRules
