"""What an instruction does to a `State`. By default that is just what its table row says."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, ClassVar

from tassembler.checker.state import UNKNOWN, Failure, State, Value
from tvm.base.errors import counted, with_article
from tvm.bytecode.instructions import Flow, Op, Role
from tvm.bytecode.program import Program

only: Callable[[str], frozenset[str]] = cache(lambda name: frozenset({name}))


class Leaving:
    """A return: how many arguments it drops (None if that is not known), and its result."""

    def __init__(self, arguments: int | None, result: Value | None = None) -> None:
        self.arguments = arguments
        self.result = result


class Rules:
    """A subclass has a method for each instruction that its row does not describe well enough,
    named by `special`. Any of them raises `Failure` if the instruction cannot complete.
    """

    unpredictable: ClassVar[tuple[str, ...]] = ()  # instructions that depend on the world
    divisions: ClassVar[tuple[str, ...]] = ()  # those that fail on a zero divisor
    may_run_past_end = False
    past_the_end_help = ""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.pc = 0
        self.in_function = False
        self._special = self.special()

    def special(self) -> dict[str, Callable[[State, Any], Any]]:
        return {}

    def initial_state(self) -> State:
        return State()

    @property
    def op(self) -> Op:
        return self.program.code[self.pc][0]

    def apply(self, state: State) -> Any:
        """The instruction at `pc`. A branch gives whether it is taken, if that is known; a call
        gives its function; a return gives a `Leaving`.
        """
        op = self.op
        if rule := self._special.get(op.name):
            return rule(state, self.program.operand(self.pc))
        taken = self.take(state, op.takes) if op.takes else []
        if op.name in self.divisions and taken[-1].constant == 0:
            raise Failure("it divides by 0", culprit=("0", taken[-1].origin))
        if op.flow == Flow.BRANCH:
            return None if taken[0].constant is None else self.is_taken(taken[0].constant)
        constant = self.constant(op, taken)
        for name in op.gives:
            state.cells.append(UNKNOWN if name == "any" else self.made(name, constant))
        return None

    def made(self, name: str, constant: Any = None) -> Value:
        return Value(only(name), constant, self.pc)

    def constant(self, op: Op, taken: list[Value]) -> Any:
        """The result of an instruction on these operands, if it is always the same."""
        if not op.takes and op.operands and op.operands[0].role in (Role.NUMBER, Role.REAL):
            return self.program.operand(self.pc)
        return None

    def is_taken(self, condition: Any) -> bool:
        return not condition

    # Operands

    def accepted(self, wanted: str) -> frozenset[str]:
        """The types that will do where a table row asks for `wanted`."""
        return only(wanted)

    def advice(self, found: list[str]) -> str:
        return ""

    def need(self, state: State, count: int) -> None:
        if state.is_whole and len(state.cells) < count:
            values = counted(count, "value")
            raise Failure(f"it needs {values}, and the stack has {len(state.cells)}")

    def pop(self, state: State, count: int) -> None:
        self.need(state, count)
        state.drop(count)

    def take(self, state: State, wanted: list[str]) -> list[Value]:
        """Pop values of these types, top last."""
        self.need(state, len(wanted))
        values = [state.top(depth) for depth in range(len(wanted) - 1, -1, -1)]
        for value, name in zip(values, wanted, strict=True):
            if name != "any" and value.cannot_be(self.accepted(name)):
                found = [min(other.types or only(name)) for other in values]
                raise self.wrong_type(value, name, self.advice(found))
        state.drop(len(wanted))
        return values

    def wrong_type(self, value: Value, wanted: str, help: str = "") -> Failure:
        found = " or ".join(sorted(value.types or ()))
        return Failure(f"it needs {_a(wanted)}, and finds {_a(found)}", help, (found, value.origin))

    def frame_position(self, state: State, offset: int) -> int | None:
        """Where FP+offset is, which must be in the stack."""
        if state.fp is None:
            return None
        position = state.fp + offset
        if position >= len(state.cells) or (position < 0 and state.is_whole):
            raise Failure(f"FP{offset:+} is outside the stack")
        return position

    def local(self, state: State, offset: int) -> Value:
        position = self.frame_position(state, offset)
        return UNKNOWN if position is None else state.cell(position)

    def without(self, value: Value, unset: str, reason: str) -> Value:
        """The value, which must not be the mark of a variable that was never set."""
        if value.types == only(unset):
            raise Failure(reason, "store a value there first", ("variable", value.origin))
        if value.types and unset in value.types:
            return Value(value.types - only(unset), None, value.origin)
        return value

    # Calls

    def require_call(self) -> None:
        if not self.in_function:
            raise Failure(
                "there is no call to return from", "does the program fall into a function?"
            )

    def enter(self, state: State) -> None:
        """Turn the caller's state into the function's."""
        raise NotImplementedError

    def resume(self, caller: State, callee: State, leaving: Leaving) -> None:
        """Turn the caller's state before a call into its state after it."""
        caller.forget_from(len(caller.cells) + callee.lowest_change)
        if leaving.arguments is None:
            caller.forget_stack()
        elif caller.is_whole and leaving.arguments > len(caller.cells):
            raise Failure("the return drops more arguments than there are")
        else:
            caller.drop(leaving.arguments)
        if leaving.result:
            caller.cells.append(leaving.result)
        if callee.written is None:
            caller.forget_globals()
        for address in callee.written or ():
            caller.set_global(address, callee.global_value(address))


def _a(name: str) -> str:
    return "NIL" if name == "nil" else with_article(name)
