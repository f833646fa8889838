"""Removes stores of popped values that nobody can read. This is dead store elimination.

On some machines a popped value stays in its cell, and a program may read it there, above the top.
Such a cell is *stale*. To be exact, compiled code would have to store these values at every jump.
But the next few instructions usually push over them before any could look.
"""

from tvm.bytecode.instructions import Flow, Role
from tvm.jit.ir.expressions import split
from tvm.jit.lowering.builder import Builder

_LOOKAHEAD = 24  # instructions


def drop_dead_pushes(builder: Builder, pc: int) -> None:
    """Forget the popped values that are sure to be overwritten when control goes on from `pc`."""
    top = split(builder.sp)[1]
    stale = [place for place in builder.pending if place[0] is builder.stack and place[2] >= top]
    reach = _overwritten(builder, pc, 0, _LOOKAHEAD) if stale else 0
    for place in stale:
        if place[2] < top + reach:
            del builder.pending[place]


def _overwritten(builder: Builder, pc: int, height: int, budget: int) -> int:
    """How many cells above the present top every path from `pc` overwrites before reading them.

    At `pc` the top has moved by `height`. At most `budget` instructions are looked at.
    """
    code, reach = builder.storage.machine.program.code, height
    while budget > 0 and 0 <= pc < len(code) and code[pc][0].name in builder.storage.plain:
        op, operands = code[pc]
        role = op.operands[0].role if operands else None
        if op.gives and role in (Role.GLOBAL, Role.LOCAL):  # it may read a variable
            if role == Role.LOCAL:
                cell = builder.plus(builder.fp, operands[0])
            else:
                cell = builder.node(operands[0])
            if not builder.is_at_most(builder.plus(cell, 1), builder.plus(builder.sp, height)):
                break  # that variable may be above the top
        height += len(op.gives) - len(op.takes)
        reach = max(reach, height)
        budget -= 1
        if op.flow == Flow.BRANCH:
            ways = (_overwritten(builder, to, height, budget // 2) for to in (pc + 1, operands[0]))
            return max(reach, min(ways))
        pc = operands[0] if op.flow == Flow.JUMP else pc + 1
    return reach
