"""Turns the parse tree of a whole program into a `Program`, and handles its declarations.

The builder goes through the source once, from top to bottom. That is enough, because C wants every
name to be declared above its first use.

A declaration adds a variable or a function to the symbol table. A variable also gets a place among
the globals, or among the variables of its function. Only initialisers remain in the tree:

    int a, b = 2;    declares a and b, and becomes the statement    { b = 2; }

The class here extends those of `statements.py` and `expressions.py`. Read those first.
"""

from typing import Any

from antlr4 import Token

from tassembler.source.diagnostics import ERROR, WARNING
from tlab.compiler.errors import Errors
from tlab.compiler.expressions import token, type_named
from tlab.compiler.features import REALS
from tlab.compiler.generated.MiniCParser import MiniCParser as C
from tlab.compiler.statements import StatementBuilder
from tlab.compiler.tree import (
    DOUBLE,
    UNKNOWN,
    VOID,
    Function,
    Node,
    Program,
    Variable,
    block,
    drop,
    may_complete,
    zero,
)


class Builder(StatementBuilder):
    """Builds the typed tree of one program, and reports its errors. Call `program`, once."""

    def __init__(self, errors: Errors) -> None:
        super().__init__(errors)
        self._program = Program()
        self._initialised: set[Variable] = set()
        # The variables of the top level, by name and by type as it is spelled. The spelling matters
        # because `float x; double x;` is a conflict in C.
        self._top_level_variables: dict[tuple[str, str], Variable] = {}

    # statement* EOF
    def program(self, ctx: C.ProgramContext, *, must_run: bool) -> Program:
        """Build the program. With `must_run`, every function that it calls must be defined."""
        self._program.statements = self.statements(ctx.statement())
        main = self.symbols.functions.get("main")
        if main and main.body:
            call_of_main = Node("call", main.type, main.body.line, value=main)
            self._program.statements.append(drop(call_of_main))
        # The lecture compiles a call of an undefined function, which another file could define.
        self._report_undefined_functions(ERROR if must_run else WARNING)
        return self._program

    def _report_undefined_functions(self, severity: str) -> None:
        for function, call in self.first_calls.items():
            is_defined = function.body is not None or function.is_built_in
            if not is_defined and call.text not in self.errors.skipped_names:
                message = f"{function.name} is declared, but never defined"
                self.errors.at(call, message, severity=severity)

    # typeName declarator (block | (',' declarator)* ';')
    # declarator : NAME (parameters | '=' expression)?
    def visitDeclaration(self, ctx: C.DeclarationContext) -> Node:
        type_name = ctx.typeName()
        body = ctx.block()
        assignments = []
        for declarator in ctx.declarator():
            name = token(declarator)
            if declarator.parameters():
                if _starts_a_for(ctx) and not body:
                    self.errors.at(name, "a for can declare only variables, not a function")
                parameters = declarator.parameters().parameter()
                self._declare_function(name, type_named(type_name), parameters, body)
            else:
                if body:
                    help = f"write {name.text}()"
                    self.errors.at(name, f"{name.text} has a body, but no parameters", help)
                variable = self._declare_variable(name, type_name)
                if declarator.expression():
                    assignments.append(self._initialiser(variable, declarator))
        return block(token(type_name).line, assignments)

    # Variables

    def _declare_variable(self, name: Token, type_name: C.TypeNameContext) -> Variable:
        """Declare a variable or a parameter, and give it a place."""
        key = (name.text, type_name.getText())
        if self.symbols.is_at_top_level and key in self._top_level_variables:
            # `int n; int n;` is one variable. C calls these tentative definitions.
            return self._top_level_variables[key]

        type = type_named(type_name)
        if type == VOID:
            self.errors.at(name, f"{name.text} cannot be void")
            type = UNKNOWN
        elif type == DOUBLE:
            self.errors.require_feature(REALS, name)

        # Code outside a function never recurses, so even the variables in blocks can be globals.
        variables = self.function.variables if self.function else self._program.globals
        variable = Variable(name.text, type, len(variables), is_global=self.function is None)
        variables.append(variable)
        self.symbols.declare(name, variable)
        if self.symbols.is_at_top_level:
            self._top_level_variables[key] = variable
        return variable

    # NAME '=' expression
    def _initialiser(self, variable: Variable, declarator: Any) -> Node:
        """Build the statement that gives a variable its first value."""
        name = token(declarator)
        if variable in self._initialised:
            self.errors.at(name, f"{name.text} already has an initialiser")
        self._initialised.add(variable)
        target = Node("variable", variable.type, name.line, value=variable)
        value = self.visit(declarator.expression())
        return drop(self.types.assign(token(declarator, 1), target, value))

    # Functions

    def _declare_function(self, name: Token, type: str, parameters: list[Any], body: Any) -> None:
        """Declare a function, and define it if it has a body. With no body, it is a prototype."""
        if [parameter.getText() for parameter in parameters] == [VOID]:  # f(void)
            parameters = []
        parameter_types = [type_named(parameter.typeName()) for parameter in parameters]
        function = self.symbols.declare_function(name, type, parameter_types)
        if body is None:
            self._check_prototype(parameters)
            return

        self._check_definition(function, name)
        outer_function = self.function  # None, unless this one is wrongly inside another
        self.function = function
        with self.symbols.scope():
            self._define_function(function, name, parameters, body)
        self.function = outer_function

    def _check_prototype(self, parameters: list[Any]) -> None:
        """Report a parameter that is void, or that has the same name as another."""
        with self.symbols.scope():
            for index, parameter in enumerate(parameters):
                type = type_named(parameter.typeName())
                if type == VOID:
                    self.errors.at(token(parameter.typeName()), "a parameter cannot be void")
                elif parameter.NAME():
                    name = token(parameter, 1)
                    self.symbols.declare(name, Variable(name.text, type, index, is_global=False))

    def _check_definition(self, function: Function, name: Token) -> None:
        """Report the first reason, if there is one, why the function cannot be defined here."""
        if not self.symbols.is_at_top_level:
            self.errors.at(name, "a function can only be defined at the top level")
        elif function.is_built_in:
            self.errors.at(name, f"{name.text} is built in")
        elif function.body:
            self.errors.at(name, f"{name.text} is already defined")
        elif name.text == "main" and function.parameters:
            self.errors.at(name, "main takes no parameters")

    def _define_function(
        self, function: Function, name: Token, parameters: list[Any], body: Any
    ) -> None:
        """Declare the parameters, and build the body. Every path through it ends in a return."""
        if function.type == DOUBLE:
            self.errors.require_feature(REALS, name)
        for parameter in parameters:
            if parameter.NAME():
                self._declare_variable(token(parameter, 1), parameter.typeName())
            else:
                self.errors.at(token(parameter.typeName()), "this parameter needs a name")
        function.body = block(name.line, self.statements(body.statement()))
        self._program.functions.append(function)
        if may_complete(function.body):
            function.body.children.append(self._implicit_return(function, name, body.stop))

    def _implicit_return(self, function: Function, name: Token, closing_brace: Token) -> Node:
        """Make the return that runs if control reaches the function's closing brace.

        C leaves the result undefined, except that main's is 0. A machine needs some result, so here
        it is always zero.
        """
        line = closing_brace.line
        if function.type == VOID:
            return Node("return", VOID, line)
        # If the parser skipped a part of the function, the return may have been in that part.
        is_fully_parsed = self.errors.skipped_lines.isdisjoint(range(name.line, line + 1))
        if is_fully_parsed and function.name != "main":
            message = f"{function.name} can reach its end without a return"
            help = "it then returns 0 here, but anything in C"
            self.errors.at(closing_brace, message, help, WARNING)
        return Node("return", VOID, line, [zero(function.type, line)])


def _starts_a_for(ctx: Any) -> bool:
    """Whether this statement is the first part of the header of a for."""
    parent = ctx.parentCtx
    return isinstance(parent, C.ForContext) and ctx is parent.statement(0)
