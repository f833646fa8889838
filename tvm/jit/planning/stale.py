"""Spares the stores that a machine with stale cells would otherwise make at every jump.

A popped value must stay in its cell in case the program looks above the top. But the next few
instructions usually push over it before any of them could look.
"""

from tvm.bytecode.instructions import Flow, Role
from tvm.jit.ir.expressions import split
from tvm.jit.lowering.builder import Builder

_LOOKAHEAD = 24


def drop_dead_pushes(builder: Builder, pc: int) -> None:
    """Forget the dead pushes that are sure to be overwritten when control goes on from `pc`."""
    top = split(builder.sp)[1]
    stale = [place for place in builder.pending if place[0] is builder.stack and place[2] >= top]
    reach = _overwritten(builder, pc, 0, _LOOKAHEAD) if stale else 0
    for place in stale:
        if place[2] < top + reach:
            del builder.pending[place]


def _overwritten(builder: Builder, pc: int, height: int, budget: int) -> int:
    """How far above the present top every path from `pc` pushes, before it might look there."""
    code, reach = builder.storage.machine.program.code, height
    while budget > 0 and 0 <= pc < len(code) and code[pc][0].name in builder.storage.plain:
        op, operands = code[pc]
        role = op.operands[0].role if operands else None
        if op.gives and role in (Role.GLOBAL, Role.LOCAL):
            cell = (
                builder.plus(builder.fp, operands[0])
                if role == Role.LOCAL
                else builder.node(operands[0])
            )
            if not builder.is_at_most(builder.plus(cell, 1), builder.plus(builder.sp, height)):
                break
        height += len(op.gives) - len(op.takes)
        reach, budget = max(reach, height), budget - 1
        if op.flow == Flow.BRANCH:
            ways = (_overwritten(builder, to, height, budget // 2) for to in (pc + 1, operands[0]))
            return max(reach, min(ways))
        pc = operands[0] if op.flow == Flow.JUMP else pc + 1
    return reach
