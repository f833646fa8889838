"""Records what the interpreter has seen, so that the compiler can guess what will happen next.

If an instruction has only ever met integers, it is compiled for integers, behind a guard. Textbooks
call this type feedback.
"""

from tvm.runtime.machine import Machine

OPERANDS_NOTED = 3  # from the top of the stack


class Observations:
    """Which instructions have run, on what operands, and where speculation has failed."""

    def __init__(self) -> None:
        self.visited: set[int] = set()
        self.cautious: set[int] = set()  # blocks and instructions whose speculation failed
        # By address, the classes at the top of the stack. The inner dict is an ordered set.
        self._operands: dict[int, dict[tuple[type, ...], None]] = {}

    def note(self, machine: Machine) -> None:
        """Record the instruction about to run, and the classes of its operands."""
        height = machine.height()
        top = tuple(map(type, machine.stack[max(0, height - OPERANDS_NOTED) : height]))
        self.visited.add(machine.pc)
        patterns = self._operands.setdefault(machine.pc, {})
        patterns.pop(top, None)  # so that it moves to the end
        patterns[top] = None

    def classes(self, pc: int, depth: int) -> list[type]:
        """The classes seen `depth` below the top at this instruction, the latest first."""
        patterns = reversed(self._operands.get(pc, {}))
        return [top[-1 - depth] for top in patterns if depth < len(top)]
