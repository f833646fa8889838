"""What a rule is, and the rules that several machines share.

The interpreter has a handler for each instruction, which does it. The JIT has a rule, which builds
the IR that does it. A rule takes a `Builder` and the instruction's operand. It returns None to go
on with the next instruction, or else a `Jump`, an `Enter` or a `Return`.

Some functions here make rules. For example, the rule for T's `iadd` is

    binary(INTEGER, INTEGER, "add", "wrap32")
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING
from tvm.jit.ir.nodes import INTEGER, Kind, Node
from tvm.jit.lowering.builder import Builder
from tvm.jit.lowering.storage import Storage

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    Rule = Callable[[Builder, Any], "Control | None"]


class Jump:
    """Go to `target`, if the condition holds or there is none."""

    def __init__(self, target: int, condition: Node | None = None) -> None:
        self.target = target
        self.condition = condition


class Enter:
    """Go to a function. `caller_fp` and `caller_sp` are the registers before the call."""

    def __init__(self, target: int, caller_fp: Node, caller_sp: Node) -> None:
        self.target = target
        self.caller_fp = caller_fp
        self.caller_sp = caller_sp


class Return:
    """Go back to `address`. `caller_sp` is what sp was before the call, if the frame tells."""

    def __init__(self, address: Node, caller_sp: Node | None) -> None:
        self.address = address
        self.caller_sp = caller_sp


Control = Jump | Enter | Return


class Lowering(Storage):
    """All that the JIT knows of one machine: its storage and its rules."""

    def rules(self) -> dict[str, Rule]:
        """The rules, by instruction name.

        An instruction with no rule is left to the interpreter.
        """
        raise NotImplementedError


def jump(builder: Builder, target: int) -> Jump:
    """The rule for a jump that is always taken."""
    return Jump(target)


def nothing(builder: Builder, _: None) -> None:
    """The rule for an instruction that does nothing."""


def constant(kind: Kind) -> Rule:
    """A rule that pushes the instruction's operand, as a value of this kind."""
    return lambda builder, value: builder.push(kind, value)


def unary(takes: Kind, gives: Kind, *operators: str) -> Rule:
    """A rule that passes the top value through the operators in turn."""

    def rule(builder: Builder, _: None) -> None:
        node = builder.pop(takes)
        for name in operators:
            node = builder.op(name, node)
        builder.push(gives, node)

    return rule


def apply(builder: Builder, name: str, left: Node, right: Node) -> Node:
    """Apply a binary operator, with the guard that division needs.

    It also accepts gt, ge, fgt and fge, which the IR lacks, and swaps their operands.
    """
    if name.startswith(("div", "rem")):
        builder.require(builder.op("ne", right, 0))
    if name.endswith(("gt", "ge")):
        return builder.op(name.replace("g", "l"), right, left)
    return builder.op(name, left, right)


def binary(takes: Kind, gives: Kind, first: str, *rest: str) -> Rule:
    """A rule that applies `first` to the top two values, and the `rest` to its result."""

    def rule(builder: Builder, _: None) -> None:
        node = apply(builder, first, *builder.pop_two(takes))
        for name in rest:
            node = builder.op(name, node)
        builder.push(gives, node)

    return rule


def jump_on_zero(wanted: bool) -> Rule:
    """A rule that pops an integer, and jumps if "it is zero" has the `wanted` truth."""
    return lambda b, target: Jump(target, b.op("eq" if wanted else "ne", b.pop(INTEGER), 0))


def negate32(builder: Builder, _: None) -> None:
    """The rule that negates a 32-bit integer."""
    builder.push(INTEGER, builder.op("wrap32", builder.op("sub", 0, builder.pop(INTEGER))))
