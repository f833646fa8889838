"""Builds the tree of an expression: a method for each alternative of the grammar's rule."""

import re
from math import isinf
from typing import Any

from antlr4 import ParserRuleContext, Token

from tassembler.source import literals
from tlab.compiler.errors import Errors
from tlab.compiler.generated.MiniCParser import MiniCParser as C
from tlab.compiler.names import BUILT_IN, Names
from tlab.compiler.tree import DOUBLE, INT, UNKNOWN, VOID, Function, Node, Variable
from tlab.compiler.types import Types, number
from tvm.base.encoding import shorten

LARGEST_INT = 2**31 - 1


def token(ctx: ParserRuleContext, index: int = 0) -> Token:
    """The punctuation or word that is this child of the rule."""
    child: Any = ctx.children and ctx.children[index]
    found: Token = child.symbol
    return found


def type_named(ctx: C.TypeNameContext) -> str:
    return token(ctx).text.replace("float", DOUBLE)


class ExpressionBuilder:
    def __init__(self, errors: Errors) -> None:
        self.errors = errors
        self.names = Names(errors)
        self.types = Types(errors)
        self.first_calls: dict[Function, Token] = {}

    def visit(self, ctx: Any) -> Node:
        node: Node = ctx.accept(self)
        return node

    # NUMBER
    def visitNumber(self, ctx: C.NumberContext) -> Node:
        text = (literal := token(ctx)).text
        try:
            whole = literals.c_integer(text, lambda *_: None)
            value = literals.c_real(text, lambda *_: None) if whole is None else whole
        except literals.BadOperand as problem:
            return self.errors.at(literal, problem.message, problem.help)
        if value is None or re.fullmatch(r"\d+[fF]", text):
            return self.errors.at(literal, f"{shorten(text)} is not a number")
        if text[-1] in "uUlL":
            return self.errors.lacking(literal, "long or unsigned numbers")
        if isinf(value) if whole is None else whole > LARGEST_INT:
            help = "write the least int as -2147483647 - 1" if whole == LARGEST_INT + 1 else ""
            return self.errors.at(literal, f"{shorten(text)} is too large", help)
        if whole is None:
            self.errors.need("reals", literal)
        return number(value, literal.line)

    # NAME
    def visitVariable(self, ctx: C.VariableContext) -> Node:
        name = token(ctx)
        symbol = self.names.find(name)
        if isinstance(symbol, Function):
            help = f"call it: {name.text}(...); this subset of C has no function pointers"
            return self.errors.at(name, f"{name.text} is a function", help)
        return Node("variable", symbol.type if symbol else UNKNOWN, name.line, value=symbol)

    # NAME '(' (expression (',' expression)*)? ')'
    def visitCall(self, ctx: C.CallContext) -> Node:
        name = token(ctx)
        symbol, arguments = self.names.find(name), [self.visit(e) for e in ctx.expression()]
        if isinstance(symbol, Variable):
            return self.errors.at(name, f"{name.text} is a variable, not a function")
        if symbol is None:
            return Node("call", UNKNOWN, name.line)
        self.first_calls.setdefault(symbol, name)
        for feature in BUILT_IN[symbol.name][2] if symbol.is_built_in else ():
            self.errors.need(feature, name)
        return self.types.call(name, symbol, arguments)

    # '(' expression ')'
    def visitGroup(self, ctx: C.GroupContext) -> Node:
        return self.visit(ctx.expression())

    # expression ('++' | '--')
    def visitPostfix(self, ctx: C.PostfixContext) -> Node:
        operator = token(ctx, 1)
        change = self.types.assign(operator, self.visit(ctx.expression()), number(1, operator.line))
        return Node("after", change.type, operator.line, [change])

    # ('++' | '--' | '-' | '+' | '!') expression
    def visitPrefix(self, ctx: C.PrefixContext) -> Node:
        operator = token(ctx)
        operand = self.types.operand(operator, self.visit(ctx.expression()))
        match operator.text:
            case "-":
                return Node("negate", operand.type, operator.line, [operand])
            case "+":
                return Node("convert", operand.type, operator.line, [operand])
            case "!":
                return Node("!", INT, operator.line, [self.types.condition(operator, operand)])
        return self.types.assign(operator, operand, number(1, operator.line))

    # '(' typeName ')' expression
    def visitCast(self, ctx: C.CastContext) -> Node:
        type, name = type_named(ctx.typeName()), token(ctx.typeName())
        operand = self.visit(ctx.expression())
        if type == VOID:
            return Node("drop", VOID, name.line, [operand])
        if type == DOUBLE:
            self.errors.need("reals", name)
        return Node("convert", type, name.line, [self.types.operand(name, operand)])

    # expression OPERATOR expression
    def visitBinary(self, ctx: C.BinaryContext) -> Node:
        left, right = self.visit(ctx.expression(0)), self.visit(ctx.expression(1))
        return self.types.binary(token(ctx, 1), token(ctx, 1).text, left, right)

    # expression '?' expression ':' expression
    def visitChoice(self, ctx: C.ChoiceContext) -> Node:
        condition, then, otherwise = [self.visit(part) for part in ctx.expression()]
        return self.types.choice(token(ctx, 1), condition, then, otherwise)

    # expression ('=' | '+=' | ...) expression
    def visitAssignment(self, ctx: C.AssignmentContext) -> Node:
        target, value = self.visit(ctx.expression(0)), self.visit(ctx.expression(1))
        return self.types.assign(token(ctx, 1), target, value)
