"""Turns the text of a program into a parse tree.

ANTLR generates the lexer and the parser from `grammar/MiniC.g4`. The lexer cuts the text into
tokens. The parser makes a node, which ANTLR calls a context, for each grammar rule that it matches.

This module adds a limit on nesting to that parser. Syntax errors are handled in `recovery.py`.
"""

from collections.abc import Callable
from typing import Any

from antlr4 import CommonTokenStream, InputStream
from antlr4.atn.PredictionMode import PredictionMode
from antlr4.error.Errors import RecognitionException

from tassembler.lexing import TO_PLAIN_SPACES
from tlab.compiler.errors import Errors
from tlab.compiler.generated.MiniCLexer import MiniCLexer
from tlab.compiler.generated.MiniCParser import MiniCParser as C
from tlab.compiler.recovery import StatementRecovery

DEEPEST_NESTING = 1000  # of statements and expressions together


def parse(text: str, errors: Errors) -> C.ProgramContext | None:
    """Parse a program, and report its syntax errors. Return None if it is nested too deeply.

    A statement with a syntax error stays in the tree, with its `exception` set.
    """
    lexer = MiniCLexer(InputStream(text.translate(TO_PLAIN_SPACES)))
    stream = CommonTokenStream(lexer)
    parser: Any = _DepthLimitedParser(stream)
    parser._errHandler = StatementRecovery(errors)
    parser._interp.predictionMode = PredictionMode.SLL  # the faster mode; this grammar allows it
    try:
        tree: C.ProgramContext = parser.program()
    except _NestedTooDeeply:
        help = "move some of it into variables or functions"
        errors.at(parser.getCurrentToken(), f"this is nested over {DEEPEST_NESTING} deep", help)
        return None
    _report_hidden_tokens(stream, errors)
    return tree


def _report_hidden_tokens(stream: CommonTokenStream, errors: Errors) -> None:
    """Report the wrong tokens that the parser never sees: directives and unclosed comments."""
    for token in stream.tokens:
        if token.type == C.DIRECTIVE:
            errors.unsupported_token(token)
            # A #define may have declared any of its words.
            errors.skipped_names.update(token.text.replace("(", " ").split())
        elif token.type == C.OPEN_COMMENT:
            errors.at(token, "this comment never ends", "end it with */")


class _NestedTooDeeply(Exception):
    """The program is nested more than `DEEPEST_NESTING` deep."""


class _DepthLimitedParser(C):
    """The generated parser, with a count of how deeply its two recursive rules are nested."""

    depth = 0

    def statement(self) -> Any:
        return self._parse_nested(super().statement)

    def expression(self, _p: int = 0) -> Any:  # _p is ANTLR's name for the precedence
        return self._parse_nested(lambda: C.expression(self, _p))

    def _parse_nested(self, rule: Callable[[], Any]) -> Any:
        self.depth += 1
        try:
            if self.depth > DEEPEST_NESTING:
                raise _NestedTooDeeply
            return rule()
        except (_NestedTooDeeply, RecognitionException) as error:
            # Keep the traceback short. Python frees a long one by recursion in C, and a browser's
            # stack is too small for that.
            raise error.with_traceback(None) from None
        finally:
            self.depth -= 1
