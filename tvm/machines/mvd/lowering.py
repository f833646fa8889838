"""Tells the JIT how to compile the MVD's instructions. docs/jit.md explains the JIT.

The MVD is a stack machine, and table.py lists its instructions. The interpreter does each one with
a *handler*, in handlers.py. The JIT has a *rule* instead, which builds the intermediate
representation (IR) for the handler's usual case.

No rule reports an error. It adds a *guard*, a test at run time, with the builder's `require`
methods. If the guard fails, the handler does the instruction. A rule can also leave the instruction
to the handler by raising `Unsupported`.

The MVD has one memory of integers, which holds both its variables and its stack. So a variable and
a pushed value may be the same cell, and DALLOC and RETURNF must take care.

Start with the table in `MvdLowering.rules`. In its lambdas, `b` is the builder.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING
from tvm.bytecode.instructions import INT32_MAX
from tvm.jit.ir.expressions import split
from tvm.jit.ir.nodes import INTEGER, Array, Node
from tvm.jit.lowering import texts
from tvm.jit.lowering.builder import FEW_CELLS, Builder
from tvm.jit.lowering.guards import Unsupported
from tvm.jit.lowering.rules import (
    Enter,
    Lowering,
    Return,
    binary,
    constant,
    jump,
    jump_on_zero,
    negate32,
    nothing,
)
from tvm.machines.number_input import integer_in
from tvm.runtime.machine import Machine

if TYPE_CHECKING:
    from tvm.jit.lowering.rules import Rule

_COMPARISONS = {"CME": "lt", "CMA": "gt", "CEQ": "eq", "CDIF": "ne", "CMEQ": "le", "CMAQ": "ge"}


def variable(builder: Builder, address: int) -> Node:
    """The node for a variable's address. The memory must reach that far."""
    builder.require_size(builder.stack, builder.node(address + 1))
    return builder.global_address(address)


def ldv(builder: Builder, address: int) -> None:
    """Push a variable's value."""
    builder.push_value(builder.load(builder.stack, variable(builder, address)))


def store(builder: Builder, address: int) -> None:
    """Pop a value into a variable."""
    builder.store(builder.stack, variable(builder, address), builder.pop_value())


def logical(operator: str) -> Rule:
    """The rule for AND or OR, for which only 1 is true."""

    def rule(builder: Builder, _: None) -> None:
        truths = (builder.op("eq", value, 1) for value in builder.pop_two(INTEGER))
        builder.push_truth(builder.op(operator, *truths))

    return rule


def neg(builder: Builder, _: None) -> None:
    """Logical negation, which the MVD defines as 1 - x."""
    builder.push(INTEGER, builder.op("wrap32", builder.op("sub", 1, builder.pop(INTEGER))))


def alloc(builder: Builder, cells: tuple[int, int]) -> None:
    """Save some variables on the stack."""
    first, count = cells
    if count > 4 * FEW_CELLS:
        raise Unsupported
    builder.require_size(builder.stack, builder.plus(builder.sp, count))
    for address in range(first, first + count):
        ldv(builder, address)


def dalloc(builder: Builder, cells: tuple[int, int], also_popped: int = 0) -> None:
    """Restore some variables from the stack. The instruction then pops `also_popped` more cells.

    The stores cannot be undone, so the guards for the whole instruction come first.
    """
    first, count = cells
    if count > 4 * FEW_CELLS:
        raise Unsupported
    builder.need(count + also_popped)  # the stack must hold this many values
    if _speculates_no_overlap(builder, count):
        lowest = builder.plus(builder.sp, -count - also_popped)
        builder.require_at_most(first + count, lowest, builder.block_pc)
    for address in reversed(range(first, first + count)):
        store(builder, address)


def grow(builder: Builder, count: int) -> None:
    """ALLOC with one operand: raise the top, and leave the cells as they are."""
    builder.require_size(builder.stack, builder.plus(builder.sp, count))
    builder.advance("sp", count)


def read(builder: Builder, _: None) -> None:
    """Read an integer from the input, and push it."""
    builder.push(
        INTEGER, texts.integer_in(builder, texts.read_line(builder), integer_in, INT32_MAX)
    )


def call(builder: Builder, target: int) -> Enter:
    """Push the return address, and go to a procedure."""
    sp = builder.sp
    builder.push_call()
    builder.push(INTEGER, builder.pc + 1)
    return Enter(target, builder.fp, sp)


def return_(builder: Builder, _: None) -> Return:
    """Go back to the address on top of the stack."""
    builder.pop_call()
    return Return(return_address(builder, builder.pop(INTEGER)), None)


def return_address(builder: Builder, address: Node) -> Node:
    """Require that an address is inside the program, and give it back."""
    builder.require(builder.op("below", address, len(builder.storage.machine.program.code)))
    return address


def returnf(builder: Builder, cells: tuple[int, int] | None) -> Return:
    """Return from a function: restore its variables, and leave its result on the stack."""
    first, count = cells or (0, 0)
    if count > FEW_CELLS:
        raise Unsupported
    builder.require_size(builder.stack, builder.sp)
    builder.pop_call()
    result = builder.pop_value()
    # The return address must be checked before the DALLOC, whose stores cannot be undone. But
    # one of those stores may change the cell that holds the address.
    cell = builder.plus(builder.sp, -count - 1)
    if _speculates_no_overlap(builder, count):
        builder.require_at_most(first + count, cell, builder.block_pc)
        address = builder.peek(count)[1]
    else:
        address = _cell_after_dalloc(builder, cell, first, count)
    return_address(builder, address)
    dalloc(builder, (first, count), 1)
    builder.drop(1)
    builder.push_value(result)
    return Return(address, None)


def _speculates_no_overlap(builder: Builder, count: int) -> bool:
    """Whether to guess, with a guard, that `count` variables lie below the cells being popped.

    If sp is a constant, the builder knows which cells overlap, and no guess is needed.
    """
    sp_varies = split(builder.sp)[0] is not None
    return count != 0 and sp_varies and not builder.cautious


def _cell_after_dalloc(builder: Builder, cell: Node, first: int, count: int) -> Node:
    """What `cell` will hold after a DALLOC, worked out without doing it.

    The cell lies under the `count` saved values, and the variables may overlap it or them.
    """
    shift = builder.op("sub", cell, first - 1)  # how far each value moves down
    values = [builder.peek(count - index)[1] for index in range(count + 1)]
    result = values[0]
    for distance in range(1, count + 1):
        # DALLOC copies the top value first, so a value that it has moved may be moved again. If
        # each move is `distance` cells, this is the value that ends in `cell`.
        source = values[count - count % distance]
        result = builder.select(builder.op("eq", shift, distance), source, result)
    return result


class MvdLowering(Lowering):
    """The MVD's storage and rules. Popped values stay in memory, where a program can read them."""

    kinds = (INTEGER,)
    frame_offset = None  # a call does not change fp
    # The instructions that read only what they pop, and the cell that their operand names.
    plain = frozenset(
        {"NULL", "LDC", "LDV", "STR", "ADD", "SUB", "MULT", "DIVI", "INV", "AND", "OR", "NEG"}
        | {"JMP", "JMPF", "PRN", *_COMPARISONS}
    )

    def __init__(self, machine: Machine) -> None:
        limit = machine.stack_size
        memory = Array(
            "stack", top="sp", limit=limit, keeps_stale=True, filler=0, only_kind=INTEGER
        )
        super().__init__(machine, memory)

    def rules(self) -> dict[str, Rule]:
        """The rules, by instruction name. "ALLOC/1" is the form of ALLOC with one operand."""
        return {
            "START": lambda b, _: b.move_top(b.stack, b.node(0)),
            "NULL": nothing,
            "LDC": constant(INTEGER),
            "LDV": ldv,
            "STR": store,
            "ADD": binary(INTEGER, INTEGER, "add", "wrap32"),
            "SUB": binary(INTEGER, INTEGER, "sub", "wrap32"),
            "MULT": binary(INTEGER, INTEGER, "mul", "wrap32"),
            "DIVI": binary(INTEGER, INTEGER, "div32"),
            "INV": negate32,
            "AND": logical("both"),
            "OR": logical("either"),
            "NEG": neg,
            **{name: binary(INTEGER, INTEGER, op, "to_int") for name, op in _COMPARISONS.items()},
            "JMP": jump,
            "JMPF": jump_on_zero(True),
            "RD": read,
            "PRN": lambda b, _: b.write(b.pop(INTEGER), "\n"),
            "ALLOC": alloc,
            "DALLOC": dalloc,
            "ALLOC/1": grow,
            "DALLOC/1": lambda b, count: b.drop(count),
            "CALL": call,
            "RETURN": return_,
            "RETURNF": returnf,
            "RETURNF/0": returnf,
        }


LOWERING = MvdLowering
