"""Divides a program into its functions, and notes what each does with its caller's cells.

Assembly has no mark for the start or the end of a function. So a function starts at each address
that is called, or that is pushed to be called later (as the Paris machine's PUSHA does). It owns
the instructions that it can reach from there without passing the start of another function. The
main program gets its instructions first, and no instruction has two owners. That is why the
stack's depth at each instruction needs to be worked out only once.
"""

from collections import Counter
from dataclasses import dataclass, field

from tassembler.checker.rules import FrameAccess, Rules
from tassembler.checker.walk import MAIN
from tvm.bytecode.instructions import Flow


@dataclass
class Function:
    """One function, or the main program."""

    name: str
    # The caller's cells that it reads and writes. The last cell that the caller pushed is number 1.
    cells_read: set[int] = field(default_factory=set)
    cells_written: set[int] = field(default_factory=set)
    deepest_cell: int = 0  # the largest of those numbers
    may_write_any_cell: bool = False  # through an address that it computes
    calls: list[int] = field(default_factory=list)  # the addresses of the calls of this function
    has_return: bool = False

    @property
    def argument_count(self) -> int:
        """The smallest number of arguments that it can have.

        If it writes the deepest cell, that cell may be for the result, so it is not counted.
        """
        if self.deepest_cell in self.cells_written or self.may_write_any_cell:
            return max(0, self.deepest_cell - 1)
        return self.deepest_cell

    @property
    def has_result_slot(self) -> bool:
        """Whether it writes the deepest cell and never reads it. That cell is for a result."""
        return self.deepest_cell in self.cells_written and self.deepest_cell not in self.cells_read

    @property
    def may_give_results_in_arguments(self) -> bool:
        """Whether it may replace its arguments with results, which its caller need not pop."""
        return self.may_write_any_cell or (bool(self.cells_written) and not self.has_result_slot)


class Layout:
    """The functions of one program."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._program = rules.program
        self._end = len(self._program.code)
        self._label_counts = Counter(address for _, address in self._program.labels)
        self._main_jump_targets: set[int] = set()
        self.owners: dict[int, int] = {}  # the function of each instruction that can be reached
        self.functions = {MAIN: Function("")}  # by start

        names = {address: name for name, address in self._program.labels}  # the last label wins
        for start in self._function_starts():
            self.functions[start] = Function(names.get(start, f"at instruction {start}"))
        for function in self.functions:
            self._claim_instructions(function)

    def name(self, start: int | None) -> str:
        """The name of the function that starts at an address, or "" if none does."""
        if start is None or start not in self.functions:
            return ""
        return self.functions[start].name

    def _function_starts(self) -> list[int]:
        starts = set()
        for address, (op, _) in enumerate(self._program.code):
            target = self._program.target(address)
            is_jump = op.flow in (Flow.JUMP, Flow.BRANCH)
            if target is not None and not is_jump and 0 <= target < self._end:
                starts.add(target)
        return sorted(starts)

    def _claim_instructions(self, function: int) -> None:
        """Give a function every instruction that it reaches, and that has no owner yet."""
        start = 0 if function == MAIN else function
        pending = [start]
        while pending:
            address = pending.pop()
            is_other_function = address in self.functions and address != function
            if is_other_function or address in self.owners or not 0 <= address < self._end:
                continue
            self.owners[address] = function
            self._note_instruction(address, function)
            op, operands = self._program.code[address]
            if op.flow in Flow.FALLS_THROUGH:
                pending.append(address + 1)
            if op.flow in (Flow.JUMP, Flow.BRANCH):
                pending.append(operands[0])

    def _note_instruction(self, address: int, owner: int) -> None:
        op, operands = self._program.code[address]
        function = self.functions[owner]
        if op.flow == Flow.RETURN:
            function.has_return = True
        elif op.flow == Flow.JUMP and owner == MAIN:
            self._main_jump_targets.add(operands[0])
        elif op.flow == Flow.CALL:
            callee = self._program.callee(address)
            if callee is not None and callee != MAIN and callee in self.functions:
                self.functions[callee].calls.append(address)
        elif access := self._rules.frame_access(address):
            self._note_access(function, access)

    def _note_access(self, function: Function, access: FrameAccess) -> None:
        if access.offset is None:
            function.may_write_any_cell = True
            return
        cell = self._rules.last_argument_offset - access.offset + 1
        if cell > 0:
            cells = function.cells_written if access.is_write else function.cells_read
            cells.add(cell)
            function.deepest_cell = max(function.deepest_cell, cell)

    def falls_off_its_end(self, function: int, address: int, target: int) -> bool:
        """Whether going from `address` to `target` leaves a function for lack of a return or halt.

        Other ways to leave it are intentional: a jump that takes the place of a call, or a jump to
        code that several functions share, such as the report of an error.
        """
        if function == MAIN:
            is_boundary = target in self.functions
        else:
            is_boundary = (
                target in self.functions or target in self._main_jump_targets or target == self._end
            )
        if not is_boundary or target < 0:
            return False

        op, _ = self._program.code[address]
        if target == address + 1 and op.flow != Flow.JUMP:
            return True
        # A jump to the function's own last label is a mistake too, if no return follows that label.
        is_just_after_function = function != MAIN and self.owners.get(target - 1) == function
        # With two labels there, one ends this function and the other starts what follows.
        has_label_of_its_own = self._label_counts[target] > 1
        return is_just_after_function and (
            has_label_of_its_own or not self.functions[function].has_return
        )
