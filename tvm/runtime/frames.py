"""Tells which call each cell of the stack belongs to, and what it is there for.

No machine records this. It is read from the calls under way and from each function's code, so a
program that breaks its machine's conventions may get wrong names, though never wrong values.
"""

from bisect import bisect_right
from dataclasses import dataclass
from typing import ClassVar

from tvm.bytecode.instructions import Flow, Role
from tvm.runtime.machine import Machine

RETURN_ADDRESS, SAVED_FP, TEMPORARY = "return address", "saved FP", "temporary"


@dataclass
class Function:
    name: str
    body: list[int]  # its instructions' addresses, nearest to its start first
    arguments: int = 0
    locals: int = 0


class Frames:
    """Frame 0 is the main program's, and frame n that of the nth call under way."""

    links: ClassVar[dict[int, str]] = {}  # what a call puts around its fp, by offset
    reserving: tuple[str, ...] = ()  # the instructions that make room for locals

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self._functions: dict[int | None, Function] = {}

    def frame_of(self, address: int) -> int:
        calls = range(1, len(self.machine.return_addresses) + 1)
        return bisect_right(calls, address, key=self.start)

    def fp(self, frame: int) -> int:
        saved = self.machine.saved_fps
        return saved[frame] if frame < len(saved) else self.machine.fp

    def start(self, frame: int) -> int:
        return self.fp(frame) + min(self.links, default=0) - self.function(frame).arguments

    def role(self, frame: int, address: int) -> str:
        offset, function = address - self.fp(frame), self.function(frame)
        links = self.links if frame else {}
        if offset in links:
            return links[offset]
        if offset < 0:
            return "argument" if frame else ""
        if not function.body:
            return ""
        return "local" if offset - max(links, default=-1) <= function.locals else TEMPORARY

    def function(self, frame: int) -> Function:
        program = self.machine.program
        start = program.callee(self.machine.return_addresses[frame - 1] - 1) if frame else 0
        key = start if frame else -1
        if key not in self._functions:
            if start is None:  # it was called through a computed address
                found = Function("a function", [])
            else:
                name = program.label_at(start) or f"the function at @{start}"
                found = Function(
                    name if frame else "main program", [*program.within_function(start)]
                )
                self.measure(found, self.links if frame else {})
            self._functions[key] = found
        return self._functions[key]

    def measure(self, function: Function, links: dict[int, str]) -> None:
        code = [self.machine.program.code[address] for address in function.body]
        offsets = self.operands(function, Role.LOCAL)
        popped = [operands[0] for op, operands in code if operands and op.flow == Flow.RETURN]
        reserved = sum(operands[0] for op, operands in code if op.name in self.reserving)
        first, last = min(links, default=0), max(links, default=-1)
        function.arguments = popped[0] if popped else first - min(offsets | {first})
        function.locals = max(reserved, max(offsets | {last}) - last)

    def operands(self, function: Function, role: str) -> set[int]:
        code = (self.machine.program.code[address] for address in function.body)
        return {operands[0] for op, operands in code if operands and op.operands[0].role == role}

    def global_addresses(self) -> set[int]:
        """Those that the program names anywhere."""
        everything = Function("", [*range(len(self.machine.program.code))])
        return self.operands(everything, Role.GLOBAL)
