"""The shape of a program's control flow, read from the instruction table."""

from __future__ import annotations

from tvm.bytecode.instructions import Flow
from tvm.bytecode.program import Program

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

_FALLS_THROUGH = (Flow.NEXT, Flow.BRANCH, Flow.CALL)


class ControlFlow:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.joins: set[int] = set()  # where more than one path may arrive
        self.loop_heads: set[int] = set()
        self.jumps_out = program.jumps_out()
        self._returns: dict[int, set[int]] = {}
        targeted: set[int] = set()
        for pc, (op, operands) in enumerate(program.code):
            target = program.target(pc) if operands else None
            if target is None or target < 0:
                continue
            is_jump = op.flow in (Flow.JUMP, Flow.BRANCH)
            fallen_into = target == 0 or program.code[target - 1][0].flow in _FALLS_THROUGH
            if target in targeted or fallen_into or not is_jump:
                self.joins.add(target)
            if is_jump and target <= pc:
                self.loop_heads.add(target)
            targeted.add(target)

    def within_function(self, start: int) -> Iterator[int]:
        """The instructions reachable from `start`, nearest first, stepping over calls."""
        code = self.program.code
        queue, seen = [start], {start}
        for pc in queue:
            if not 0 <= pc < len(code):
                continue
            yield pc
            flow = code[pc][0].flow
            following = [pc + 1] if flow in _FALLS_THROUGH else []
            if flow in (Flow.JUMP, Flow.BRANCH):
                following.append(code[pc][1][0])
            queue += (successor for successor in following if successor not in seen)
            seen.update(following)

    def returns_of(self, function: int) -> set[int]:
        if function not in self._returns:
            code = self.program.code
            body = self.within_function(function)
            self._returns[function] = {pc for pc in body if code[pc][0].flow == Flow.RETURN}
        return self._returns[function]
