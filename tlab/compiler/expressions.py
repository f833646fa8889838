"""Turns the parse tree of an expression into a typed tree.

The builder is a visitor. Each alternative in `grammar/MiniC.g4` has a label, such as `# Binary`.
For a node of that alternative, `visit` calls the method `visitBinary`. The comment above each such
method is its alternative. Its parameter `ctx` is the node, which ANTLR calls a context.

A method visits the operands first, and then makes its own node from theirs. It asks `symbols.py`
what a name stands for, and leaves the type rules to `types.py`.

The builder is one object, whose class is written in three layers. `statements.py` adds statements
to the class here, and `builder.py` adds declarations to that.
"""

import re
from math import isinf
from typing import Any

from antlr4 import Token

from tassembler.source import literals
from tlab.compiler.built_ins import BUILT_INS
from tlab.compiler.errors import Errors
from tlab.compiler.features import REALS
from tlab.compiler.generated.MiniCParser import MiniCParser as C
from tlab.compiler.symbols import SymbolTable
from tlab.compiler.tree import DOUBLE, INT, UNKNOWN, VOID, Function, Node, Variable, number
from tlab.compiler.types import TypeChecker
from tvm.base.encoding import shorten

LARGEST_INT = 2**31 - 1


def token(ctx: Any, index: int = 0) -> Token:
    """The token that is child number `index` of a node. For `a + b`, child 1 is the +."""
    found: Token = ctx.children[index].symbol
    return found


def type_named(ctx: C.TypeNameContext) -> str:
    """The type that a type name stands for. In this subset, a float is a double."""
    name = token(ctx).text
    return DOUBLE if name == "float" else name


class ExpressionBuilder:
    """Builds the typed tree of an expression, and reports its errors."""

    def __init__(self, errors: Errors) -> None:
        self.errors = errors
        self.symbols = SymbolTable(errors)
        self.types = TypeChecker(errors)
        # Where each function is first called. If it is never defined, the message goes there.
        self.first_calls: dict[Function, Token] = {}

    def visit(self, ctx: Any) -> Node:
        """Build the typed tree of a node, by calling the method for its alternative."""
        node: Node = ctx.accept(self)
        return node

    # NUMBER
    def visitNumber(self, ctx: C.NumberContext) -> Node:
        literal = token(ctx)
        text = literal.text
        try:
            value = _read_number(text)
        except literals.BadOperand as problem:
            return self.errors.at(literal, problem.message, problem.help)
        if value is None:
            return self.errors.at(literal, f"{shorten(text)} is not a number")
        if text[-1] in "uUlL":
            return self.errors.unsupported(literal, "long or unsigned numbers")

        if isinstance(value, float):
            if isinf(value):
                return self.errors.at(literal, f"{shorten(text)} is too large")
            self.errors.require_feature(REALS, literal)
        elif value > LARGEST_INT:
            # The minus of -2147483648 is an operator, and not a part of the number.
            help = "write the least int as -2147483647 - 1" if value == LARGEST_INT + 1 else ""
            return self.errors.at(literal, f"{shorten(text)} is too large", help)
        return number(value, literal.line)

    # NAME
    def visitVariable(self, ctx: C.VariableContext) -> Node:
        name = token(ctx)
        symbol = self.symbols.look_up(name)
        if symbol is None:
            return Node("variable", UNKNOWN, name.line)
        if isinstance(symbol, Function):
            help = f"call it: {name.text}(...); this subset of C has no function pointers"
            return self.errors.at(name, f"{name.text} is a function", help)
        return Node("variable", symbol.type, name.line, value=symbol)

    # NAME '(' (expression (',' expression)*)? ')'
    def visitCall(self, ctx: C.CallContext) -> Node:
        name = token(ctx)
        symbol = self.symbols.look_up(name)
        arguments = [self.visit(argument) for argument in ctx.expression()]
        if symbol is None:
            return Node("call", UNKNOWN, name.line)
        if isinstance(symbol, Variable):
            return self.errors.at(name, f"{name.text} is a variable, not a function")
        self.first_calls.setdefault(symbol, name)
        if symbol.is_built_in:
            for feature in BUILT_INS[symbol.name].features:
                self.errors.require_feature(feature, name)
        return self.types.call(name, symbol, arguments)

    # '(' expression ')'
    def visitGroup(self, ctx: C.GroupContext) -> Node:
        return self.visit(ctx.expression())

    # expression ('++' | '--')
    def visitPostfix(self, ctx: C.PostfixContext) -> Node:
        operator = token(ctx, 1)
        target = self.visit(ctx.expression())
        assignment = self.types.assign(operator, target, number(1, operator.line))
        return Node("postfix", assignment.type, operator.line, [assignment])

    # ('++' | '--' | '-' | '+' | '!') expression
    def visitPrefix(self, ctx: C.PrefixContext) -> Node:
        operator = token(ctx)
        operand = self.types.require_value(operator, self.visit(ctx.expression()))
        match operator.text:
            case "-":
                return Node("negate", operand.type, operator.line, [operand])
            case "+":  # it changes nothing, but it needs a node, or `+x = 1` would be accepted
                return Node("convert", operand.type, operator.line, [operand])
            case "!":
                return Node("!", INT, operator.line, [self.types.condition(operator, operand)])
            case _:  # ++ or --
                return self.types.assign(operator, operand, number(1, operator.line))

    # '(' typeName ')' expression
    def visitCast(self, ctx: C.CastContext) -> Node:
        type = type_named(ctx.typeName())
        keyword = token(ctx.typeName())
        operand = self.visit(ctx.expression())
        if type == VOID:
            return Node("drop", VOID, keyword.line, [operand])
        if type == DOUBLE:
            self.errors.require_feature(REALS, keyword)
        return Node("convert", type, keyword.line, [self.types.require_value(keyword, operand)])

    # expression ('*' | '+' | '<' | '&&' | ...) expression
    def visitBinary(self, ctx: C.BinaryContext) -> Node:
        operator = token(ctx, 1)
        left = self.visit(ctx.expression(0))
        right = self.visit(ctx.expression(1))
        return self.types.binary(operator, operator.text, left, right)

    # expression '?' expression ':' expression
    def visitChoice(self, ctx: C.ChoiceContext) -> Node:
        condition, then, otherwise = [self.visit(part) for part in ctx.expression()]
        return self.types.conditional(token(ctx, 1), condition, then, otherwise)

    # expression ('=' | '+=' | ...) expression
    def visitAssignment(self, ctx: C.AssignmentContext) -> Node:
        target = self.visit(ctx.expression(0))
        value = self.visit(ctx.expression(1))
        return self.types.assign(token(ctx, 1), target, value)


def _read_number(text: str) -> int | float | None:
    """The value of a NUMBER token, or None if it is not a number of C, such as 12ab."""
    integer = literals.c_integer(text, _ignore_warning)
    if integer is not None:
        return integer
    real = literals.c_real(text, _ignore_warning)
    if re.fullmatch(r"\d+[fF]", text):  # c_real accepts 1f, but C needs 1.0f
        return None
    return real


def _ignore_warning(message: str, help: str) -> None:
    """Discard a warning about the spelling of a number. Those are meant for assembly."""
