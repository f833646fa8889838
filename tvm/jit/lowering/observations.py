"""What the interpreter has seen, for the compiler to go by."""

from tvm.runtime.machine import Machine

OPERANDS_NOTED = 3


class Observations:
    def __init__(self) -> None:
        self.visited: set[int] = set()
        self.cautious: set[int] = set()  # blocks and instructions whose speculation failed
        self._operands: dict[int, dict[tuple[type, ...], None]] = {}

    def note(self, machine: Machine) -> None:
        """Record the instruction about to run, and the classes of its operands."""
        height = machine.height()
        top = tuple(map(type, machine.stack[max(0, height - OPERANDS_NOTED) : height]))
        self.visited.add(machine.pc)
        patterns = self._operands.setdefault(machine.pc, {})
        patterns.pop(top, None)
        patterns[top] = None

    def classes(self, pc: int, depth: int) -> list[type]:
        """The classes seen `depth` below the top at this instruction, the latest first."""
        patterns = reversed(self._operands.get(pc, {}))
        return [top[-1 - depth] for top in patterns if depth < len(top)]
