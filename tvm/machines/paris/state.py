"""The Paris machine's state, and the methods through which handlers use its stack.

A handler works in two steps, so that an error leaves the state as it was. First it reads its
operands with `integer`, `real`, `string` or `address`. These check the type, and pop nothing. Then
it changes the stack with `replace` or `push`. SUB is, in effect:

    difference = machine.integer(1) - machine.integer(0)
    machine.replace(2, machine.integer_result(difference))

Popping only lowers `sp`. The list `stack` keeps the old values above `sp`, because the classic
machine lets a program read them.
"""

from __future__ import annotations

from tvm.base.arithmetic import round_to_single
from tvm.base.encoding import shorten
from tvm.base.errors import Fault, Finished, counted, join_help
from tvm.base.startup import TYPE_CHECKING
from tvm.bytecode.program import Program
from tvm.machines.paris import heap
from tvm.machines.paris.devices import Devices
from tvm.machines.paris.numbers import FIT_INTEGER, LARGEST_EXACT, REAL_NOTATIONS
from tvm.machines.paris.profiles import (
    DIALECT_NOTE,
    DOUBLE,
    FAILURES_ON_EWVM,
    PROFILES,
    Profile,
    profile_that_allows,
)
from tvm.machines.paris.values import (
    CodeAddress,
    HeapAddress,
    IllegalOperand,
    SegmentationFault,
    StackAddress,
    StackOverflow,
    String,
)
from tvm.runtime.blocks import BLOCK_BITS, FIRST_BLOCK
from tvm.runtime.console import Console
from tvm.runtime.options import Options
from tvm.runtime.strings import Text

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, ClassVar


class ParisMachine(heap.HeapMachine):
    """The state of one run of a Paris program."""

    type_names: ClassVar[dict[type, str]] = {
        int: "int",
        float: "real",
        String: "string",
        StackAddress: "stack address",
        HeapAddress: "heap address",
        CodeAddress: "code address",
        type(None): "undefined",
    }

    def __init__(self, program: Program, options: Options, console: Console) -> None:
        profile = PROFILES[program.profile]
        self.profile = profile
        self.default_stack_size = profile.stack_size
        self.default_call_depth = profile.call_depth
        super().__init__(program, options, console)
        self.sp = 0  # the index of the first free cell of the stack
        self.started = False  # whether START has run

        self.heap = []
        self.heap_top = FIRST_BLOCK
        self.blocks_made = 0
        self.collections = 0
        self.strings_made = 0
        # Whether every block is listed in `numbered_blocks`. PUSHST can name any block, so a
        # program that uses it must keep them all.
        self.numbers_blocks = any(op.name in ("PUSHST", "POPST") for op, _ in program.code)
        self.numbered_blocks = []
        self.memory.sweep = lambda: heap.sweep(self)

        # The profile's functions that bring a number into range, and that write it as text.
        self.fit_integer = FIT_INTEGER[profile.integer_bits]
        self.fit_real: Callable[[float], float] = (
            round_to_single if profile.single_precision else float
        )
        self.real_text = REAL_NOTATIONS[profile.real_notation].text
        self.integer_text = self.real_text if profile.integer_bits == DOUBLE else str
        self.devices = Devices(self, self.fit_real)

        # A guess of ewvm is sure, since the program uses EWVM's own instructions. A guess of
        # classic may be wrong, so only then is a difference from EWVM worth a warning.
        may_be_meant_for_ewvm = program.profile_guessed and profile.name == "classic"
        if not (may_be_meant_for_ewvm and options.dialect_notes):
            self.warned.add(DIALECT_NOTE)  # as if the warning had already been given
        if profile.name != "ewvm":
            self.warned.update(FAILURES_ON_EWVM)

    def past_the_end(self, _: None) -> None:
        """End a run that has gone past its last instruction. In some profiles that is an error."""
        if self.profile.may_run_past_end:
            raise Finished
        from tvm.runtime.error_help import past_the_end_help

        help = past_the_end_help(self.error_site(), "STOP", "RETURN")
        hint = self.hint(lambda other: other.may_run_past_end)
        raise SegmentationFault("the program ran past its last instruction", join_help(help, hint))

    def overflow(self, reason: str, flag: str) -> Fault:
        """Make the error for a full stack. `flag` is the option that raises the limit."""
        help = self.overflow_help(flag)
        limit_name = flag.removeprefix("--").replace("-", "_")
        is_profiles_limit = getattr(self.options.limits, limit_name) is None
        if is_profiles_limit:
            hint = self.hint(lambda other: other.stack_size > self.profile.stack_size)
            help = join_help(help, hint)
        return StackOverflow(reason, help)

    def finish(self) -> None:
        """Save the picture when the run is over, however it ended."""
        self.devices.save_picture()

    # Differences between profiles

    def hint(self, allows: Callable[[Profile], object]) -> str:
        """Advise another profile, for which `allows` is true, if this one was only guessed."""
        if not self.program.profile_guessed:
            return ""
        hint = profile_that_allows(self.profile, allows)
        # A guess of ewvm is sure. So if the cause is known, another profile is not the cure.
        if hint and self.profile.name == "ewvm" and self.error_site().running_on:
            return ""
        return hint

    def note_difference(self, here: str, on_ewvm: str) -> None:
        """Warn, once in a run, that the guessed profile gives another result than EWVM would."""
        self.warn_once(
            DIALECT_NOTE,
            f"{here} on the classic machine, but {on_ewvm} on EWVM",
            "name the machine that you mean with --profile classic or --profile ewvm",
        )

    def warn_that_ewvm_fails(self, topic: str, action: str, help: str) -> None:
        """Warn, once for each topic, that EWVM would stop at this instruction. We go on."""
        self.warn_once(topic, f"{action}; EWVM stops here with an error", help)

    def ewvm_goes_on(self) -> str:
        """Give the help for an error that EWVM does not report. Other profiles get none."""
        if self.profile.name != "ewvm":
            return ""
        return "EWVM does not report this error, and goes on"

    def integer_result(self, value: int) -> float:
        """Bring an integer result into the profile's range. On EWVM, a large one is a float."""
        if -LARGEST_EXACT <= value <= LARGEST_EXACT and self.profile.integer_bits != 32:
            return value
        self.note_if_ewvm_rounds(value)
        return self.fit_integer(value)

    def note_if_ewvm_rounds(self, value: float) -> None:
        """Note the difference from EWVM if an integer is too large for a double to be exact."""
        if not -LARGEST_EXACT <= value <= LARGEST_EXACT:
            self.note_difference("an integer past 53 bits is exact, or wraps,", "it is rounded")

    # Reading operands. `depth` counts down from the top of the stack, which is 0. These methods pop
    # nothing: a handler pops once nothing can fail.

    def need(self, count: int) -> None:
        """Check that the instruction may pop `count` values."""
        if self.sp < count:
            values = counted(count, "value")
            raise self._too_few_values(f"needs {values}; the stack has {self.sp}")
        pops_below_fp = self.sp - count < self.fp and count > 0
        if pops_below_fp and not self.profile.may_pop_below_fp:
            hint = self.hint(lambda other: other.may_pop_below_fp)
            raise self._too_few_values(f"pops below fp, which is {self.fp}", hint)

    def _too_few_values(self, problem: str, hint: str = "") -> Fault:
        from tvm.machines.paris.error_help import too_few_values_help

        help = join_help(too_few_values_help(self.error_site(), self.fp), hint)
        return SegmentationFault(f"{self.current_op.mnemonic} {problem}", help)

    def peek(self, depth: int = 0) -> Any:
        """Read an operand of any type."""
        index = self.sp - 1 - depth
        if index < self.fp:  # fp is never negative, so this covers the stack's bottom too
            self.need(depth + 1)
        return self.stack[index]

    def integer(self, depth: int = 0) -> int:
        """Read an operand that must be an int. On EWVM, any whole number will do."""
        value = self.peek(depth)
        if type(value) is int:
            return value
        is_whole = type(value) is float and value.is_integer()
        if is_whole and self.profile.integer_bits == DOUBLE:
            return int(value)
        raise self.wrong_type(
            value, "an int", lambda other: is_whole and other.integer_bits == DOUBLE
        )

    def real(self, depth: int = 0) -> float:
        """Read an operand that must be a real. Some profiles convert an int."""
        value = self.peek(depth)
        if type(value) is float:
            return value
        if type(value) is int and self.profile.reals_take_integers:
            return self.fit_real(value)
        raise self.wrong_type(
            value, "a real", lambda other: type(value) is int and other.reals_take_integers
        )

    def string(self, depth: int = 0) -> String:
        """Read an operand that must be a string."""
        value = self.peek(depth)
        if type(value) is not String:
            raise self.wrong_type(value, "a string")
        return value

    def address(self, depth: int = 0) -> int:
        """Read an operand that must be a stack address or a heap address."""
        value = self.peek(depth)
        if type(value) is StackAddress or type(value) is HeapAddress:
            return value
        raise self.wrong_type(value, "a stack or heap address")

    def wrong_type(
        self, value: Any, wanted: str, allows: Callable[[Profile], object] = lambda _: False
    ) -> Fault:
        """Make the error for an operand of the wrong type.

        `wanted` names the right type, and `allows` tells whether a profile would accept the value.
        """
        if value is None:
            from tvm.machines.paris.error_help import undefined_value_help

            found = "an undefined value"
            # In other profiles, a new cell holds an int.
            hint = self.hint(lambda other: other.new_cell is not None and "int" in wanted)
            help = join_help(undefined_value_help(self.error_site()), hint)
        else:
            found = f"the {self.type_name(value)} {shorten(self.show(value))}"
            help = self.hint(allows)
        return IllegalOperand(f"{self.current_op.mnemonic} needs {wanted}, not {found}", help)

    # Leaving results

    def push(self, value: Any) -> None:
        """Push a value. This fails if the stack is full."""
        if self.sp >= self.stack_size:
            self.need_room(1)
        if self.sp < len(self.stack):
            self.stack[self.sp] = value
        else:
            self.stack.append(value)
        self.sp += 1

    def replace(self, count: int, value: Any) -> None:
        """Pop `count` values, at least one, and push this one."""
        self.stack[self.sp - count] = value
        self.sp -= count - 1

    def new_string(self, text: Text) -> String:
        """Make a string with an address of its own, and count it against the memory limit."""
        self.memory.charge(heap.STRING_BYTES, collectable=True)
        self.strings_made += 1
        return String(self.strings_made, text)

    # Showing the state

    def height(self) -> int:
        """How many cells of `stack` are in use."""
        return self.sp

    def type_name(self, value: Any) -> str:
        """The name of a value's type, for messages and the debugger."""
        return super().type_name(self._normalised(value))

    def _normalised(self, value: Any) -> Any:
        """On EWVM, turn a whole float into an int. It must never show which of the two is held."""
        is_whole = type(value) is float and value.is_integer()
        if is_whole and self.profile.integer_bits == DOUBLE:
            return int(value)
        return value

    def show(self, value: Any) -> str:
        """Write a value for a trace, a message or the debugger."""
        if type(value) is int:
            return self.integer_text(value)
        if type(value) is float:
            return self.real_text(value)
        if type(value) is String:
            return f'"{value}"'
        return self._dump_text(value)

    def _dump_text(self, value: Any) -> str:
        """Write a value with its type, as a dump shows it. An example is `StackA 3`."""
        match value:
            case None:
                return "Undefined"
            case String():
                return f"StringA {value.number}"
            case HeapAddress():
                return f"HeapA {heap.block_number(self, value)}({value >> BLOCK_BITS})"
            case StackAddress():
                return f"StackA {value}"
            case CodeAddress():
                return f"CodeA {value}"
        if type(value) is int:
            return f"Int {value}"
        return f"Float {value:f}"

    def registers(self) -> dict[str, int]:
        """The registers, by name. The globals start at the bottom of the stack, so GP is 0."""
        return {"PC": self.pc, "SP": self.sp, "FP": self.fp, "GP": 0}

    def dump(self) -> str:
        """Write the registers and the top of the stack on one line."""
        top = ""
        if self.sp:
            top = self._dump_text(self._normalised(self.stack[self.sp - 1]))
        registers = " ".join(f"{name} = {value}" for name, value in self.registers().items())
        return f"{registers} Stack top = [{top}]"


MACHINE = ParisMachine
