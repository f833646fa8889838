"""A program, as the assembler makes it and the loader reads it back."""

from __future__ import annotations

from tvm.bytecode.instructions import Flow, InstructionSet, Op, Role

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tvm.bytecode.marks import Marks

MAGIC = b"\x89TBC"
FORMAT_VERSION = 1
REAL_TAG, STRING_TAG = 1, 3
# A jump target that names no label. Some dialects assemble it, and fail only if it is reached.
NOWHERE = -1
# In the label table of a file whose profile was guessed, this name lists `Program.ambiguous`.
AMBIGUOUS = "\\"

Instruction = tuple[Op, tuple[int, ...]]


class Program:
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
        self.labels = labels or []
        self.source_name = source_name
        self.marks: Marks | None = None  # only straight from the assembler: no file holds them
        self.profile = profile
        self.profile_guessed = profile_guessed
        self.ambiguous = ambiguous  # instructions whose text another profile would read otherwise

    def operand(self, address: int) -> object:
        """What a handler receives: nothing, a number, a pool constant, or a pair of numbers."""
        op, operands = self.code[address]
        if len(operands) != 1:
            return operands or None
        if op.operands[0].role in (Role.REAL, Role.STRING):
            return self.pool[operands[0]]
        return operands[0]

    def target(self, address: int) -> int | None:
        """The code address that the instruction at `address` names, if it names one."""
        op, operands = self.code[address]
        return operands[0] if operands and op.operands[0].role == Role.TARGET else None

    def callee(self, address: int) -> int | None:
        """Where the call at `address` goes: its operand, or an address pushed just before it."""
        target = self.target(address)
        if target is None and address and self.code[address - 1][0].flow == Flow.NEXT:
            return self.target(address - 1)
        return target

    def within_function(self, start: int) -> Iterator[int]:
        """The instructions reachable from `start`, nearest first, stepping over calls."""
        queue, seen = [start], {start}
        for pc in queue:
            if not 0 <= pc < len(self.code):
                continue
            yield pc
            op, operands = self.code[pc]
            following = [pc + 1] if op.flow in Flow.FALLS_THROUGH else []
            if op.flow in (Flow.JUMP, Flow.BRANCH):
                following.append(operands[0])
            queue += (successor for successor in following if successor not in seen)
            seen.update(following)

    def jumps_out(self) -> set[int]:
        """The jumps and calls to the address after the last instruction."""
        end = len(self.code)
        return {
            address
            for address, (op, _) in enumerate(self.code[:-1])
            if op.flow in (Flow.JUMP, Flow.BRANCH, Flow.CALL) and self.callee(address) == end
        }

    def label_at(self, address: int | None) -> str:
        return next((label for label, at in self.labels if at == address), "")

    def text(self, address: int) -> str:
        """The instruction as listings show it: pool indices and targets as numbers."""
        op, operands = self.code[address]
        if not operands:
            return op.mnemonic
        if op.operands[0].role == Role.NAME:
            return f"{op.mnemonic} {self.pool[operands[0]]}"
        return f"{op.mnemonic} {','.join(map(str, operands))}"
