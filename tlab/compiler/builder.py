"""Builds the tree of a program: a method for each kind of statement in the grammar."""

from typing import Any

from antlr4 import Token

from tassembler.source.diagnostics import ERROR, WARNING
from tlab.compiler.errors import Errors
from tlab.compiler.expressions import ExpressionBuilder, token, type_named
from tlab.compiler.generated.MiniCParser import MiniCParser as C
from tlab.compiler.tree import DOUBLE, VOID, Function, Node, Program, Variable, may_complete
from tlab.compiler.types import number, zero


def block(line: int, statements: list[Node]) -> Node:
    return Node("block", VOID, line, statements)


def drop(expression: Node) -> Node:
    return Node("drop", VOID, expression.line, [expression])


def is_for_header(ctx: Any) -> bool:
    return isinstance(ctx.parentCtx, C.ForContext) and ctx is ctx.parentCtx.statement(0)


class Builder(ExpressionBuilder):
    def __init__(self, errors: Errors) -> None:
        super().__init__(errors)
        self.result = Program()
        self.function: Function | None = None  # the one being built
        self.loops: list[set[str]] = []  # for each one around here, the jumps that it has
        self.initialised: set[Variable] = set()
        # By name and type as spelled: to C, a float and a double conflict.
        self.file_variables: dict[tuple[str, str], Variable] = {}

    # statement* EOF
    def program(self, ctx: C.ProgramContext, *, must_run: bool) -> Program:
        self.result.statements = self.statements(ctx.statement())
        main = self.names.functions.get("main")
        if main and main.body:
            self.result.statements.append(drop(Node("call", main.type, main.body.line, [], main)))
        for function, call in self.first_calls.items():
            if not (
                function.body or function.is_built_in or call.text in self.errors.skipped_names
            ):
                # The lecture compiles such a call, for some other file to define.
                message = f"{function.name} is declared, but never defined"
                self.errors.at(call, message, severity=ERROR if must_run else WARNING)
        return self.result

    def statements(self, contexts: list[Any]) -> list[Node]:
        return [self.visit(ctx) for ctx in contexts if not ctx.exception]

    def body(self, ctx: Any) -> Node:
        """The statement that an if or a loop governs."""
        if isinstance(ctx, C.DeclarationContext):
            self.errors.at(token(ctx.typeName()), "a declaration here needs { } around it")
        with self.names.scope():
            return (self.statements([ctx]) or [block(ctx.start.line, [])])[0]

    def condition(self, ctx: Any) -> Node:
        return self.types.condition(token(ctx), self.visit(ctx.expression()))

    # typeName declarator (block | (',' declarator)* ';')
    def visitDeclaration(self, ctx: C.DeclarationContext) -> Node:
        type, assignments = type_named(ctx.typeName()), []
        for declarator in ctx.declarator():
            name = token(declarator)
            if declarator.parameters():
                if is_for_header(ctx) and not ctx.block():
                    self.errors.at(name, "a for can declare only variables, not a function")
                self.declare_function(name, type, declarator.parameters().parameter(), ctx.block())
                continue
            if ctx.block():
                self.errors.at(
                    name, f"{name.text} has a body, but no parameters", f"write {name.text}()"
                )
            variable = self.declare_variable(name, ctx.typeName())
            if declarator.expression():
                if variable in self.initialised:
                    self.errors.at(name, f"{name.text} already has an initialiser")
                self.initialised.add(variable)
                target = Node("variable", variable.type, name.line, value=variable)
                value = self.visit(declarator.expression())
                assignments.append(drop(self.types.assign(token(declarator, 1), target, value)))
        return block(token(ctx.typeName()).line, assignments)

    def declare_variable(self, name: Token, type_name: C.TypeNameContext) -> Variable:
        type, key = type_named(type_name), (name.text, type_name.getText())
        if self.names.is_at_top and key in self.file_variables:
            return self.file_variables[key]  # C's tentative definitions are all one variable
        if type == VOID:
            type = self.errors.at(name, f"{name.text} cannot be void").type
        if type == DOUBLE:
            self.errors.need("reals", name)
        # Outside a function nothing recurses, so even a block's variables can be globals.
        home = self.function.variables if self.function else self.result.globals
        home.append(Variable(name.text, type, len(home), is_global=not self.function))
        self.names.declare(name, home[-1])
        if self.names.is_at_top:
            self.file_variables[key] = home[-1]
        return home[-1]

    def declare_function(self, name: Token, type: str, parameters: list[Any], body: Any) -> None:
        if [parameter.getText() for parameter in parameters] == [VOID]:
            parameters = []
        types = [type_named(parameter.typeName()) for parameter in parameters]
        function = self.names.declare_function(name, type, types)
        if body is None:
            self.check_prototype(parameters)
            return
        mistakes = {
            "a function can only be defined at the top level": not self.names.is_at_top,
            f"{name.text} is built in": function.is_built_in,
            f"{name.text} is already defined": function.body,
            "main takes no parameters": name.text == "main" and parameters,
        }
        if mistake := next((message for message, is_made in mistakes.items() if is_made), None):
            self.errors.at(name, mistake)
        outer, self.function = self.function, function
        with self.names.scope():
            self.define(function, name, parameters, body)
        self.function = outer

    def check_prototype(self, parameters: list[Any]) -> None:
        with self.names.scope():
            for index, parameter in enumerate(parameters):
                type = type_named(parameter.typeName())
                if type == VOID:
                    self.errors.at(token(parameter.typeName()), "a parameter cannot be void")
                elif parameter.NAME():
                    name = token(parameter, 1)
                    self.names.declare(name, Variable(name.text, type, index, is_global=False))

    def define(self, function: Function, name: Token, parameters: list[Any], body: Any) -> None:
        if function.type == DOUBLE:
            self.errors.need("reals", name)
        for parameter in parameters:
            if parameter.NAME():
                self.declare_variable(token(parameter, 1), parameter.typeName())
            else:
                self.errors.at(token(parameter.typeName()), "this parameter needs a name")
        function.body = block(name.line, self.statements(body.statement()))
        self.result.functions.append(function)
        if may_complete(function.body):
            function.body.children.append(self.final_return(function, name, body.stop))

    def final_return(self, function: Function, name: Token, end: Token) -> Node:
        """C leaves the result undefined, but for main's. A machine needs one, so it is zero."""
        if function.type == VOID:
            return Node("return", VOID, end.line)
        is_all_read = self.errors.skipped_lines.isdisjoint(range(name.line, end.line + 1))
        if is_all_read and function.name != "main":
            message = f"{function.name} can reach its end without a return"
            self.errors.at(end, message, "it then returns 0 here, but anything in C", WARNING)
        return Node("return", VOID, end.line, [zero(function.type, end.line)])

    # '{' statement* '}'
    def visitCompound(self, ctx: C.CompoundContext) -> Node:
        with self.names.scope():
            return block(token(ctx.block()).line, self.statements(ctx.block().statement()))

    # 'if' '(' expression ')' statement ('else' statement)?
    def visitIf(self, ctx: C.IfContext) -> Node:
        line, condition = token(ctx).line, self.condition(ctx)
        arms = [self.body(arm) for arm in ctx.statement()]
        return Node("if", VOID, line, [condition, *arms, block(line, [])][:3])

    # 'while' '(' expression ')' statement
    def visitWhile(self, ctx: C.WhileContext) -> Node:
        return self.loop("while", token(ctx).line, self.condition(ctx), ctx.statement(), [])

    # 'do' statement 'while' '(' expression ')' ';'
    def visitDo(self, ctx: C.DoContext) -> Node:
        return self.loop("do", token(ctx).line, self.condition(ctx), ctx.statement(), [])

    # 'for' '(' statement expression? ';' step? ')' statement
    def visitFor(self, ctx: C.ForContext) -> Node:
        line, (first, body) = token(ctx).line, ctx.statement()
        if not (first.exception or isinstance(first, C.DeclarationContext | C.EvaluationContext)):
            self.errors.at(first.start, "a for starts with a declaration or an expression")
        with self.names.scope():
            start = self.statements([first])
            condition = self.condition(ctx) if ctx.expression() else number(1, line)
            step = [drop(self.visit(ctx.step().expression()))] if ctx.step() else []
            return block(line, [*start, self.loop("while", line, condition, body, step)])

    def loop(self, kind: str, line: int, condition: Node, body: Any, step: list[Node]) -> Node:
        self.loops.append(set())
        children = [condition, self.body(body), block(line, step)]
        return Node(kind, VOID, line, children, self.loops.pop())

    # ('break' | 'continue') ';'
    def visitJump(self, ctx: C.JumpContext) -> Node:
        word = token(ctx)
        if not self.loops:
            return self.errors.at(word, f"{word.text} is outside a loop")
        self.loops[-1].add(word.text)
        return Node(word.text, VOID, word.line)

    # 'return' expression? ';'
    def visitReturn(self, ctx: C.ReturnContext) -> Node:
        word, function = token(ctx), self.function
        results = [self.visit(ctx.expression())] if ctx.expression() else []
        if function is None:
            self.errors.at(word, "return is outside a function")
        elif bool(results) == (function.type == VOID):
            needs = (
                "is void, and returns no value"
                if results
                else f"must return a value: it is {function.type}"
            )
            self.errors.at(word, f"{function.name} {needs}")
        else:
            results = [self.types.convert(word, result, function.type) for result in results]
        return Node("return", VOID, word.line, results)

    # expression? ';'
    def visitEvaluation(self, ctx: C.EvaluationContext) -> Node:
        if not ctx.expression():
            return block(token(ctx).line, [])
        node = self.visit(ctx.expression())
        is_shown = self.names.is_at_top and node.kind not in ("=", "after") and node.type != VOID
        return Node("show" if is_shown else "drop", VOID, ctx.expression().start.line, [node])
