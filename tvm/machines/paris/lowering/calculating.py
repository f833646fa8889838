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


def _is_product_exact(builder: Builder, left: Node, right: Node) -> Node:
    """The product itself cannot tell, since it may not fit in an INT."""
    for fixed, other in ((left, right), (right, left)):
        if fixed.op == "const":
            most = LARGEST_EXACT // max(1, abs(fixed.data))
            return builder.op("below", builder.plus(other, most), 2 * most + 1)
    product = builder.op("fmul", builder.op("to_real", left), builder.op("to_real", right))
    return builder.op("flt", builder.op("fabs", product), float(LARGEST_EXACT))


class NumberRules:
    def __init__(self, machine: ParisMachine) -> None:
        self.machine = machine
        self.profile = machine.profile
        self.doubles = self.profile.integer_bits == DOUBLE

    def require_dialect_note_given(self) -> None:
        """For an instruction that would give the note, which only the interpreter can."""
        if DIALECT_NOTE not in self.machine.warned:
            raise Unsupported(Reason.UNSEEN)

    @property
    def must_be_exact(self) -> bool:
        """Past 53 bits, a result becomes a real, or else is worth the note."""
        return self.doubles or DIALECT_NOTE not in self.machine.warned

    # Operands and results

    def number(self, builder: Builder, value: Value, depth: int) -> Node:
        """An int or a real, as a real."""
        kinds = builder.possible_kinds(value, depth)
        if kinds == [FLOAT]:
            return builder.expect(value, FLOAT)
        if value[0]:
            return builder.op("to_real", builder.expect(value, INTEGER))
        is_real = builder.is_kind(value, FLOAT)
        builder.require(builder.op("either", is_real, builder.is_kind(value, INTEGER)))
        return builder.select(
            is_real,
            builder.assume(value, FLOAT),
            builder.op("to_real", builder.assume(value, INTEGER)),
        )

    def integer(self, builder: Builder, value: Value, depth: int) -> Node:
        if not (self.doubles and FLOAT in builder.possible_kinds(value, depth)):
            return builder.expect(value, INTEGER)
        real = self.number(builder, value, depth)
        whole = self.truncated(builder, real, 2.0**62)
        builder.require(builder.op("feq", builder.op("to_real", whole), real))
        return whole

    def truncated(self, builder: Builder, real: Node, bound: float) -> Node:
        builder.require(builder.op("flt", builder.op("fabs", real), bound))
        return builder.op("truncate", real)

    def pop_integer(self, builder: Builder, depth: int = 0) -> Node:
        return self.integer(builder, builder.pop_value(), depth)

    def pop_exact(self, builder: Builder) -> Node:
        """An integer that the interpreter would hold as an int."""
        value = builder.pop_value()
        node = self.integer(builder, value, 0)
        return node if builder.resolve(value)[0] is INTEGER else self.fit(builder, node)

    def pop_integers(self, builder: Builder) -> tuple[Node, Node]:
        right = self.pop_integer(builder)
        return self.pop_integer(builder, 1), right

    def pop_real(self, builder: Builder, depth: int = 0) -> Node:
        value = builder.pop_value()
        if not self.profile.reals_take_integers or value[0] is FLOAT:
            return builder.expect(value, FLOAT)
        return self.rounded(builder, self.number(builder, value, depth))

    def pop_reals(self, builder: Builder) -> tuple[Node, Node]:
        right = self.pop_real(builder)
        return self.pop_real(builder, 1), right

    def rounded(self, builder: Builder, real: Node) -> Node:
        return builder.op("single", real) if self.profile.single_precision else real

    def fit(self, builder: Builder, node: Node) -> Node:
        if not self.must_be_exact:
            return builder.op(f"wrap{self.profile.integer_bits}", node)
        builder.require(builder.op("exact", node), Reason.UNSEEN)
        return node

    # Arithmetic

    def integers(self, operator: str) -> Rule:
        def rule(builder: Builder, _: None) -> None:
            left, right = self.pop_integers(builder)
            if self.doubles and float in builder.seen.classes(
                builder.pc + 1, 0
            ):  # it has outgrown the ints
                result = builder.op(
                    "f" + operator, builder.op("to_real", left), builder.op("to_real", right)
                )
                builder.push(FLOAT, builder.op("fadd", result, 0.0))  # never -0.0
                return
            if self.must_be_exact and operator == "mul":
                builder.require(_is_product_exact(builder, left, right), Reason.UNSEEN)
                builder.push(INTEGER, builder.op("mul", left, right))
                return
            result = builder.op(operator, left, right)
            if self.must_be_exact and right.op == "const" and left.op not in ("truncate", "const"):
                rises = (right.data > 0) == (operator == "add")  # and can pass only that end
                bounds = (result, LARGEST_EXACT) if rises else (-LARGEST_EXACT, result)
                builder.require(builder.op("le", *bounds), Reason.UNSEEN)
            else:
                result = self.fit(builder, result)
            builder.push(INTEGER, result)

        return rule

    def div(self, builder: Builder, _: None) -> None:
        if self.profile.integer_bits == 32:
            builder.push(INTEGER, apply(builder, "div32", *self.pop_integers(builder)))
        else:
            result = apply(builder, "div", *self.pop_integers(builder))
            if DIALECT_NOTE not in self.machine.warned:
                builder.require(
                    builder.op("eq", builder.op("wrap32", result), result), Reason.UNSEEN
                )
            builder.push(INTEGER, builder.op("wrap32" if self.doubles else "wrap63", result))

    def mod(self, builder: Builder, _: None) -> None:
        result = apply(
            builder,
            "rem32" if self.profile.integer_bits == 32 else "rem",
            *self.pop_integers(builder),
        )
        builder.push(INTEGER, self.fit(builder, result) if self.doubles else result)

    def reals(self, operator: str) -> Rule:
        return lambda b, _: b.push(FLOAT, self.rounded(b, b.op(operator, *self.pop_reals(b))))

    def periodic(self, name: str) -> Rule:
        return lambda b, _: b.push(
            FLOAT, self.rounded(b, b.call(Routine(PERIODIC[name]), REAL, self.pop_real(b)))
        )

    def check(self, builder: Builder, bounds: tuple[int, int]) -> None:
        value = self.integer(builder, builder.peek(), 0)
        builder.require(
            builder.op(
                "both", builder.op("le", bounds[0], value), builder.op("le", value, bounds[1])
            )
        )

    # Truth

    def is_zero(self, builder: Builder, value: Value, depth: int, *, numbers_only: bool) -> Node:
        if builder.possible_kinds(value, depth) in ([], [INTEGER]):
            return builder.op("eq", builder.expect(value, INTEGER), 0)
        if numbers_only:
            return builder.op("feq", self.number(builder, value, depth), 0.0)
        as_int = builder.op(
            "both",
            builder.is_kind(value, INTEGER),
            builder.op("eq", builder.assume(value, INTEGER), 0),
        )
        as_real = builder.op(
            "both",
            builder.is_kind(value, FLOAT),
            builder.op("feq", builder.assume(value, FLOAT), 0.0),
        )
        return builder.op("either", as_int, as_real)

    def logical(self, operator: str) -> Rule:
        def rule(builder: Builder, _: None) -> None:
            zeros = [
                self.is_zero(builder, builder.pop_value(), depth, numbers_only=True)
                for depth in (0, 1)
            ]
            builder.push_truth(
                builder.op(operator, builder.op("not", zeros[1]), builder.op("not", zeros[0]))
            )

        return rule

    def equal(self, builder: Builder, _: None) -> None:
        right, left = builder.pop_value(), builder.pop_value()
        lefts, rights = builder.possible_kinds(left, 1), builder.possible_kinds(right, 0)
        kinds = {*lefts, *rights} or {INTEGER}
        rule = self.profile.equal_on_two_types
        if len(kinds) == 1 or rule == "fault":
            builder.push_truth(
                self._equal_as(builder, (rights or lefts or [INTEGER])[0], left, right)
            )
        elif kinds == {INTEGER, FLOAT} and rule == "value":
            builder.push_truth(
                builder.op("feq", self.number(builder, left, 1), self.number(builder, right, 0))
            )
        elif kinds & {FLOAT, STRING}:
            left_kind, right_kind = (
                builder.likely_kind(left, 1, *KINDS),
                builder.likely_kind(right, 0, *KINDS),
            )
            if left_kind is right_kind:
                return builder.push_truth(self._equal_as(builder, left_kind, left, right))
            if {left_kind, right_kind} == {INTEGER, FLOAT}:
                if rule == "value":
                    return builder.push_truth(
                        builder.op(
                            "feq", self.number(builder, left, 1), self.number(builder, right, 0)
                        )
                    )
                self.require_dialect_note_given()
            builder.expect(left, left_kind)
            builder.expect(right, right_kind)
            builder.push(INTEGER, 0)
        else:
            builder.push_truth(
                self._equal_words(builder, left, right, [k for k in KINDS if k in kinds])
            )
        return None

    def _equal_as(self, builder: Builder, kind: Kind, left: Value, right: Value) -> Node:
        nodes = builder.expect(left, kind), builder.expect(right, kind)
        if kind is STRING:
            return self._same_string(builder, *nodes)
        return builder.op("feq" if kind is FLOAT else "eq", *nodes)

    def _equal_words(self, builder: Builder, left: Value, right: Value, kinds: list[Kind]) -> Node:
        """Integers and addresses in any mixture, as when a list ends in 0."""
        result, is_expected = builder.node(False), [builder.node(False), builder.node(False)]
        for kind in kinds:
            tests = [builder.is_kind(value, kind) for value in (left, right)]
            is_expected = [
                builder.op("either", *pair) for pair in zip(is_expected, tests, strict=True)
            ]
            same = builder.op("eq", builder.assume(left, kind), builder.assume(right, kind))
            result = builder.op(
                "either", result, builder.op("both", builder.op("both", *tests), same)
            )
        builder.require(builder.op("both", *is_expected), Reason.UNSEEN)
        return result

    def _same_string(self, builder: Builder, left: Node, right: Node) -> Node:
        is_itself = builder.op("eq", builder.op("number", left), builder.op("number", right))
        if not self.profile.strings_equal_by_content:
            return is_itself
        same = texts.same(builder, characters(builder, left), characters(builder, right))
        if DIALECT_NOTE not in self.machine.warned:
            builder.require(builder.op("same", same, is_itself), Reason.UNSEEN)
        return same

    def ordering(self, name: str) -> Rule:
        def rule(builder: Builder, _: None) -> None:
            named = {"int": INTEGER, "real": FLOAT, "string": STRING}
            kind = builder.likely_kind(
                builder.peek(), 0, *(named[t] for t in self.profile.ordered_types)
            )
            if kind is INTEGER:
                builder.push_truth(apply(builder, _ORDERINGS[name], *self.pop_integers(builder)))
            elif kind is FLOAT:
                builder.push_truth(apply(builder, "f" + _ORDERINGS[name], *builder.pop_two(FLOAT)))
            else:
                order = texts.order(
                    builder, *(characters(builder, node) for node in builder.pop_two(STRING))
                )
                builder.push_truth(apply(builder, _ORDERINGS[name], order, builder.node(0)))

        return rule

    def real_ordering(self, name: str) -> Rule:
        return lambda b, _: b.push_truth(apply(b, "f" + _ORDERINGS[name], *self.pop_reals(b)))

    def ftoi(self, builder: Builder, _: None) -> None:
        builder.push(
            INTEGER, self.fit(builder, self.truncated(builder, self.pop_real(builder), 2.0**62))
        )

    def pushi(self, builder: Builder, value: int) -> None:
        if abs(value) > LARGEST_EXACT:
            self.require_dialect_note_given()
        fitted = self.machine.fit_integer(value)
        builder.push(INTEGER if isinstance(fitted, int) else FLOAT, fitted)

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
