"""The Paris machine's state, and how handlers take operands from it.

`stack` keeps its values above `sp`, because the classic machine lets a program read them.
"""

from __future__ import annotations

from tvm.base.arithmetic import round_to_single
from tvm.base.encoding import shorten
from tvm.base.errors import Fault, Finished, counted
from tvm.bytecode.program import Program
from tvm.machines.paris import heap
from tvm.machines.paris.devices import Devices
from tvm.machines.paris.numbers import FIT_INTEGER, LARGEST_EXACT, REAL_NOTATIONS
from tvm.machines.paris.profiles import DIALECT_NOTE, DOUBLE, PROFILES, Profile, profile_that_allows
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

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, ClassVar


class ParisMachine(heap.HeapMachine):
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
        self.profile = profile = PROFILES[program.profile]
        self.default_stack_size, self.default_call_depth = profile.stack_size, profile.call_depth
        super().__init__(program, options, console)
        self.sp = 0
        self.started = False
        self.heap = []
        self.heap_top = FIRST_BLOCK
        self.blocks_made = self.collections = 0
        self.strings_made = 0
        # PUSHST can name any block, so a program that uses it keeps them all.
        self.numbers_blocks = any(op.name in ("PUSHST", "POPST") for op, _ in program.code)
        self.numbered_blocks = []
        self.memory.sweep = lambda: heap.sweep(self)

        self.fit_integer = FIT_INTEGER[profile.integer_bits]
        self.fit_real: Callable[[float], float] = (
            round_to_single if profile.single_precision else float
        )
        self.devices = Devices(self, self.fit_real)
        self.real_text = REAL_NOTATIONS[profile.real_notation].text
        self.integer_text = self.real_text if profile.integer_bits == DOUBLE else str
        # EWVM's instructions prove that dialect. Their absence leaves a doubt worth mentioning.
        if not (program.profile_guessed and profile.name == "classic" and options.dialect_notes):
            self.warned.add(DIALECT_NOTE)

    def past_the_end(self, _: None) -> None:
        if self.profile.may_run_past_end:
            raise Finished
        help = self.hint(lambda other: other.may_run_past_end) or "end every path with STOP"
        raise SegmentationFault("the program ran past its last instruction", help)

    def overflow(self, reason: str, flag: str) -> Fault:
        is_default = getattr(self.options.limits, flag[2:].replace("-", "_")) is None
        roomier = self.hint(lambda other: is_default and other.stack_size > self.profile.stack_size)
        return StackOverflow(reason, "; ".join(filter(None, [self.overflow_help(flag), roomier])))

    def finish(self) -> None:
        self.devices.save_picture()

    # Other profiles

    def hint(self, allows: Callable[[Profile], object]) -> str:
        return profile_that_allows(self.profile, allows) if self.program.profile_guessed else ""

    def note_difference(self, here: str, on_ewvm: str) -> None:
        """Say, once, that the guess of a profile has just decided a result."""
        self.warn_once(
            DIALECT_NOTE,
            f"{here} on the classic machine, but {on_ewvm} on EWVM",
            "name the machine that you mean with --profile classic or --profile ewvm",
        )

    def whole(self, value: int) -> float:
        """An integer result, as the profile holds it."""
        if -LARGEST_EXACT <= value <= LARGEST_EXACT and self.profile.integer_bits != 32:
            return value
        return self.fit_integer(int(self.noted(value)))

    def noted(self, value: float) -> float:
        if not -LARGEST_EXACT <= value <= LARGEST_EXACT:
            self.note_difference("an integer past 53 bits is exact, or wraps,", "it is rounded")
        return value

    # Operands. These only look: a handler pops once nothing can fail.

    def need(self, count: int) -> None:
        """The instruction is about to pop `count` values."""
        if self.sp < count:
            values = counted(count, "value")
            raise SegmentationFault(
                f"{self.current_op.mnemonic} needs {values}; the stack has {self.sp}"
            )
        if self.sp - count < self.fp and count and not self.profile.may_pop_below_fp:
            raise SegmentationFault(
                f"{self.current_op.mnemonic} pops below fp, which is {self.fp}",
                self.hint(lambda other: other.may_pop_below_fp) or "read arguments with PUSHL",
            )

    def peek(self, depth: int = 0) -> Any:
        index = self.sp - 1 - depth
        if index < self.fp:  # fp is never negative, so this covers the stack's bottom too
            self.need(depth + 1)
        return self.stack[index]

    def integer(self, depth: int = 0) -> int:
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
        value = self.peek(depth)
        if type(value) is float:
            return value
        if type(value) is int and self.profile.reals_take_integers:
            return self.fit_real(value)
        raise self.wrong_type(
            value, "a real", lambda p: type(value) is int and p.reals_take_integers
        )

    def string(self, depth: int = 0) -> String:
        value = self.peek(depth)
        if type(value) is not String:
            raise self.wrong_type(value, "a string")
        return value

    def address(self, depth: int = 0) -> int:
        value = self.peek(depth)
        if type(value) is StackAddress or type(value) is HeapAddress:
            return value
        raise self.wrong_type(value, "a stack or heap address")

    def wrong_type(
        self, value: Any, wanted: str, allows: Callable[[Profile], object] = lambda _: False
    ) -> Fault:
        if value is None:
            found = "an undefined value"
            help = self.hint(lambda p: p.new_cell is not None and "int" in wanted)
            help = "; ".join(filter(None, ["nothing was stored in the cell it came from", help]))
        else:
            found, help = (
                f"the {self.type_name(value)} {shorten(self.show(value))}",
                self.hint(allows),
            )
        return IllegalOperand(f"{self.current_op.mnemonic} needs {wanted}, not {found}", help)

    # Results

    def push(self, value: Any) -> None:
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
        self.memory.charge(heap.STRING_BYTES, collectable=True)
        self.strings_made += 1
        return String(self.strings_made, text)

    # Showing the state

    def height(self) -> int:
        return self.sp

    def type_name(self, value: Any) -> str:
        return super().type_name(self._as_seen(value))

    def _as_seen(self, value: Any) -> Any:
        """In EWVM, whether a whole number is held as an int or a float must never show."""
        is_whole = type(value) is float and value.is_integer()
        return int(value) if is_whole and self.profile.integer_bits == DOUBLE else value

    def show(self, value: Any) -> str:
        if type(value) in (int, float):
            return self.integer_text(value) if type(value) is int else self.real_text(value)
        return f'"{value}"' if type(value) is String else self._as_in_dump(value)

    def _as_in_dump(self, value: Any) -> str:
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
        return f"Int {value}" if type(value) is int else f"Float {value:f}"

    def registers(self) -> dict[str, int]:
        return {"PC": self.pc, "SP": self.sp, "FP": self.fp, "GP": 0}

    def dump(self) -> str:
        top = self._as_in_dump(self._as_seen(self.stack[self.sp - 1])) if self.sp else ""
        registers = " ".join(f"{name} = {value}" for name, value in self.registers().items())
        return f"{registers} Stack top = [{top}]"


MACHINE = ParisMachine
