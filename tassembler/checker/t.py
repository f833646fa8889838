"""The checker's rules for the T machine."""

from collections.abc import Callable
from typing import Any

from tassembler.checker.rules import Leaving
from tassembler.checker.state import Failure, State, Value
from tassembler.checker.typed import TypedRules
from tvm.machines.t.advice import operand_advice


class TRules(TypedRules):
    divisions = ("idiv", "imod", "ddiv")
    past_the_end_help = "end every path with halt, and every function with ret or retval"

    def special(self) -> dict[str, Callable[[State, Any], Any]]:
        return {
            "galloc": self.galloc,
            "gload": self.gload,
            "gstore": self.gstore,
            "lalloc": lambda state, count: state.push_copies(count, self.made("nil")),
            "lload": self.lload,
            "lstore": self.lstore,
            "pop": self.pop,
            "call": lambda _, target: target,
            "ret": self.leave,
            "retval": lambda state, count: self.leave(state, count, *self.take(state, ["any"])),
        }

    def initial_state(self) -> State:
        state = State()
        state.other_globals = self.made("nil")._replace(origin=None)
        return state

    def is_taken(self, condition: Any) -> bool:
        return bool(condition) == (self.op.name == "jumpt")

    def advice(self, found: list[str]) -> str:
        return operand_advice(self.op, found)

    def galloc(self, state: State, count: int) -> None:
        if state.allocated is not None:
            state.allocated += count
        if state.other_globals.types and state.other_globals.origin is None:
            state.other_globals = self.made("nil")

    def check_global(self, state: State, address: int) -> None:
        if state.allocated is not None and address >= state.allocated:
            reason = f"there is no global {address}: galloc has made {state.allocated}"
            raise Failure(reason, "galloc n makes n globals, numbered from 0")

    def gload(self, state: State, address: int) -> None:
        self.check_global(state, address)
        value = state.global_value(address)
        state.cells.append(self.without(value, "nil", f"global {address} is still NIL"))

    def gstore(self, state: State, address: int) -> None:
        (value,) = self.take(state, ["any"])
        self.check_global(state, address)
        state.set_global(address, value)

    def lload(self, state: State, offset: int) -> None:
        state.cells.append(
            self.without(self.local(state, offset), "nil", f"FP{offset:+} is still NIL")
        )

    def lstore(self, state: State, offset: int) -> None:
        (value,) = self.take(state, ["any"])
        state.store(self.frame_position(state, offset), value)

    def enter(self, state: State) -> None:
        state.fp = state.base
        state.cells += [self.made("int")] * 2

    def leave(self, state: State, argument_count: int, result: Value | None = None) -> Leaving:
        self.require_call()
        if state.fp is not None:
            if len(state.cells) < state.fp + 2:
                help = (
                    "retval needs a result on the stack, and a function may pop only what it pushed"
                )
                raise Failure("the return address has been popped", help)
            for value in (state.cell(state.fp), state.cell(state.fp + 1)):
                if value.cannot_be({"int"}):
                    help = "locals start at FP+2"
                    raise Failure("the frame has been overwritten", help, ("value", value.origin))
            if state.is_whole and argument_count > state.fp:
                raise Failure(f"it drops {argument_count} arguments, and there are {state.fp}")
        return Leaving(argument_count, result)

    def resume(self, caller: State, callee: State, leaving: Leaving) -> None:
        super().resume(caller, callee, leaving)
        caller.allocated = callee.allocated


RULES = TRules
