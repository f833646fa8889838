"""A program in memory. The assembler makes one, and the loader reads one from a file.

A program is mainly a constant pool and a list of instructions. For the source `dconst 2.5`,
`dprint`, `halt` they are:

    pool = [2.5]
    code = [(the row of dconst, (0,)), (the row of dprint, ()), (the row of halt, ())]

Every operand is an integer. A real or a string is stored in the pool, and the operand is its index
there. An instruction's address is its index in `code`, and a jump's operand is such an address.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING
from tvm.bytecode.instructions import Flow, InstructionSet, Op, Role

if TYPE_CHECKING:
    from collections.abc import Iterator

    from tvm.bytecode.marks import Marks

MAGIC = b"\x89TBC"  # the first bytes of every .tbc file
FORMAT_VERSION = 1
REAL_TAG, STRING_TAG = 1, 3  # in a file, the byte before a constant that gives its type
# A jump target that names no label. Some dialects assemble it, and fail only if it is reached.
NOWHERE = -1
# If the profile was guessed, a file stores each of `Program.ambiguous` as a label of this name.
AMBIGUOUS = "\\"

Instruction = tuple[Op, tuple[int, ...]]  # its row in the instruction table, and its operands


class Program:
    """The constants and the code of a program, and what messages need to know of its source."""

    def __init__(
        self,
        table: InstructionSet,
        pool: list[float | str],
        code: list[Instruction],
        *,
        lines: list[int] | None = None,
        labels: list[tuple[str, int]] | None = None,
        source_name: str = "",
        profile: str = "",
        profile_guessed: bool = False,
        ambiguous: frozenset[int] = frozenset(),
    ) -> None:
        self.table = table
        self.pool = pool
        self.code = code
        self.lines = lines or []  # the source line of each instruction; an S file has none
        self.labels = labels or []  # the name and the address of each
        self.source_name = source_name
        self.marks: Marks | None = None  # set only by the assembler: files do not store them
        self.profile = profile  # the dialect, on a machine that has several
        self.profile_guessed = profile_guessed  # the assembler chose it, not the user
        self.ambiguous = ambiguous  # instructions whose text another profile would read otherwise

    def operand(self, address: int) -> object:
        """Return an instruction's operand in the form that its handler receives.

        That is None, a number, a constant from the pool, or a tuple if there are several operands.
        """
        op, operands = self.code[address]
        if not operands:
            return None
        if len(operands) > 1:
            return operands
        if op.operands[0].role in (Role.REAL, Role.STRING):
            return self.pool[operands[0]]
        return operands[0]

    def target(self, address: int) -> int | None:
        """Return the code address that an instruction has as its operand, or None."""
        op, operands = self.code[address]
        if operands and op.operands[0].role == Role.TARGET:
            return operands[0]
        return None

    def callee(self, address: int) -> int | None:
        """Return the address that a call goes to, or None if the code does not show it.

        It is the call's operand, or else an address that the instruction before it pushes.
        """
        target = self.target(address)
        if target is None and address and self.code[address - 1][0].flow == Flow.NEXT:
            return self.target(address - 1)
        return target

    def within_function(self, start: int) -> Iterator[int]:
        """Yield the addresses that can be reached from `start` without entering a call.

        The search is breadth first, so the nearest come first.
        """
        queue, seen = [start], {start}
        for pc in queue:  # the queue grows during the loop
            if not 0 <= pc < len(self.code):
                continue
            yield pc
            op, operands = self.code[pc]
            successors = [pc + 1] if op.flow in Flow.FALLS_THROUGH else []
            if op.flow in (Flow.JUMP, Flow.BRANCH):
                successors.append(operands[0])
            queue += (successor for successor in successors if successor not in seen)
            seen.update(successors)

    def jumps_past_the_end(self) -> set[int]:
        """Return the addresses of the jumps and calls that lead past the last instruction."""
        end = len(self.code)
        return {
            address
            for address, (op, _) in enumerate(self.code[:-1])
            if op.flow in (Flow.JUMP, Flow.BRANCH, Flow.CALL) and self.callee(address) == end
        }

    def label_at(self, address: int | None) -> str:
        """Return the first label of an address, or "" if it has none."""
        for label, label_address in self.labels:
            if label_address == address:
                return label
        return ""

    def text(self, address: int) -> str:
        """Write an instruction as listings show it, with pool indices and targets as numbers."""
        op, operands = self.code[address]
        if not operands:
            return op.mnemonic
        if op.operands[0].role == Role.NAME:
            return f"{op.mnemonic} {self.pool[operands[0]]}"
        return f"{op.mnemonic} {','.join(map(str, operands))}"
