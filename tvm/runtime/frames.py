"""Works out which call each cell of the stack belongs to, and what the cell is for.

The debugger uses this to label cells as "argument", "local", "return address" and so on. No machine
records that. It is inferred from the calls that have not yet returned, and from each function's
code. For example, a function that ends in `ret 2` has two arguments.

So a program that breaks its machine's conventions may get wrong labels. The values that the
debugger shows are always right.
"""

from bisect import bisect_right
from dataclasses import dataclass
from typing import ClassVar

from tvm.bytecode.instructions import Flow, Role
from tvm.runtime.machine import Machine

RETURN_ADDRESS, SAVED_FP, TEMPORARY = "return address", "saved FP", "temporary"
_MAIN_PROGRAM = -1  # its key among the functions; not 0, because a function may start there too


@dataclass
class Function:
    """What the code shows about a function: its instructions, and how many variables it has."""

    name: str
    body: list[int]  # its instructions' addresses, nearest to its start first
    arguments: int = 0
    locals: int = 0


class Frames:
    """The frames on a machine's stack. Each machine has a subclass that describes its layout.

    Frames are numbered. Frame 0 is the main program's, and frame n belongs to the nth call that has
    not yet returned.
    """

    # The cells that a call instruction pushes, such as the return address, by their offset from FP.
    links: ClassVar[dict[int, str]] = {}
    reserving: tuple[str, ...] = ()  # the instructions that make room for locals

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self._functions: dict[int | None, Function] = {}

    def frame_of(self, address: int) -> int:
        """Return the frame that the stack cell at `address` belongs to."""
        calls = range(1, len(self.machine.return_addresses) + 1)
        return bisect_right(calls, address, key=self.start)

    def fp(self, frame: int) -> int:
        """Return a frame's frame pointer."""
        saved = self.machine.saved_fps
        return saved[frame] if frame < len(saved) else self.machine.fp

    def start(self, frame: int) -> int:
        """Return the address of a frame's lowest cell: its first argument, if it has any."""
        return self.fp(frame) + min(self.links, default=0) - self.function(frame).arguments

    def role(self, frame: int, address: int) -> str:
        """Say what a cell of a frame is for, or return "" if that is not known."""
        offset, function = address - self.fp(frame), self.function(frame)
        links = self.links if frame else {}
        if offset in links:
            return links[offset]
        if offset < 0:
            return "argument" if frame else ""
        if not function.body:
            return ""
        last_local = max(links, default=-1) + function.locals
        return "local" if offset <= last_local else TEMPORARY

    def function(self, frame: int) -> Function:
        """Return the function that a frame belongs to. Each function is analysed only once."""
        start: int | None = 0
        if frame:
            call_address = self.machine.return_addresses[frame - 1] - 1
            start = self.machine.program.callee(call_address)
        key = start if frame else _MAIN_PROGRAM
        if key not in self._functions:
            self._functions[key] = self._analyse_function(start, is_main=not frame)
        return self._functions[key]

    def _analyse_function(self, start: int | None, is_main: bool) -> Function:
        program = self.machine.program
        if start is None:  # it was called through a computed address
            return Function("a function", [])
        if is_main:
            function = Function("main program", list(program.within_function(0)))
            self.measure(function, {})
        else:
            name = program.label_at(start) or f"the function at @{start}"
            function = Function(name, list(program.within_function(start)))
            self.measure(function, self.links)
        return function

    def measure(self, function: Function, links: dict[int, str]) -> None:
        """Count a function's arguments and locals from its code, and store both in `function`."""
        code = [self.machine.program.code[address] for address in function.body]
        offsets = self.operands(function, Role.LOCAL)
        first_link, last_link = min(links, default=0), max(links, default=-1)

        # A return instruction may say how many arguments it drops. If not, the lowest offset does.
        dropped = [operands[0] for op, operands in code if operands and op.flow == Flow.RETURN]
        if dropped:
            function.arguments = dropped[0]
        else:
            function.arguments = first_link - min(offsets | {first_link})

        reserved = sum(operands[0] for op, operands in code if op.name in self.reserving)
        used = max(offsets | {last_link}) - last_link
        function.locals = max(reserved, used)

    def operands(self, function: Function, role: str) -> set[int]:
        """Return the operands in a function's code that have this `Role`."""
        code = (self.machine.program.code[address] for address in function.body)
        return {operands[0] for op, operands in code if operands and op.operands[0].role == role}

    def global_addresses(self) -> set[int]:
        """Return the addresses of the globals that the program names anywhere."""
        everything = Function("", [*range(len(self.machine.program.code))])
        return self.operands(everything, Role.GLOBAL)
