"""What the two visitors share: walking the lines of a source.

A visitor has a method for each grammar rule that it cares about. ANTLR calls `visitLabel` for each
`label` in the tree, `visitInstruction` for each `instruction`, and so on. The toolchain has four
assembly languages: Tasm, Paris, MVD and AtomC. Their grammars use the same names for their rules,
so one pair of visitors serves all four.

ANTLR calls a node of the tree a context, so the methods call their node `ctx`. `ctx.start` is the
node's first token, and `ctx.stop` is its last.
"""

from antlr4 import ParserRuleContext, ParseTreeVisitor

from tassembler.languages.common import Language
from tassembler.source.text import Line


class LineVisitor(ParseTreeVisitor):
    """Visits the tree of each line in turn. `line` is the one that it is on."""

    def __init__(self, language: Language) -> None:
        self.language = language
        self.report = language.report
        self.line = Line(1, "")  # a placeholder, until `visit_lines` starts

    def visit_lines(self, lines: list[Line]) -> None:
        """Make one pass over the source."""
        for line in lines:
            self.line = line
            if line.tree.exception:
                self.visit_syntax_error()
            else:
                self.visitChildren(line.tree)

    def visit_syntax_error(self) -> None:
        """Called instead of the other methods, for a line that has a syntax error."""

    def visitChildren(self, node: ParserRuleContext) -> None:
        """Visit the rules under a node.

        ANTLR's own method also visits the tokens, which is slow.
        """
        for child in node.children or ():
            if isinstance(child, ParserRuleContext):
                child.accept(self)  # calls the method for the child's rule, such as `visitLabel`
