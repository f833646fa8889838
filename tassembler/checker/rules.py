"""How an instruction changes a `State`. This is the part that all machines share.

Most instructions need no code here, because their row in the machine's instruction table says
enough. The row of `iadd` says "int int -- int". So the default rule pops two values, checks that
each can be an int, and pushes an int.

Other instructions, such as loads, stores and calls, need a special rule. Each machine has a
subclass of `Rules` that gives those. Textbooks call a rule a transfer function.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar

from tassembler.checker.failure import Failure, HelpChooser
from tassembler.checker.state import UNKNOWN, State, Value
from tvm.base.errors import counted, with_article
from tvm.bytecode.instructions import Flow, Op, Role
from tvm.bytecode.program import Program

if TYPE_CHECKING:
    from tvm.runtime.error_help import ErrorSite

# A special rule takes the state and the instruction's operand. It changes the state, and returns
# what `Rules.apply` does. It raises `Failure` if the instruction cannot complete.
Rule = Callable[[State, Any], Any]


@cache
def only(type_name: str) -> frozenset[str]:
    """The set that holds only this type."""
    return frozenset({type_name})


class GiveUp(Exception):
    """Ends an analysis that cannot follow every path. None of its findings is then certain."""


class Return:
    """What a return instruction does to the caller's stack."""

    def __init__(self, argument_count: int | None, result: Value | None = None) -> None:
        self.argument_count = argument_count  # how many it drops; None if that is not known
        self.result = result  # what it then pushes, if anything


class ReturnCounts:
    """How many cells a return instruction pops and pushes, apart from the return address."""

    def __init__(self, popped: int, arguments: int, results: int) -> None:
        self.popped = popped  # of the function's own cells, such as its result
        self.arguments = arguments  # then popped from the caller's cells
        self.results = results  # then pushed for the caller


class FrameAccess:
    """A use of the cell at an offset from FP."""

    def __init__(self, offset: int | None, is_write: bool) -> None:
        self.offset = offset  # None if the code does not show which cell it is
        self.is_write = is_write


class Rules:
    """The rules of one machine, for one program.

    Before each call of `apply`, the analysis sets `pc` and `in_function`.
    """

    # The instructions that depend on something outside the program, such as input. The dry run
    # stops at them, and their results are never constants.
    unpredictable: ClassVar[tuple[str, ...]] = ()
    divisions: ClassVar[tuple[str, ...]] = ()  # the instructions that fail on a zero divisor
    may_run_past_end = False  # whether that is a normal way to end
    halt_mnemonic = ""  # these two are for the help
    return_mnemonics = ""

    # How the machine lays out a call. The search for unbalanced stacks needs these.
    first_local = 0  # the offset from FP of the first cell that a function pushes
    last_argument_offset = -1  # the offset from FP of the last cell that its caller pushed
    return_address_is_on_stack = True
    may_pop_below_frame = False  # whether a function can pop its caller's cells, and go on
    return_drops_locals = True  # whether a return drops the cells that the function has left
    drops: ClassVar[tuple[str, ...]] = ()  # the instructions that only throw cells away
    stores_grow_stack = False  # whether a store above the top makes the stack reach that cell

    def __init__(self, program: Program) -> None:
        self.program = program
        self.is_for_depths = False  # true if `DepthAnalysis` uses the rules, and not `Analysis`
        self.pc = 0  # the address of the current instruction
        self.in_function = False
        self._special_rules = self.special_rules()

    @property
    def op(self) -> Op:
        """The table row of the current instruction."""
        return self.program.code[self.pc][0]

    def apply(self, state: State) -> Any:
        """Apply the current instruction to `state`. Raise `Failure` if it cannot complete.

        The result tells the analysis where control goes:

        - for a branch, whether it is taken, or None if that is not known;
        - for a call, the address of the function, or None if that is not known;
        - for a return, a `Return`.
        """
        op = self.op
        if rule := self._special_rules.get(op.name):
            return rule(state, self.program.operand(self.pc))

        taken = self.take(state, op.takes) if op.takes else []
        if op.name in self.divisions and taken[-1].constant == 0:
            raise Failure("it divides by 0", wrong_value=("0", taken[-1].origin))
        if op.flow == Flow.BRANCH:
            condition = taken[0].constant
            return None if condition is None else self.is_branch_taken(condition)
        constant = self.constant_result(op, taken)
        for type_name in op.gives:
            if type_name == "any":
                state.cells.append(UNKNOWN)
            else:
                state.cells.append(self.new_value(type_name, constant))
        return None

    # What a machine may override

    def special_rules(self) -> dict[str, Rule]:
        """The rules of the instructions that their rows do not fully describe, by name."""
        return {}

    def initial_state(self) -> State:
        """The state before the first instruction."""
        return State()

    def constant_result(self, op: Op, taken: list[Value]) -> Any:
        """The result of `op` on the values that it has popped, if it is always the same, or None.

        By default, only an instruction that pushes its own operand has a constant result.
        """
        if op.takes or not op.operands:
            return None
        if op.operands[0].role in (Role.NUMBER, Role.REAL):
            return self.program.operand(self.pc)
        return None

    def is_branch_taken(self, condition: Any) -> bool:
        """Whether the current branch jumps, given its condition. By default it jumps on false."""
        return not condition

    def accepted_types(self, wanted: str) -> frozenset[str]:
        """The types that are accepted where a table row asks for `wanted`."""
        return only(wanted)

    def type_advice(self, state: State, found: list[str]) -> str | HelpChooser:
        """The help to give when the current instruction finds values of these wrong types."""
        return ""

    def past_the_end_help(self, site: ErrorSite) -> str:
        """The help for running past the last instruction."""
        from tvm.runtime.error_help import past_the_end_help

        return past_the_end_help(site, self.halt_mnemonic, self.return_mnemonics)

    # Steps that rules are made of

    def new_value(self, type_name: str, constant: Any = None) -> Value:
        """Make a value that comes from the current instruction."""
        return Value(only(type_name), constant, self.pc)

    def require_cells(self, state: State, count: int) -> None:
        """Fail if the stack certainly has fewer than `count` cells."""
        if state.is_whole and len(state.cells) < count:
            values = counted(count, "value")
            raise Failure(f"it needs {values}, and the stack has {len(state.cells)}")

    def pop(self, state: State, count: int) -> None:
        """Pop `count` values of any type, and throw them away."""
        self.require_cells(state, count)
        state.drop(count)

    def take(self, state: State, wanted: list[str]) -> list[Value]:
        """Pop values of the `wanted` types, and return them. In both lists, the top is last."""
        self.require_cells(state, len(wanted))
        values = [state.top(depth) for depth in range(len(wanted) - 1, -1, -1)]
        for value, type_name in zip(values, wanted, strict=True):
            if type_name != "any" and value.cannot_be(self.accepted_types(type_name)):
                # The advice needs one type for each value. An unknown value gets the wanted type.
                found = [min(other.types) if other.types else type_name for other in values]
                raise self.wrong_type(value, type_name, self.type_advice(state, found))
        state.drop(len(wanted))
        return values

    def wrong_type(self, value: Value, wanted: str, help: str | HelpChooser = "") -> Failure:
        """Make the failure for a value that cannot have the `wanted` type."""
        found = " or ".join(sorted(value.types or ()))
        reason = f"it needs {_describe_type(wanted)}, and finds {_describe_type(found)}"
        return Failure(reason, help, wrong_value=(found, value.origin))

    def frame_position(self, state: State, offset: int) -> int | None:
        """The position of FP+offset, if it is known. Fail if it is outside the stack."""
        if state.fp is None:
            return None
        position = state.fp + offset
        is_above_top = position >= len(state.cells)
        is_below_bottom = position < 0 and state.is_whole
        if is_above_top or is_below_bottom:
            raise Failure(f"FP{offset:+} is outside the stack")
        return position

    def local_value(self, state: State, offset: int) -> Value:
        """The value at FP+offset. Fail if that is outside the stack."""
        position = self.frame_position(state, offset)
        return UNKNOWN if position is None else state.cell(position)

    def require_set(
        self, value: Value, unset_type: str, reason: str, help: str | HelpChooser
    ) -> Value:
        """Fail with `reason` if the value certainly comes from a variable that was never set.

        Such a variable has the type `unset_type`. If the instruction completes, the value did not
        have that type, so it is returned without it.
        """
        if value.types == only(unset_type):
            raise Failure(reason, help, wrong_value=("variable", value.origin))
        if value.types and unset_type in value.types:
            return Value(value.types - only(unset_type), None, value.origin)
        return value

    # Calls

    def direct_call(self, state: State, target: int) -> int:
        """The rule of a call whose operand is the function. `enter_function` does the rest."""
        return target

    def require_caller(self) -> None:
        """Fail if the current instruction, which is a return, was reached without a call."""
        if not self.in_function:
            raise Failure("there is no call to return from", self._no_call_help)

    def _no_call_help(self, site: ErrorSite) -> str:
        from tvm.runtime.error_help import no_call_help

        question = "does the program run on into a function, or jump to one instead of calling it?"
        return no_call_help(site, self.halt_mnemonic) or question

    def return_counts(self, address: int) -> ReturnCounts:
        """What the return instruction at `address` pops and pushes."""
        op, operands = self.program.code[address]
        result_count = len(op.gives)
        return ReturnCounts(result_count, operands[0] if operands else 0, result_count)

    def frame_access(self, address: int) -> FrameAccess | None:
        """The cell of the frame that the instruction at `address` uses, if it uses one."""
        op, operands = self.program.code[address]
        if operands and op.operands[0].role == Role.LOCAL:
            return FrameAccess(operands[0], is_write=bool(op.takes))
        return None

    def pushes_count_to_drop(self, address: int) -> bool:
        """Whether an instruction only tells the next one how many cells to throw away."""
        return False

    def may_move_return_address(self) -> bool:
        """Whether the current instruction may pop the return address to put it back later."""
        return False

    def enter_function(self, state: State) -> None:
        """Turn the state at a call into the state at the function's first instruction."""
        raise NotImplementedError

    def resume_caller(self, caller: State, callee: State, returned: Return) -> None:
        """Turn the caller's state before a call into its state after the call.

        `callee` is the function's state at the return. The caller keeps what it knows about the
        cells and the globals that the function has not changed.
        """
        caller.forget_from(len(caller.cells) + callee.lowest_change)
        if returned.argument_count is None:
            caller.forget_stack()
        elif caller.is_whole and returned.argument_count > len(caller.cells):
            raise Failure("the return drops more arguments than there are")
        else:
            caller.drop(returned.argument_count)
        if returned.result is not None:
            caller.cells.append(returned.result)

        if callee.written_globals is None:
            caller.forget_globals()
        else:
            for address in callee.written_globals:
                caller.set_global(address, callee.global_value(address))


def _describe_type(name: str) -> str:
    """A type as a message has it: "an int", "a real" or "NIL"."""
    return "NIL" if name == "nil" else with_article(name)
