"""The base class of the four machines: the state that they all have.

Every machine has a program counter (`pc`), a frame pointer (`fp`) and a stack of cells. A cell
holds one value. A subclass adds the rest, such as the globals in machines/t/state.py. The runner,
the JIT, the grader and the debugger know a machine only through this class.

A machine does not execute instructions itself. Functions called handlers do that, and
interpreter.py calls them. The handlers that all machines share are at the end of this file.
"""

from __future__ import annotations

from tvm.base.errors import Fault, Halted
from tvm.base.limits import MemoryMeter
from tvm.base.startup import TYPE_CHECKING
from tvm.bytecode.instructions import Op
from tvm.bytecode.program import Program
from tvm.runtime.console import Console
from tvm.runtime.options import Options

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, ClassVar

    from tvm.runtime.error_help import ErrorSite

    # Executes one instruction, given the machine and the operand. It checks before it changes
    # anything, so that an error finds the state as it was.
    Handler = Callable[[Any, Any], None]


_CELLS_AT_ONCE = 1 << 16  # that `lengthen` adds


class Machine:
    """The state of one run of one program."""

    type_names: ClassVar[dict[type, str]]  # what messages call each Python type of value
    default_stack_size = 1_000_000
    default_call_depth: int | None = None  # None: as many as the stack has cells

    def __init__(self, program: Program, options: Options, console: Console) -> None:
        self.program = program
        self.options = options
        self.console = console
        limits = options.limits
        console.max_output = limits.max_output
        self.memory = MemoryMeter(limits.max_memory)
        self.memory.collectors.append(self.collect)
        self.stack_size = _first_given(limits.stack_size, self.default_stack_size)
        self.call_depth = _first_given(limits.call_depth, self.default_call_depth, self.stack_size)

        self.code: list[tuple[Handler, Any]] = []  # the program, as `decode` prepares it
        self.pc = 0  # the index in `code` of the next instruction
        self.fp = 0  # the index in `stack` of the current call's frame
        self.stack: list[Any] = []
        # For each call that has not yet returned: where it returns to, and its caller's fp. These
        # are kept apart from the stack, where the program could overwrite them.
        self.return_addresses: list[int] = []
        self.saved_fps: list[int] = []

        self.steps = 0  # how many instructions have been completed
        self.jumped_past_the_end: int | None = (
            None  # the address of a jump that led out of the code
        )
        self.warned: set[str] = set()  # the topics of the warnings that have been given

    # Running

    def past_the_end(self, _: None) -> None:
        """Handle a program that runs past its last instruction. By default, that is an error."""
        raise Fault("the program ran past its last instruction")

    def push_call(self) -> None:
        """Record a call that will return to the next instruction, unless there are too many."""
        if len(self.return_addresses) >= self.call_depth:
            raise self.overflow(f"more than {self.call_depth} calls are under way", "--call-depth")
        self.return_addresses.append(self.pc)
        self.saved_fps.append(self.fp)

    def collect(self) -> None:
        """Collect the garbage, and correct the count of the memory in use."""
        self.memory.recount(self.memory.sweep())

    def need_room(self, cells: int) -> None:
        """Check that the stack has room for this many more cells."""
        if self.height() + cells > self.stack_size:
            raise self.overflow(f"the stack holds at most {self.stack_size} cells", "--stack-size")

    def overflow(self, reason: str, flag: str) -> Fault:
        """Make a stack overflow error. `flag` is the option that raises the limit."""
        return Fault(f"stack overflow: {reason}", self.overflow_help(flag))

    def overflow_help(self, flag: str) -> str:
        """Suggest the likely cause of a stack overflow."""
        from tvm.runtime.error_help import overflow_help

        return overflow_help(self.error_site(), self.height(), flag)

    def error_site(self, address: int | None = None) -> ErrorSite:
        """Describe where an error is, so that its help can be chosen. This reads all the code.

        With no `address`, it is at the instruction whose handler is running.
        """
        from tvm.runtime.error_help import ErrorSite

        if address is None:
            address = self.pc - 1
        return ErrorSite(self.program, address, self.return_addresses[:])

    def warn_once(self, topic: str, message: str, help: str = "") -> None:
        """Warn about the running instruction, unless there has been a warning on this topic."""
        if topic not in self.warned:
            from tvm.bytecode.places import warning

            self.warned.add(topic)
            self.console.warn(warning(self.program, self.pc - 1, message, help))

    def advice(self) -> str:
        """Return help to add to the report of any run that ends badly, or "" for none."""
        return self.error_site(self.pc).running_on

    def finish(self) -> None:
        """Do any last work, such as saving a drawing. It is called once, however the run ended."""

    @property
    def current_op(self) -> Op:
        """The table row of the instruction whose handler is running. pc is already past it."""
        return self.program.code[self.pc - 1][0]

    # Showing the state

    def height(self) -> int:
        """Return how many cells of `stack` are in use."""
        return len(self.stack)

    def show(self, value: Any) -> str:
        """Write a value as traces and error reports show it."""
        return str(value)

    def show_all(self, values: list[Any]) -> str:
        """Write a list of values, such as `[1, 2]`."""
        return f"[{', '.join(map(self.show, values))}]"

    def type_name(self, value: Any) -> str:
        """Return the name of a value's type, as this machine's manual has it."""
        return self.type_names[type(value)]

    def state_lines(self) -> list[str]:
        """Write the data as traces and dumps show it. The stack must be the last line."""
        return [f"Stack: {self.show_all(self.stack[: self.height()])}"]

    def registers(self) -> dict[str, int]:
        """Return the registers by their names in the manual. IP (instruction pointer) is pc."""
        return {"IP": self.pc, "FP": self.fp}

    def traces_registers(self) -> bool:
        """Say whether a trace of this program shows the registers."""
        return True

    def register_line(self) -> str:
        """Write the registers on one line, such as `IP: 3  FP: 0`."""
        return "  ".join(f"{name}: {value}" for name, value in self.registers().items())

    def dump(self) -> str:
        """Write the whole state, for --dump."""
        return "\n".join([*self.state_lines(), self.register_line()])

    def course_preamble(self) -> str:
        """Return what the course's own tools print before the program's output, for --course."""
        return ""

    def course_message(self, fault: Fault) -> str:
        """Word a run-time error as the course's own tools do, for --course."""
        return fault.headline()


def _first_given(*choices: int | None) -> int:
    """Return the first choice that is not None."""
    return next(choice for choice in choices if choice is not None)


def lengthen(cells: Any, count: int, value: int | None) -> None:
    """Append `count` copies of a value to a machine's cells.

    They are added in pieces, because one list of all the copies would double the memory needed.
    """
    if not isinstance(cells, list):
        cells.lengthen(count, value)  # the JIT has moved the cells to native memory
        return
    for done in range(0, count, _CELLS_AT_ONCE):
        cells += [value] * min(count - done, _CELLS_AT_ONCE)


# The handlers that all machines share


def halt(machine: Machine, _: None) -> None:
    """End the run normally."""
    raise Halted


def jump(machine: Machine, target: int) -> None:
    """Continue at the instruction at `target`."""
    machine.pc = target


def nothing(machine: Machine, _: None) -> None:
    """Do nothing, for an instruction such as NOP."""
