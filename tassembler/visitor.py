"""The base of the two visitors.

Every grammar names its rules `line`, `label`, `instruction` and `operand`, so one pair of visitors
serves them all; what differs between languages is in a `Language`.
"""

from antlr4 import ParserRuleContext, ParseTreeVisitor

from tassembler.languages.common import Language
from tassembler.parsing import Unparsable
from tassembler.source.text import Line, Word


class LineVisitor(ParseTreeVisitor):
    def __init__(self, language: Language) -> None:
        self.language = language
        self.report = language.report

    def visit_lines(self, lines: list[Line]) -> None:
        for line in lines:
            self.report.line = line
            if isinstance(line.tree, Unparsable):
                self.visit_unparsable(line)
            else:
                self.visitChildren(line.tree)

    def word(self, ctx: ParserRuleContext) -> Word:
        """The first word of a part of the line being visited."""
        assert ctx.start
        return self.report.line.word(ctx.start)

    def visit_unparsable(self, line: Line) -> None:
        """Called instead of the visit methods, for a line with a syntax error."""

    def visitChildren(self, node: ParserRuleContext) -> None:
        for child in rules_in(node):
            child.accept(self)


def rules_in(node: ParserRuleContext) -> list[ParserRuleContext]:
    """A node's children, less the punctuation."""
    return [child for child in node.children or () if isinstance(child, ParserRuleContext)]
