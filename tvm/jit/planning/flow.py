"""Finds the shape of a program's control flow: its loops, and the places where paths join.

It needs only the instruction table, which says how each instruction passes control on.
"""

from __future__ import annotations

from tvm.bytecode.instructions import Flow
from tvm.bytecode.program import Program


class ControlFlow:
    """The addresses of a program that matter to the planner."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.traps = frozenset[int]()  # a debugger's breakpoints, left to the interpreter
        self.joins: set[int] = set()  # where more than one path may arrive
        self.loop_heads: set[int] = set()  # the targets of backward jumps
        self.jumps_past_the_end = program.jumps_past_the_end()
        self._returns: dict[int, set[int]] = {}
        targeted: set[int] = set()
        for pc, (op, operands) in enumerate(program.code):
            target = program.target(pc) if operands else None
            if target is None or target < 0:
                continue
            is_jump = op.flow in (Flow.JUMP, Flow.BRANCH)
            fallen_into = target == 0 or program.code[target - 1][0].flow in Flow.FALLS_THROUGH
            if target in targeted or fallen_into or not is_jump:
                self.joins.add(target)
            if is_jump and target <= pc:
                self.loop_heads.add(target)
            targeted.add(target)

    def returns_of(self, function: int) -> set[int]:
        """The addresses of the return instructions in the function that starts at this address."""
        if function not in self._returns:
            code = self.program.code
            body = self.program.within_function(function)
            self._returns[function] = {pc for pc in body if code[pc][0].flow == Flow.RETURN}
        return self._returns[function]
