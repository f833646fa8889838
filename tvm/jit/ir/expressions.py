"""The IR's operators, and the functions that make nodes.

Nodes are optimised as they are made, so there is no separate pass:

- Constant folding: add(2, 3) gives the constant 5.
- Algebraic simplification: not(not(x)) gives x.
- Common subexpressions: asking twice for mul(x, y) on one path gives the same node.

An INT plus a constant is kept as a base and an offset. So (sp + 1) - 1 is the very node sp, and the
compiler can tell which cell a push or a pop means.
"""

from __future__ import annotations

import operator
from math import frexp

from tvm.base import arithmetic
from tvm.base.startup import TYPE_CHECKING
from tvm.jit.ir.nodes import BOOL, INT, OBJECT, REAL, Kind, Node, Routine, Statement

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

INT_DIGITS = 20  # the most characters in an INT, with its sign

# Each operator's result type and its meaning. Division needs a divisor that is not 0, and
# `truncate` a real that fits in an INT.
OPERATORS: dict[str, tuple[str, Callable[..., Any]]] = {
    "add": (INT, operator.add),
    "sub": (INT, operator.sub),
    "mul": (INT, operator.mul),
    "div": (INT, arithmetic.quotient),
    "div32": (INT, lambda left, right: arithmetic.wrap32(arithmetic.quotient(left, right))),
    "rem": (INT, arithmetic.remainder),
    "rem32": (INT, arithmetic.remainder),
    "bitand": (INT, operator.and_),
    "bitor": (INT, operator.or_),
    "shl": (INT, operator.lshift),
    "shr": (INT, operator.rshift),
    "wrap32": (INT, arithmetic.wrap32),
    "wrap63": (INT, arithmetic.wrap63),
    "eq": (BOOL, operator.eq),
    "ne": (BOOL, operator.ne),
    "lt": (BOOL, operator.lt),
    "le": (BOOL, operator.le),
    "below": (BOOL, lambda index, size: 0 <= index < size),
    "exact": (BOOL, lambda value: abs(value) <= 1 << 53),  # it is safe to hold in a double
    "fadd": (REAL, operator.add),
    "fsub": (REAL, operator.sub),
    "fmul": (REAL, operator.mul),
    "fdiv": (REAL, arithmetic.real_quotient),
    "fneg": (REAL, operator.neg),
    "fabs": (REAL, abs),
    "sqrt": (REAL, arithmetic.square_root),
    "single": (REAL, arithmetic.round_to_single),
    "feq": (BOOL, operator.eq),
    "fne": (BOOL, operator.ne),
    "flt": (BOOL, operator.lt),
    "fle": (BOOL, operator.le),
    "to_real": (REAL, float),
    "truncate": (INT, int),
    "to_int": (INT, int),
    "not": (BOOL, operator.not_),
    "both": (BOOL, operator.and_),
    "either": (BOOL, operator.or_),
    "same": (BOOL, operator.eq),
    "length": (INT, len),
    "number": (INT, operator.attrgetter("number")),  # these two take a NumberedString
    "characters": (OBJECT, operator.attrgetter("text")),
}
_TYPES = {bool: BOOL, int: INT, float: REAL}


def split(node: Node) -> tuple[Node | None, int]:
    """Take an INT apart into a base and a constant offset. A constant has no base."""
    if node.op == "const":
        return None, node.data
    if node.op == "offset":
        return node.args[0], node.data
    return node, 0


class Atoms:
    """Makes the nodes that cost nothing to repeat, such as constants and variables.

    A region has only one node for each of them, so `is` compares them.
    """

    def __init__(self) -> None:
        self._nodes: dict[object, Node] = {}

    def const(self, value: object) -> Node:
        """The node for a constant."""
        type_ = _TYPES.get(type(value), OBJECT)
        key = (type_, repr(value) if type_ == REAL else value)  # 0.0 and -0.0 must differ
        node = self._nodes.get(key)
        if node is None:
            node = self._nodes[key] = Node("const", type_, (), value)
            node.size = len(value) if isinstance(value, str) else None
        return node

    def variable(self, name: str, type: str = INT) -> Node:
        """The node for a variable of the generated function."""
        node = self._nodes.get(name)
        if node is None:
            node = self._nodes[name] = Node("variable", type, (), name)
        return node

    def at(self, base: Node | None, offset: int) -> Node:
        """The node for base + offset. This is the inverse of `split`."""
        if base is None:
            return self.const(offset)
        if offset == 0:
            return base
        node = self._nodes.get((base, offset))
        if node is None:
            node = self._nodes[base, offset] = Node("offset", INT, (base,), offset)
        return node

    def unboxed(self, cell: Node, kind: Kind) -> Node:
        """The node for the payload of a CELL that is known to be of this kind."""
        node = self._nodes.get((cell, kind))
        if node is None:
            node = self._nodes[cell, kind] = Node("unbox", kind.type, (cell,), kind)
        return node


class Expressions:
    """Makes the nodes of one path through a block, and appends them to `body`.

    Most methods accept a plain number in place of a constant node.
    """

    def __init__(self, atoms: Atoms) -> None:
        self.atoms = atoms
        self.body: list[Statement] = []
        self.computed: dict[object, Node] = {}  # the nodes so far, by operator and arguments

    def node(self, value: Node | float | str) -> Node:
        """The value as a node: itself if it is one, and otherwise a constant."""
        return value if isinstance(value, Node) else self.atoms.const(value)

    def plus(self, node: Node, amount: int) -> Node:
        """Add a constant to an INT, with no check for overflow."""
        base, offset = split(node)
        return self.atoms.at(base, offset + amount)

    def op(self, name: str, *operands: Node | float) -> Node:
        """Apply one of the OPERATORS, and simplify the result if possible."""
        args = tuple(map(self.node, operands))
        type_, meaning = OPERATORS[name]
        if args[0].op == "const" == args[-1].op:
            return self.atoms.const(meaning(*(arg.data for arg in args)))
        return self._simplified(name, args[0], args[-1]) or self.pure(name, type_, args)

    def _simplified(self, name: str, left: Node, right: Node) -> Node | None:
        """A simpler node with the same value, or None. A single operand is both left and right."""
        if name == "not":
            return left.args[0] if left.op == "not" else None
        if name == "add" and left.op == "const":
            return self.plus(right, left.data)
        if left.op == "to_int" == right.op and name == "mul":
            return self.op("to_int", self.op("both", left.args[0], right.args[0]))
        if name in ("both", "either") and "const" in (left.op, right.op):
            constant, other = (left, right) if left.op == "const" else (right, left)
            identity = name == "both"  # x and True is x; x or False is x
            return other if constant.data == identity else constant
        if left.op == "to_int" and name in ("wrap32", "wrap63"):
            return left
        if name in ("eq", "ne") and left is right:
            return self.node(name == "eq")
        if right.op == "const":
            return self._simplified_with_constant(name, left, right.data)
        return None

    def _simplified_with_constant(self, name: str, left: Node, right: Any) -> Node | None:
        if name == "add":
            return self.plus(left, right)
        if name == "sub":
            return self.plus(left, -right)
        if name == "fdiv":
            is_power_of_two = abs(frexp(right)[0]) == 0.5
            if is_power_of_two and 1e-300 < abs(right) < 1e300:
                return self.op("fmul", left, 1 / right)  # just as exact, and quicker
        # Machines without booleans compare, push 0 or 1, and then test that.
        if left.op == "to_int" and name in ("eq", "ne") and right in (0, 1):
            condition = left.args[0]
            asks_if_true = (name == "eq") == (right == 1)
            return condition if asks_if_true else self.op("not", condition)
        return None

    def pure(self, name: str, type: str, args: tuple[Node, ...], data: object = None) -> Node:
        """The node for an operation without effects. If this path has it already, it is reused."""
        key = (name, args, data)
        node = self.computed.get(key)
        if node is None:
            node = self.computed[key] = Node(name, type, args, data)
            self.body.append(node)
        return node

    def select(self, condition: Node, then: Node | float | str, other: Node | float | str) -> Node:
        """Choose between two values by a condition, without a branch."""
        yes, no = self.node(then), self.node(other)
        if condition.op == "const":
            return yes if condition.data else no
        node = self.pure("select", yes.type, (condition, yes, no))
        if yes.size is not None and no.size is not None:
            node.size = max(yes.size, no.size)
        return node

    def make(self, routine: Routine, *args: Node, size: int | None) -> Node:
        """A string from a routine that cannot fail. `size` is its greatest length, if known."""
        if all(arg.op == "const" for arg in args):
            return self.atoms.const(routine.function(*(arg.data for arg in args)))
        node = self.pure("make", OBJECT, args, routine)
        node.size = size
        return node

    def text(self, *parts: Node | str) -> Node:
        """A string that joins literal strings, INTs in decimal, and OBJECTs."""
        template: list[str | None] = [""]
        args: list[Node] = []
        for part in _flattened(parts):
            if isinstance(part, str):
                template[-1] = f"{template[-1]}{part}"
            else:
                template += None, ""
                args.append(part)
        if not args:
            return self.atoms.const(template[0])
        node = self.pure("text", OBJECT, tuple(args), tuple(template))
        sizes = [INT_DIGITS if arg.type == INT else arg.size for arg in args]
        if None not in sizes:
            node.size = sum(filter(None, sizes)) + sum(map(len, filter(None, template)))
        return node


def parts_of(text: Node) -> list[Node | str]:
    """The literal strings and the nodes that a `text` node joins."""
    args = iter(text.args)
    return [next(args) if part is None else part for part in text.data if part != ""]


def _flattened(parts: tuple[Node | str, ...]) -> list[Node | str]:
    """The parts, with nested texts opened up and constants turned into literal strings."""
    flat: list[Node | str] = []
    for part in parts:
        if isinstance(part, str):
            flat.append(part)
        elif part.op == "text":
            flat += parts_of(part)
        else:
            flat.append(str(part.data) if part.op == "const" else part)
    return flat
