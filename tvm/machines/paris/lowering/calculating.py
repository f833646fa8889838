"""The rules for arithmetic and comparison: the usual cases of handlers/calculating.py.

Profiles disagree about numbers. An integer has 32 or 63 bits or, on EWVM, every number is a double.
There, compiled code keeps a whole number as an integer while it fits in 53 bits.

Many instructions accept several kinds of operand. Their rules compile for the kinds that the
interpreter has seen, behind a guard. To look those up, a method takes the operand's `depth`: how
far it was below the top of the stack when the instruction began.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING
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

if TYPE_CHECKING:
    from tvm.jit.lowering.rules import Rule

_ORDERINGS = {"INF": "lt", "INFEQ": "le", "SUP": "gt", "SUPEQ": "ge"}


def _is_product_exact(builder: Builder, left: Node, right: Node) -> Node:
    """The condition that a product fits in 53 bits.

    The product itself cannot be tested, since it may not fit in an INT.
    """
    for fixed, other in ((left, right), (right, left)):
        if fixed.op == "const":
            most = LARGEST_EXACT // max(1, abs(fixed.data))
            return builder.op("below", builder.plus(other, most), 2 * most + 1)
    product = builder.op("fmul", builder.op("to_real", left), builder.op("to_real", right))
    return builder.op("flt", builder.op("fabs", product), float(LARGEST_EXACT))


class NumberRules:
    """The rules for numbers under one machine's profile, and the helpers that other rules use."""

    def __init__(self, machine: ParisMachine) -> None:
        self.machine = machine
        self.profile = machine.profile
        self.doubles = self.profile.integer_bits == DOUBLE  # whether every number is a double

    def require_dialect_note_given(self) -> None:
        """Leave this instruction to the interpreter if it might have to give the dialect note."""
        if DIALECT_NOTE not in self.machine.warned:
            raise Unsupported(Reason.UNSEEN)

    @property
    def must_be_exact(self) -> bool:
        """Whether compiled code must exit when an integer passes 53 bits.

        Such a result becomes a real, or else makes the dialect note due.
        """
        return self.doubles or DIALECT_NOTE not in self.machine.warned

    # Operands and results

    def number(self, builder: Builder, value: Value, depth: int) -> Node:
        """Require an integer or a real, and give it as a real."""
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
        """Require an integer, and give it. Where numbers are doubles, a whole real will do."""
        if not (self.doubles and FLOAT in builder.possible_kinds(value, depth)):
            return builder.expect(value, INTEGER)
        real = self.number(builder, value, depth)
        whole = self.truncated(builder, real, 2.0**62)
        builder.require(builder.op("feq", builder.op("to_real", whole), real))
        return whole

    def truncated(self, builder: Builder, real: Node, bound: float) -> Node:
        """Require that a real's size is below `bound`, and give its whole part."""
        builder.require(builder.op("flt", builder.op("fabs", real), bound))
        return builder.op("truncate", real)

    def pop_integer(self, builder: Builder, depth: int = 0) -> Node:
        """Pop an operand that must be an integer."""
        return self.integer(builder, builder.pop_value(), depth)

    def pop_exact(self, builder: Builder) -> Node:
        """Pop an integer that is small enough for the interpreter to hold as an int."""
        value = builder.pop_value()
        node = self.integer(builder, value, 0)
        return node if builder.resolve(value)[0] is INTEGER else self.fit(builder, node)

    def pop_integers(self, builder: Builder) -> tuple[Node, Node]:
        """Pop two integers, and give them in the order they were pushed."""
        right = self.pop_integer(builder)
        return self.pop_integer(builder, 1), right

    def pop_real(self, builder: Builder, depth: int = 0) -> Node:
        """Pop a real. Some profiles accept an integer, and convert it."""
        value = builder.pop_value()
        if not self.profile.reals_take_integers or value[0] is FLOAT:
            return builder.expect(value, FLOAT)
        return self.rounded(builder, self.number(builder, value, depth))

    def pop_reals(self, builder: Builder) -> tuple[Node, Node]:
        """Pop two reals, and give them in the order they were pushed."""
        right = self.pop_real(builder)
        return self.pop_real(builder, 1), right

    def rounded(self, builder: Builder, real: Node) -> Node:
        """Round a real to the profile's precision."""
        return builder.op("single", real) if self.profile.single_precision else real

    def fit(self, builder: Builder, node: Node) -> Node:
        """Make an integer fit the profile: wrap it round, or require that it is exact."""
        if not self.must_be_exact:
            return builder.op(f"wrap{self.profile.integer_bits}", node)
        builder.require(builder.op("exact", node), Reason.UNSEEN)
        return node

    # Arithmetic

    def integers(self, operator: str) -> Rule:
        """The rule for ADD, SUB or MUL."""

        def rule(builder: Builder, _: None) -> None:
            left, right = self.pop_integers(builder)
            # The next instruction has seen this one's result.
            gave_a_real = self.doubles and float in builder.seen.classes(builder.pc + 1, 0)
            if gave_a_real:  # so the result has outgrown the integers
                reals = builder.op("to_real", left), builder.op("to_real", right)
                result = builder.op("f" + operator, *reals)
                builder.push(FLOAT, builder.op("fadd", result, 0.0))  # never -0.0
            else:
                builder.push(INTEGER, self._integer_result(builder, operator, left, right))

        return rule

    def _integer_result(self, builder: Builder, operator: str, left: Node, right: Node) -> Node:
        if self.must_be_exact and operator == "mul":
            builder.require(_is_product_exact(builder, left, right), Reason.UNSEEN)
            return builder.op("mul", left, right)
        result = builder.op(operator, left, right)
        adds_a_constant = right.op == "const" and left.op not in ("truncate", "const")
        if not (self.must_be_exact and adds_a_constant):
            return self.fit(builder, result)
        # The left operand was in range, so the result can pass only one end of the range.
        rises = (right.data > 0) == (operator == "add")
        bounds = (result, LARGEST_EXACT) if rises else (-LARGEST_EXACT, result)
        builder.require(builder.op("le", *bounds), Reason.UNSEEN)
        return result

    def div(self, builder: Builder, _: None) -> None:
        """Divide two integers. Profiles differ on a quotient of more than 32 bits."""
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
        """Take the remainder of two integers."""
        operator = "rem32" if self.profile.integer_bits == 32 else "rem"
        result = apply(builder, operator, *self.pop_integers(builder))
        builder.push(INTEGER, self.fit(builder, result) if self.doubles else result)

    def reals(self, operator: str) -> Rule:
        """The rule for FADD, FSUB, FMUL or FDIV."""
        return lambda b, _: b.push(FLOAT, self.rounded(b, b.op(operator, *self.pop_reals(b))))

    def periodic(self, name: str) -> Rule:
        """The rule for a trigonometric function, which calls Python."""
        return lambda b, _: b.push(
            FLOAT, self.rounded(b, b.call(Routine(PERIODIC[name]), REAL, self.pop_real(b)))
        )

    def check(self, builder: Builder, bounds: tuple[int, int]) -> None:
        """Require that the integer on top of the stack is within the bounds."""
        value = self.integer(builder, builder.peek(), 0)
        builder.require(
            builder.op(
                "both", builder.op("le", bounds[0], value), builder.op("le", value, bounds[1])
            )
        )

    # Truth

    def is_zero(self, builder: Builder, value: Value, depth: int, *, numbers_only: bool) -> Node:
        """The condition that a value is zero.

        A value that is not a number counts as not zero or, with `numbers_only`, makes the code
        exit.
        """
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
        """The rule for AND or OR."""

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
        """Compare two values of any kinds. The code depends on the kinds that have been seen."""
        right, left = builder.pop_value(), builder.pop_value()
        lefts, rights = builder.possible_kinds(left, 1), builder.possible_kinds(right, 0)
        kinds = {*lefts, *rights}
        on_two_types = self.profile.equal_on_two_types
        if len(kinds) <= 1 or on_two_types == "fault":
            likeliest = [*rights, *lefts, INTEGER][0]
            is_equal = self._equal_as(builder, likeliest, left, right)
        elif kinds == {INTEGER, FLOAT} and on_two_types == "value":
            is_equal = self._equal_numbers(builder, left, right)
        elif kinds & {FLOAT, STRING}:
            is_equal = self._equal_as_last_seen(builder, left, right)
        else:
            in_order = [kind for kind in KINDS if kind in kinds]
            is_equal = self._equal_words(builder, left, right, in_order)
        builder.push_truth(is_equal)

    def _equal_numbers(self, builder: Builder, left: Value, right: Value) -> Node:
        """Compare integers and reals, in any mixture, by value."""
        return builder.op("feq", self.number(builder, left, 1), self.number(builder, right, 0))

    def _equal_as_last_seen(self, builder: Builder, left: Value, right: Value) -> Node:
        """Compare two values that must be of the kinds that were seen last."""
        left_kind = builder.likely_kind(left, 1, *KINDS)
        right_kind = builder.likely_kind(right, 0, *KINDS)
        if left_kind is right_kind:
            return self._equal_as(builder, left_kind, left, right)
        if {left_kind, right_kind} == {INTEGER, FLOAT}:
            if self.profile.equal_on_two_types == "value":
                return self._equal_numbers(builder, left, right)
            self.require_dialect_note_given()
        builder.expect(left, left_kind)
        builder.expect(right, right_kind)
        return builder.node(False)

    def _equal_as(self, builder: Builder, kind: Kind, left: Value, right: Value) -> Node:
        """Compare two values that must both be of this kind."""
        nodes = builder.expect(left, kind), builder.expect(right, kind)
        if kind is STRING:
            return self._same_string(builder, *nodes)
        return builder.op("feq" if kind is FLOAT else "eq", *nodes)

    def _equal_words(self, builder: Builder, left: Value, right: Value, kinds: list[Kind]) -> Node:
        """Compare integers and addresses in any mixture, as when a linked list ends in 0."""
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
        """Compare two strings, by their addresses or by their characters, as the profile says."""
        is_itself = builder.op("eq", builder.op("number", left), builder.op("number", right))
        if not self.profile.strings_equal_by_content:
            return is_itself
        same = texts.same(builder, characters(builder, left), characters(builder, right))
        if DIALECT_NOTE not in self.machine.warned:
            builder.require(builder.op("same", same, is_itself), Reason.UNSEEN)
        return same

    def ordering(self, name: str) -> Rule:
        """The rule for INF, INFEQ, SUP or SUPEQ, on the kind of operand that is likeliest."""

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
        """The rule for FINF, FINFEQ, FSUP or FSUPEQ. `name` is without the F."""
        return lambda b, _: b.push_truth(apply(b, "f" + _ORDERINGS[name], *self.pop_reals(b)))

    def ftoi(self, builder: Builder, _: None) -> None:
        """Convert a real to an integer. A huge one is left to the handler."""
        builder.push(
            INTEGER, self.fit(builder, self.truncated(builder, self.pop_real(builder), 2.0**62))
        )

    def pushi(self, builder: Builder, value: int) -> None:
        """Push an integer literal. Where numbers are doubles, a huge one becomes a real."""
        if abs(value) > LARGEST_EXACT:
            self.require_dialect_note_given()
        fitted = self.machine.fit_integer(value)
        builder.push(INTEGER if isinstance(fitted, int) else FLOAT, fitted)

    def rules(self) -> dict[str, Rule]:
        """These rules, by instruction name."""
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
