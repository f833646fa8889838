"""Counts the cells that each instruction pushes and pops, and brings a `Path` up to date.

It needs no table of its own. It applies the checker's rule for the instruction, and sees how far
the top of the stack has moved. An instruction that pops more cells than there are is reported here.
"""

from typing import Any

from tassembler.checker.balance.finding import Finding, Kind
from tassembler.checker.balance.functions import Layout
from tassembler.checker.balance.path import Doubt, Path
from tassembler.checker.failure import Failure
from tassembler.checker.rules import Rules
from tassembler.checker.state import State
from tassembler.checker.walk import MAIN
from tvm.bytecode.instructions import Flow, Role

_VALUES_KEPT = 16  # of the top of the stack. Some rules take time for each value that is known


class EndOfPath(Failure):
    """Ends a path, because the code does not show its depth or because it cannot go on."""

    def __init__(self) -> None:
        super().__init__("the path ends here")


def cell_named_by(rules: Rules, address: int, path: Path) -> int | None:
    """The cell that an instruction names as a variable, or None. The function's first cell is 0."""
    op, operands = rules.program.code[address]
    role = op.operands[0].role if operands else None
    if role == Role.LOCAL:
        return operands[0] - rules.first_local
    if role == Role.GLOBAL and rules.stores_grow_stack and path.cells_below is not None:
        return operands[0] - path.cells_below
    return None


class CellCounter:
    """Applies instructions to paths. The current instruction is the one at `rules.pc`."""

    def __init__(self, rules: Rules, layout: Layout, findings: list[Finding]) -> None:
        self.rules = rules
        self._layout = layout
        self._findings = findings

    def apply(self, path: Path, state: State) -> Any:
        """Apply the current instruction, and bring the path up to date."""
        op = self.rules.op
        if op.flow == Flow.RETURN:  # the effect of a return is on the caller's path
            self.rules.require_caller()
            self._check_return_has_its_cells(path)
            return None

        # A state keeps `call_base` at the same cell while the stack changes. Put it at the top,
        # and it will show how far the top has moved.
        state.keep_top(_VALUES_KEPT)
        state.call_base = len(state.cells)
        outcome = self.rules.apply(state)
        if state.fp is not None:
            self._start_frame(path, state, state.fp)
            return outcome
        if state.call_base is None:
            raise EndOfPath  # as after a POPN whose count is computed
        change = len(state.cells) - state.call_base

        pushes_many = any("*" in type_name or type_name == "..." for type_name in op.gives)
        pushed = max(0, change) if pushes_many or op.flow == Flow.CALL else len(op.gives)
        only_had_variables = path.depth == path.variable_count
        self._note_dropping_locals(path)
        self.pop(path, pushed - change, self.rules.pc)
        path.push(pushed, self.rules.pc)
        if pushes_many and only_had_variables:  # it reserves locals, as PUSHN does
            path.variable_count = path.reserved_count = path.depth
        if op.name in self.rules.drops:
            path.local_count = min(path.local_count, path.depth)
        self._note_variable(path)
        return outcome

    def _start_frame(self, path: Path, state: State, fp: int) -> None:
        """Count the depth from the frame that START or ENTER has just made."""
        if path.function != MAIN and (path.depth != 0 or state.is_whole):
            raise EndOfPath  # the frame is not where the call put it
        if path.function == MAIN:
            path.set_at = self.rules.pc
        if path.cells_below is not None:
            path.cells_below += path.depth
        path.depth = path.used_count = path.reserved_count = path.local_count = 0
        path.pushers = ()
        path.push(len(state.cells) - fp - self.rules.first_local, self.rules.pc)
        path.variable_count = path.depth
        state.forget_stack()

    def pop(self, path: Path, count: int, suspect: int) -> None:
        """Pop cells for the current instruction. Report it if the function did not push them."""
        rules = self.rules
        if count <= max(0, path.depth):
            path.pop(count, suspect)
            return

        is_caller = path.last_call is not None
        if path.function != MAIN and not is_caller and rules.may_move_return_address():
            raise EndOfPath  # we cannot tell where the function will return to
        if not path.is_explained and (is_caller or not rules.may_pop_below_frame):
            self._report_popping_too_many(path, count, suspect)
            path.explain(rules.pc)
        if not rules.may_pop_below_frame:
            raise EndOfPath
        path.pop(count, suspect)

    def _report_popping_too_many(self, path: Path, count: int, suspect: int) -> None:
        earlier_suspect = path.blame_for_missing_cell()
        if earlier_suspect is not None:
            suspect = earlier_suspect
        finding = Finding(
            Kind.POPS_TOO_MANY,
            self.rules.pc,
            path.last_call,
            path.depth,
            count,
            suspect,
            self._layout.name(path.function),
            self._layout.name(path.last_callee),
        )
        self._findings.append(finding)

    def _note_dropping_locals(self, path: Path) -> None:
        """If the current instruction drops the locals, note any cell that still lies over them.

        That cell is dropped in the place of a local, so at the return it is too late to see it.
        """
        pc, code = self.rules.pc, self.rules.program.code
        if self.rules.op.name not in self.rules.drops or pc - 1 == path.last_call:
            return
        is_before_return = pc + 1 < len(code) and code[pc + 1][0].flow == Flow.RETURN
        pusher = path.pusher()
        if is_before_return and path.depth > path.variable_count and pusher is not None:
            path.may_have_left_cells = path.may_have_left_cells or Doubt(pc, pusher)

    def _note_variable(self, path: Path) -> None:
        """If the current instruction uses one of the function's cells as a variable, note that."""
        rules, pc, op = self.rules, self.rules.pc, self.rules.op
        cell = cell_named_by(rules, pc, path)
        if cell is None:
            return

        is_store = bool(op.takes)
        depends_on_caller = op.operands[0].role == Role.GLOBAL and path.function != MAIN
        if rules.stores_grow_stack and not depends_on_caller:
            self._check_variable_is_there(path, cell)
        if is_store and rules.stores_grow_stack and cell >= path.depth:
            # This happens only the first time, so it is not a loop that grows on each turn.
            path.push(cell + 1 - path.depth, pc)
            path.set_at = pc
            if depends_on_caller:
                path.explain(pc)  # other calls may be at other depths
        if cell < path.depth - len(op.gives):
            path.variable_count = max(path.variable_count, cell + 1)
            path.used_count = max(path.used_count, cell + 1)
            if cell < path.reserved_count:
                path.local_count = max(path.local_count, cell + 1)

    def _check_variable_is_there(self, path: Path, cell: int) -> None:
        """Report a use of a variable that has been popped.

        Where a store can grow the stack, the next store into that variable puts its cell back. The
        depth is then right again, so no other finding would show the loss.
        """
        pc, op = self.rules.pc, self.rules.op
        depth = path.depth - len(op.gives)  # without the value that is loaded or stored
        # A store above the top may be meant to make a new variable, so it needs more evidence.
        known_variables = path.local_count if op.takes else path.used_count
        if path.is_explained or not depth <= cell < known_variables:
            return
        suspect = path.blame_for_missing_cell()
        if suspect is None:
            suspect = pc
        name = self._layout.name(path.function)
        finding = Finding(Kind.VARIABLE_POPPED, pc, None, depth, cell + 1, suspect, name)
        self._findings.append(finding)
        path.explain(pc)

    def _check_return_has_its_cells(self, path: Path) -> None:
        """Report a return that pops more cells than the function has pushed."""
        pc = self.rules.pc
        popped = self.rules.return_counts(pc).popped
        if popped > max(0, path.depth) and not path.is_explained:
            self._report_popping_too_many(path, popped, pc)
