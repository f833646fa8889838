"""Checks the two ends of a call: what a function leaves, and what its caller then pops.

Compilers pass results in several ways, and all of them must be accepted:

- The caller pushes a cell for the result, called the result slot, and then the arguments. After
  the call it pops the arguments.
- The function leaves its result on top of the stack. EWVM allows this, as its RETURN drops nothing.
  The caller may then store the result over an argument, which removes that argument as a pop does.
- The return instruction drops the arguments and pushes the result, as on the T machine and AtomC.

A caller may also pop a result that it does not want. So one caller may rightly pop more than
another, and only a caller that pops fewer cells than the function has arguments is reported.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from tassembler.checker.balance.counting import cell_named_by
from tassembler.checker.balance.finding import Finding, Kind
from tassembler.checker.balance.functions import Function, Layout
from tassembler.checker.balance.path import Doubt, Path
from tassembler.checker.rules import ReturnCounts, Rules
from tvm.bytecode.instructions import Flow


@dataclass(frozen=True)
class CallEffect:
    """What a call does to the caller's stack, if the function ends at one of its returns."""

    return_address: int  # of the return instruction
    popped: int
    pushed: int
    is_explained: bool  # whether a finding explains what is wrong with these numbers
    leaves_a_variable: bool  # if so, what it leaves is a result or else a forgotten local
    drops_a_value: bool  # it gives no result, but drops a value that may have been meant as one

    @property
    def change(self) -> int:
        """How much deeper the caller's stack is after the call."""
        return self.pushed - self.popped


class Pops(NamedTuple):
    """How many cells a caller throws away after a call."""

    at_once: int  # before it does anything else
    in_all: int  # before the next jump, call or return


class CallChecker:
    """Checks the returns and the calls of one program. It adds what it finds to `findings`."""

    def __init__(self, rules: Rules, layout: Layout, findings: list[Finding]) -> None:
        self._rules = rules
        self._code = rules.program.code
        self._functions = layout.functions
        self._findings = findings
        self._best_callers: dict[int, int | None] = {}  # a cache for `_caller_that_pops_arguments`
        self._pops: dict[int, Pops] = {}  # a cache for `_pops_after`
        self._reported: set[int] = set()  # the functions that have a finding about a return
        self.effects: dict[int, CallEffect] = {}  # of each function that is known to return

    # Returns

    def check_return(self, address: int, path: Path) -> None:
        """Check the return at `address`, and note its effect. `path` ends just before it."""
        function = self._functions[path.function]
        counts = self._rules.return_counts(address)
        left = 0 if self._rules.return_drops_locals else path.depth - counts.popped
        if left and self._rules.return_address_is_on_stack:
            # It takes some other cell for its return address, so it does not go back to the caller.
            if left > 0 and not path.is_explained:
                self._report_cells_left(address, path, counts)
            return

        is_explained = path.is_explained and not self._rules.return_drops_locals
        may_be_result = left == 1 and not function.has_result_slot
        if left > 0 and not may_be_result and not is_explained:
            self._report_cells_left(address, path, counts)
            is_explained = True
        effect = CallEffect(
            address,
            popped=counts.arguments + max(0, -left),
            pushed=counts.results + max(0, left),
            is_explained=is_explained,
            leaves_a_variable=left == 1 and path.variable_count == 1,
            drops_a_value=not (left or counts.results)
            and path.depth > path.variable_count + counts.popped,
        )

        known = self.effects.setdefault(path.function, effect)
        if known.is_explained:
            self.effects[path.function] = effect
        elif not effect.is_explained and effect.change != known.change:
            self._report_different_returns(path.function, effect, known)

    def _report_cells_left(self, address: int, path: Path, counts: ReturnCounts) -> None:
        suspect = path.pusher(cells_above=counts.results)
        only_variables_are_left = path.depth - counts.results <= path.variable_count
        if path.may_have_left_cells:
            suspect = path.may_have_left_cells.suspect
        elif suspect is None or only_variables_are_left:
            suspect = address
        name = self._functions[path.function].name
        finding = Finding(Kind.CELLS_LEFT, address, None, path.depth, counts.popped, suspect, name)
        self._report_return(path.function, finding)

    def _report_different_returns(self, start: int, new: CallEffect, known: CallEffect) -> None:
        function = self._functions[start]
        # Blame the return that does not drop the arguments that the function uses, if one does.
        suspect = new.return_address
        if known.popped != new.popped == function.deepest_cell:
            suspect = known.return_address
            self.effects[start] = new
        finding = Finding(
            Kind.RETURNS_DIFFER,
            new.return_address,
            known.return_address,
            new.change,
            known.change,
            suspect,
            function.name,
        )
        self._report_return(start, finding)

    def _report_return(self, function: int, finding: Finding) -> None:
        """Add a finding about a return, unless the function already has one."""
        if function not in self._reported:
            self._reported.add(function)
            self._findings.append(finding)

    # Callers

    def note_doubts(self, call: int, callee: int, path: Path) -> None:
        """Note on a caller's path if the function's return looks wrong, but may be right."""
        effect = self.effects[callee]
        doubt = Doubt(call, effect.return_address)
        if effect.leaves_a_variable:
            path.may_have_left_cells = doubt
        drops_unused_argument = effect.popped > self._functions[callee].deepest_cell
        if drops_unused_argument or effect.drops_a_value:
            path.may_have_lost_cells = doubt

    def check_caller(self, call: int, callee: int, path: Path) -> None:
        """Check that the arguments of the call at `call` are popped. `path` ends just after it."""
        function, effect = self._functions[callee], self.effects[callee]
        pops = self._pops_after(call)
        results_popped = min(pops.at_once, effect.pushed)  # they lie on top of the arguments
        if effect.popped + pops.at_once - results_popped >= function.argument_count:
            return

        # Where a return can drop the arguments, that is the usual way. So it is to blame.
        return_op, _ = self._code[effect.return_address]
        suspect = effect.return_address if return_op.operands else call
        path.may_have_left_cells = Doubt(call, suspect)
        names = self._functions[path.function].name, function.name

        other_call = self._caller_that_pops_arguments(callee)
        popped = effect.popped + pops.in_all - results_popped
        popped += self._arguments_overwritten(call, callee, path)
        if other_call is not None:
            counts = pops.at_once, self._pops_after(other_call).at_once
            finding = Finding(Kind.CALLERS_DIFFER, call, other_call, *counts, call, *names)
        elif popped < function.argument_count and not function.may_give_results_in_arguments:
            counts = popped, function.argument_count
            finding = Finding(Kind.ARGUMENTS_LEFT, call, None, *counts, suspect, *names)
        else:
            return
        self._findings.append(finding)
        path.explain(call)

    def _arguments_overwritten(self, call: int, callee: int, path: Path) -> int:
        """Count the arguments that a caller may store over, to put the result in their place."""
        effect = self.effects[callee]
        if not effect.pushed:
            return 0
        arguments_left = self._functions[callee].argument_count - effect.popped
        first_result = path.depth - effect.pushed
        argument_cells = range(first_result - arguments_left, first_result)

        overwritten = set()
        for address in self._addresses_after(call):
            access = self._rules.frame_access(address)
            if access and access.offset is None and address == call + 1:
                return 1  # it stores the result through an address, which may be an argument's
            op, _ = self._code[address]
            cell = cell_named_by(self._rules, address, path)
            if op.takes and cell is not None and cell in argument_cells:
                overwritten.add(cell)
        return len(overwritten)

    def _caller_that_pops_arguments(self, callee: int) -> int | None:
        """Find a call of a function after which the caller pops all the arguments at once."""
        if callee not in self._best_callers:
            self._best_callers[callee] = self._find_caller_that_pops_arguments(
                self._functions[callee], self.effects[callee]
            )
        return self._best_callers[callee]

    def _find_caller_that_pops_arguments(
        self, function: Function, effect: CallEffect
    ) -> int | None:
        if effect.pushed:  # a caller that wants the result cannot pop what is under it at once
            return None
        calls = [
            call
            for call in function.calls
            if effect.popped + self._pops_after(call).at_once >= function.argument_count
        ]
        return min(calls, key=lambda call: (self._pops_after(call).at_once, call), default=None)

    def _pops_after(self, call: int) -> Pops:
        """Count the cells that are thrown away after a call."""
        if call in self._pops:
            return self._pops[call]
        at_once = in_all = 0
        has_done_other_work = False
        for address in self._addresses_after(call):
            op, _ = self._code[address]
            if op.name in self._rules.drops:
                in_all += self._dropped_by(address)
                if not has_done_other_work:
                    at_once = in_all
            elif (op.takes or op.gives) and not self._rules.pushes_count_to_drop(address):
                has_done_other_work = True
        pops = self._pops[call] = Pops(at_once, in_all)
        return pops

    def _addresses_after(self, call: int) -> Iterator[int]:
        """Yield the addresses after a call, up to the next jump, call or return."""
        for address in range(call + 1, len(self._code)):
            op, _ = self._code[address]
            if op.flow != Flow.NEXT:
                return
            yield address

    def _dropped_by(self, address: int) -> int:
        """How many cells one of the machine's `drops` throws away, as far as the code shows."""
        _, operands = self._code[address]
        if self._rules.pushes_count_to_drop(address - 1):
            _, operands = self._code[address - 1]
        return max(0, operands[-1]) if operands else 1
