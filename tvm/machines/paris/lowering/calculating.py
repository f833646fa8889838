"""Rules for arithmetic and comparison: the fast paths of handlers/calculating.py.

In a rule, `depth` says which operand a value was, so that what was seen of it can be looked up.
"""

from __future__ import annotations

from tvm.jit.ir.nodes import FLOAT, INTEGER, REAL, Kind, Node, Reason, Routine, Value
from tvm.jit.lowering import texts
from tvm.jit.lowering.builder import Builder
from tvm.jit.lowering.guards import Unsupported
from tvm.jit.lowering.rules import apply
from tvm.machines.paris.handlers.calculating import PERIODIC
from tvm.machines.paris.lowering.kinds import KINDS, STRING, characters
from tvm.machines.paris.numbers import LARGEST_EXACT
from tvm.machines.paris.profiles import DIALECT_NOTE, DOUBLE
from tvm.machines.paris.state import ParisMachine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tvm.jit.lowering.rules import Rule

_ORDERINGS = {"INF": "lt", "INFEQ": "le", "SUP": "gt", "SUPEQ": "ge"}


def _is_product_exact(b: Builder, left: Node, right: Node) -> Node:
    """The product itself cannot tell, since it may not fit in an INT."""
    for fixed, other in ((left, right), (right, left)):
        if fixed.op == "const":
            most = LARGEST_EXACT // max(1, abs(fixed.data))
            return b.op("below", b.plus(other, most), 2 * most + 1)
    product = b.op("fmul", b.op("to_real", left), b.op("to_real", right))
    return b.op("flt", b.op("fabs", product), float(LARGEST_EXACT))


class NumberRules:
    def __init__(self, machine: ParisMachine) -> None:
        self.machine = machine
        self.profile = machine.profile
        self.doubles = self.profile.integer_bits == DOUBLE

    def after_dialect_note(self) -> None:
        """For an instruction that would give the note, which only the interpreter can."""
        if DIALECT_NOTE not in self.machine.warned:
            raise Unsupported(Reason.MISS)

    @property
    def must_be_exact(self) -> bool:
        """Past 53 bits, a result becomes a real, or else is worth the note."""
        return self.doubles or DIALECT_NOTE not in self.machine.warned

    # Operands and results

    def number(self, b: Builder, value: Value, depth: int) -> Node:
        """An int or a real, as a real."""
        kinds = b.possible_kinds(value, depth)
        if kinds == [FLOAT]:
            return b.expect(value, FLOAT)
        if value[0]:
            return b.op("to_real", b.expect(value, INTEGER))
        is_real = b.is_kind(value, FLOAT)
        b.require(b.op("either", is_real, b.is_kind(value, INTEGER)))
        return b.select(is_real, b.assume(value, FLOAT), b.op("to_real", b.assume(value, INTEGER)))

    def integer(self, b: Builder, value: Value, depth: int) -> Node:
        if not (self.doubles and FLOAT in b.possible_kinds(value, depth)):
            return b.expect(value, INTEGER)
        real = self.number(b, value, depth)
        whole = self.truncated(b, real, 2.0**62)
        b.require(b.op("feq", b.op("to_real", whole), real))
        return whole

    def truncated(self, b: Builder, real: Node, bound: float) -> Node:
        b.require(b.op("flt", b.op("fabs", real), bound))
        return b.op("truncate", real)

    def pop_integer(self, b: Builder, depth: int = 0) -> Node:
        return self.integer(b, b.pop_value(), depth)

    def pop_exact(self, b: Builder) -> Node:
        """An integer that the interpreter would hold as an int."""
        value = b.pop_value()
        node = self.integer(b, value, 0)
        return node if b.resolve(value)[0] is INTEGER else self.fit(b, node)

    def pop_integers(self, b: Builder) -> tuple[Node, Node]:
        right = self.pop_integer(b)
        return self.pop_integer(b, 1), right

    def pop_real(self, b: Builder, depth: int = 0) -> Node:
        value = b.pop_value()
        if not self.profile.reals_take_integers or value[0] is FLOAT:
            return b.expect(value, FLOAT)
        return self.rounded(b, self.number(b, value, depth))

    def pop_reals(self, b: Builder) -> tuple[Node, Node]:
        right = self.pop_real(b)
        return self.pop_real(b, 1), right

    def rounded(self, b: Builder, real: Node) -> Node:
        return b.op("single", real) if self.profile.single_precision else real

    def fit(self, b: Builder, node: Node) -> Node:
        if not self.must_be_exact:
            return b.op(f"wrap{self.profile.integer_bits}", node)
        b.require(b.op("exact", node), Reason.MISS)
        return node

    # Arithmetic

    def integers(self, operator: str) -> Rule:
        def rule(b: Builder, _: None) -> None:
            left, right = self.pop_integers(b)
            if self.doubles and float in b.seen.classes(b.pc + 1, 0):  # it has outgrown the ints
                result = b.op("f" + operator, b.op("to_real", left), b.op("to_real", right))
                b.push(FLOAT, b.op("fadd", result, 0.0))  # never -0.0
                return
            if self.must_be_exact and operator == "mul":
                b.require(_is_product_exact(b, left, right), Reason.MISS)
                b.push(INTEGER, b.op("mul", left, right))
                return
            result = b.op(operator, left, right)
            if self.must_be_exact and right.op == "const" and left.op not in ("truncate", "const"):
                rises = (right.data > 0) == (operator == "add")  # and can pass only that end
                bounds = (result, LARGEST_EXACT) if rises else (-LARGEST_EXACT, result)
                b.require(b.op("le", *bounds), Reason.MISS)
            else:
                result = self.fit(b, result)
            b.push(INTEGER, result)

        return rule

    def div(self, b: Builder, _: None) -> None:
        if self.profile.integer_bits == 32:
            b.push(INTEGER, apply(b, "div32", *self.pop_integers(b)))
        else:
            result = apply(b, "div", *self.pop_integers(b))
            if DIALECT_NOTE not in self.machine.warned:
                b.require(b.op("eq", b.op("wrap32", result), result), Reason.MISS)
            b.push(INTEGER, b.op("wrap32" if self.doubles else "wrap63", result))

    def mod(self, b: Builder, _: None) -> None:
        result = apply(
            b, "rem32" if self.profile.integer_bits == 32 else "rem", *self.pop_integers(b)
        )
        b.push(INTEGER, self.fit(b, result) if self.doubles else result)

    def reals(self, operator: str) -> Rule:
        return lambda b, _: b.push(FLOAT, self.rounded(b, b.op(operator, *self.pop_reals(b))))

    def periodic(self, name: str) -> Rule:
        return lambda b, _: b.push(
            FLOAT, self.rounded(b, b.call(Routine(PERIODIC[name]), REAL, self.pop_real(b)))
        )

    def check(self, b: Builder, bounds: tuple[int, int]) -> None:
        value = self.integer(b, b.peek(), 0)
        b.require(b.op("both", b.op("le", bounds[0], value), b.op("le", value, bounds[1])))

    # Truth

    def is_zero(self, b: Builder, value: Value, depth: int, *, numbers_only: bool) -> Node:
        if b.possible_kinds(value, depth) in ([], [INTEGER]):
            return b.op("eq", b.expect(value, INTEGER), 0)
        if numbers_only:
            return b.op("feq", self.number(b, value, depth), 0.0)
        as_int = b.op("both", b.is_kind(value, INTEGER), b.op("eq", b.assume(value, INTEGER), 0))
        as_real = b.op("both", b.is_kind(value, FLOAT), b.op("feq", b.assume(value, FLOAT), 0.0))
        return b.op("either", as_int, as_real)

    def logical(self, operator: str) -> Rule:
        def rule(b: Builder, _: None) -> None:
            zeros = [self.is_zero(b, b.pop_value(), depth, numbers_only=True) for depth in (0, 1)]
            b.push_truth(b.op(operator, b.op("not", zeros[1]), b.op("not", zeros[0])))

        return rule

    def equal(self, b: Builder, _: None) -> None:
        right, left = b.pop_value(), b.pop_value()
        lefts, rights = b.possible_kinds(left, 1), b.possible_kinds(right, 0)
        kinds = {*lefts, *rights} or {INTEGER}
        rule = self.profile.equal_on_two_types
        if len(kinds) == 1 or rule == "fault":
            b.push_truth(self._equal_as(b, (rights or lefts or [INTEGER])[0], left, right))
        elif kinds == {INTEGER, FLOAT} and rule == "value":
            b.push_truth(b.op("feq", self.number(b, left, 1), self.number(b, right, 0)))
        elif kinds & {FLOAT, STRING}:
            left_kind, right_kind = b.likely_kind(left, 1, *KINDS), b.likely_kind(right, 0, *KINDS)
            if left_kind is right_kind:
                return b.push_truth(self._equal_as(b, left_kind, left, right))
            if {left_kind, right_kind} == {INTEGER, FLOAT}:
                if rule == "value":
                    return b.push_truth(
                        b.op("feq", self.number(b, left, 1), self.number(b, right, 0))
                    )
                self.after_dialect_note()
            b.expect(left, left_kind)
            b.expect(right, right_kind)
            b.push(INTEGER, 0)
        else:
            b.push_truth(self._equal_words(b, left, right, [k for k in KINDS if k in kinds]))
        return None

    def _equal_as(self, b: Builder, kind: Kind, left: Value, right: Value) -> Node:
        nodes = b.expect(left, kind), b.expect(right, kind)
        if kind is STRING:
            return self._same_string(b, *nodes)
        return b.op("feq" if kind is FLOAT else "eq", *nodes)

    def _equal_words(self, b: Builder, left: Value, right: Value, kinds: list[Kind]) -> Node:
        """Integers and addresses in any mixture, as when a list ends in 0."""
        result, is_expected = b.node(False), [b.node(False), b.node(False)]
        for kind in kinds:
            tests = [b.is_kind(value, kind) for value in (left, right)]
            is_expected = [b.op("either", *pair) for pair in zip(is_expected, tests, strict=True)]
            same = b.op("eq", b.assume(left, kind), b.assume(right, kind))
            result = b.op("either", result, b.op("both", b.op("both", *tests), same))
        b.require(b.op("both", *is_expected), Reason.MISS)
        return result

    def _same_string(self, b: Builder, left: Node, right: Node) -> Node:
        is_itself = b.op("eq", b.op("number", left), b.op("number", right))
        if not self.profile.strings_equal_by_content:
            return is_itself
        same = texts.same(b, characters(b, left), characters(b, right))
        if DIALECT_NOTE not in self.machine.warned:
            b.require(b.op("same", same, is_itself), Reason.MISS)
        return same

    def ordering(self, name: str) -> Rule:
        def rule(b: Builder, _: None) -> None:
            named = {"int": INTEGER, "real": FLOAT, "string": STRING}
            kind = b.likely_kind(b.peek(), 0, *(named[t] for t in self.profile.ordered_types))
            if kind is INTEGER:
                b.push_truth(apply(b, _ORDERINGS[name], *self.pop_integers(b)))
            elif kind is FLOAT:
                b.push_truth(apply(b, "f" + _ORDERINGS[name], *b.pop_two(FLOAT)))
            else:
                order = texts.order(b, *(characters(b, node) for node in b.pop_two(STRING)))
                b.push_truth(apply(b, _ORDERINGS[name], order, b.node(0)))

        return rule

    def real_ordering(self, name: str) -> Rule:
        return lambda b, _: b.push_truth(apply(b, "f" + _ORDERINGS[name], *self.pop_reals(b)))

    def ftoi(self, b: Builder, _: None) -> None:
        b.push(INTEGER, self.fit(b, self.truncated(b, self.pop_real(b), 2.0**62)))

    def pushi(self, b: Builder, value: int) -> None:
        if abs(value) > LARGEST_EXACT:
            self.after_dialect_note()
        fitted = self.machine.fit_integer(value)
        b.push(INTEGER if isinstance(fitted, int) else FLOAT, fitted)

    def rules(self) -> dict[str, Rule]:
        return {
            "PUSHI": self.pushi,
            "PUSHF": lambda b, value: b.push(FLOAT, self.machine.fit_real(value)),
            "ADD": self.integers("add"),
            "SUB": self.integers("sub"),
            "MUL": self.integers("mul"),
            "DIV": self.div,
            "MOD": self.mod,
            "NOT": lambda b, _: b.push_truth(b.op("eq", self.pop_integer(b), 0)),
            "AND": self.logical("both"),
            "OR": self.logical("either"),
            "CHECK": self.check,
            "EQUAL": self.equal,
            **{name: self.ordering(name) for name in _ORDERINGS},
            **{"F" + name: self.real_ordering(name) for name in _ORDERINGS},
            **{name: self.reals(name.lower()) for name in ("FADD", "FSUB", "FMUL", "FDIV")},
            **{name: self.periodic(name) for name in PERIODIC},
            "FSQRT": lambda b, _: b.push(FLOAT, self.rounded(b, b.op("sqrt", self.pop_real(b)))),
            "ITOF": lambda b, _: b.push(
                FLOAT, self.rounded(b, b.op("to_real", self.pop_integer(b)))
            ),
            "FTOI": self.ftoi,
        }
