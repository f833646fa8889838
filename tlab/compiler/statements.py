"""Turns the parse tree of a statement into a typed tree. Declarations are in `builder.py`.

As in `expressions.py`, each alternative of the grammar has a method, with the alternative as its
comment. An optional part that is missing is filled in, so that the back ends see fewer forms. An if
with no else gets an empty one, and all three loops get a condition, a body and a step:

    for (i = 0; i < 9; i++) f();    becomes    { i = 0; while (i < 9) f(); }  with i++ as its step

The step is kept apart from the body because a continue skips the body, but not the step.
"""

from typing import Any

from tlab.compiler.errors import Errors
from tlab.compiler.expressions import ExpressionBuilder, token
from tlab.compiler.generated.MiniCParser import MiniCParser as C
from tlab.compiler.tree import VOID, Function, Node, block, drop, number


class StatementBuilder(ExpressionBuilder):
    """Builds the typed tree of a statement, and reports its errors."""

    def __init__(self, errors: Errors) -> None:
        super().__init__(errors)
        self.function: Function | None = None  # the one whose body is being built
        # For each loop that is being built, innermost last: which of break and continue it has.
        self._loop_jumps: list[set[str]] = []

    def statements(self, contexts: list[Any]) -> list[Node]:
        """Build these statements. Leave out any that has a syntax error."""
        return [self.visit(ctx) for ctx in contexts if not ctx.exception]

    # '{' statement* '}'
    def visitCompound(self, ctx: C.CompoundContext) -> Node:
        with self.symbols.scope():
            return block(token(ctx.block()).line, self.statements(ctx.block().statement()))

    # 'if' '(' expression ')' statement ('else' statement)?
    def visitIf(self, ctx: C.IfContext) -> Node:
        line = token(ctx).line
        condition = self._condition(ctx)
        branches = [self._body(branch) for branch in ctx.statement()]
        if len(branches) == 1:
            branches.append(block(line, []))
        return Node("if", VOID, line, [condition, *branches])

    # 'while' '(' expression ')' statement
    def visitWhile(self, ctx: C.WhileContext) -> Node:
        return self._loop("while", token(ctx).line, self._condition(ctx), ctx.statement(), step=[])

    # 'do' statement 'while' '(' expression ')' ';'
    def visitDo(self, ctx: C.DoContext) -> Node:
        return self._loop("do", token(ctx).line, self._condition(ctx), ctx.statement(), step=[])

    # 'for' '(' statement expression? ';' step? ')' statement
    def visitFor(self, ctx: C.ForContext) -> Node:
        line = token(ctx).line
        first, body = ctx.statement()
        is_allowed_first = isinstance(first, C.DeclarationContext | C.EvaluationContext)
        if not is_allowed_first and not first.exception:
            self.errors.at(first.start, "a for starts with a declaration or an expression")
        with self.symbols.scope():
            start = self.statements([first])
            condition = self._condition(ctx) if ctx.expression() else number(1, line)
            step = []
            if ctx.step():
                step.append(drop(self.visit(ctx.step().expression())))
            return block(line, [*start, self._loop("while", line, condition, body, step)])

    # ('break' | 'continue') ';'
    def visitJump(self, ctx: C.JumpContext) -> Node:
        keyword = token(ctx)
        if not self._loop_jumps:
            return self.errors.at(keyword, f"{keyword.text} is outside a loop")
        self._loop_jumps[-1].add(keyword.text)
        return Node(keyword.text, VOID, keyword.line)

    # 'return' expression? ';'
    def visitReturn(self, ctx: C.ReturnContext) -> Node:
        keyword = token(ctx)
        function = self.function
        children = [self.visit(ctx.expression())] if ctx.expression() else []
        if function is None:
            self.errors.at(keyword, "return is outside a function")
        elif function.type == VOID:
            if children:
                self.errors.at(keyword, f"{function.name} is void, and returns no value")
        elif children:
            children = [self.types.convert(keyword, children[0], function.type)]
        else:
            self.errors.at(keyword, f"{function.name} must return a value: it is {function.type}")
        return Node("return", VOID, keyword.line, children)

    # expression? ';'
    def visitEvaluation(self, ctx: C.EvaluationContext) -> Node:
        if not ctx.expression():
            return block(token(ctx).line, [])
        expression = self.visit(ctx.expression())
        # At the top level, `1 + 2;` prints 3, as a calculator would.
        is_assignment = expression.kind in ("=", "postfix")
        is_shown = self.symbols.is_at_top_level and not is_assignment and expression.type != VOID
        kind = "show" if is_shown else "drop"
        return Node(kind, VOID, ctx.expression().start.line, [expression])

    def _condition(self, ctx: Any) -> Node:
        """Build the condition of the if or the loop `ctx`."""
        return self.types.condition(token(ctx), self.visit(ctx.expression()))

    def _body(self, ctx: Any) -> Node:
        """Build a statement that is a branch of an if, or the body of a loop."""
        if isinstance(ctx, C.DeclarationContext):
            self.errors.at(token(ctx.typeName()), "a declaration here needs { } around it")
        if ctx.exception:
            return block(ctx.start.line, [])
        with self.symbols.scope():
            return self.visit(ctx)

    def _loop(self, kind: str, line: int, condition: Node, body: Any, step: list[Node]) -> Node:
        """Build a loop. Its body is still a parse tree, so that its jumps can be noted here."""
        self._loop_jumps.append(set())
        children = [condition, self._body(body), block(line, step)]
        jumps = self._loop_jumps.pop()
        return Node(kind, VOID, line, children, jumps)
