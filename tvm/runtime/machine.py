"""What every machine has. The run loop, the JIT, the grader and the debugger know only this."""

from __future__ import annotations

from tvm.base.errors import Fault, Halted
from tvm.base.limits import MemoryMeter
from tvm.bytecode.instructions import Op
from tvm.bytecode.program import Program
from tvm.runtime.console import Console
from tvm.runtime.options import Options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, ClassVar

    # Executes one instruction, given the machine and the operand. It checks before it changes
    # anything, so that an error finds the state as it was.
    Handler = Callable[[Any, Any], None]


class Machine:
    type_names: ClassVar[dict[type, str]]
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

        self.pc = 0
        self.fp = 0
        self.stack: list[Any] = []
        # One entry in each for every call under way: where it returns to, and its caller's fp.
        self.return_addresses: list[int] = []
        self.saved_fps: list[int] = []
        self.steps = 0
        self.jumped_out: int | None = None  # the jump, if one led past the last instruction
        self.warned: set[str] = set()
        self.code: list[tuple[Handler, Any]] = []  # the decoded program

    # Running

    def past_the_end(self, _: None) -> None:
        raise Fault("the program ran past its last instruction")

    def push_call(self) -> None:
        """Record a call that will return to the next instruction."""
        if len(self.return_addresses) >= self.call_depth:
            raise self.overflow(f"more than {self.call_depth} calls are under way", "--call-depth")
        self.return_addresses.append(self.pc)
        self.saved_fps.append(self.fp)

    def collect(self) -> None:
        self.memory.recount(self.memory.sweep())

    def need_room(self, cells: int) -> None:
        if self.height() + cells > self.stack_size:
            raise self.overflow(f"the stack holds at most {self.stack_size} cells", "--stack-size")

    def overflow(self, reason: str, flag: str) -> Fault:
        return Fault(f"stack overflow: {reason}", self.overflow_help(flag))

    def overflow_help(self, flag: str) -> str:
        if len(self.return_addresses) > 50:
            return f"does the recursion reach its base case? If so, raise {flag}"
        return f"does a loop leave values on the stack? If not, raise {flag}"

    def warn_once(self, topic: str, message: str, help: str = "") -> None:
        """Warn about the instruction whose handler is running."""
        if topic not in self.warned:
            from tvm.bytecode.places import warning

            self.warned.add(topic)
            self.console.warn(warning(self.program, self.pc - 1, message, help))

    def advice(self) -> str:
        """Help for any run that ends badly, besides that of the error itself."""
        return ""

    def finish(self) -> None:
        """Called once when the run is over, however it ended."""

    @property
    def current_op(self) -> Op:
        """The instruction whose handler is running: pc has already moved past it."""
        return self.program.code[self.pc - 1][0]

    # Showing the state

    def height(self) -> int:
        """How many cells of `stack` are in use."""
        return len(self.stack)

    def show(self, value: Any) -> str:
        return str(value)

    def show_all(self, values: list[Any]) -> str:
        return f"[{', '.join(map(self.show, values))}]"

    def type_name(self, value: Any) -> str:
        return self.type_names[type(value)]

    def state_lines(self) -> list[str]:
        """The data, as traces and dumps show it. The stack comes last."""
        return [f"Stack: {self.show_all(self.stack[: self.height()])}"]

    def registers(self) -> dict[str, int]:
        return {"IP": self.pc, "FP": self.fp}

    def traces_registers(self) -> bool:
        return True

    def register_line(self) -> str:
        return "  ".join(f"{name}: {value}" for name, value in self.registers().items())

    def dump(self) -> str:
        return "\n".join([*self.state_lines(), self.register_line()])

    def course_preamble(self) -> str:
        """What the course's own tools print before the program's output."""
        return ""

    def course_message(self, fault: Fault) -> str:
        return fault.headline()


def _first_given(*choices: int | None) -> int:
    return next(choice for choice in choices if choice is not None)


def lengthen(cells: Any, count: int, value: int | None) -> None:
    """Append copies of a value. A whole list of them would take as much memory again."""
    if not isinstance(cells, list):
        cells.lengthen(count, value)  # they are in native memory
        return
    for done in range(0, count, 1 << 16):
        cells += [value] * min(count - done, 1 << 16)


def halt(machine: Machine, _: None) -> None:
    raise Halted


def jump(machine: Machine, target: int) -> None:
    machine.pc = target


def nothing(machine: Machine, _: None) -> None:
    pass
