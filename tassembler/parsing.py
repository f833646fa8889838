"""Runs the parser that ANTLR generated from a grammar, and gives each line its parse tree.

    characters -> lexer -> tokens -> parser -> tree

That is the usual pipeline, in `parse_program`. The rest of this file makes two changes to it.

ANTLR's Python runtime is slow, and assembly that a compiler wrote has many equal lines. So lines
that have the same text are parsed once, and share their tree. So a token has the right text and
column, but `token.line` is not its line in the source. The visitors keep track of the line.

After a syntax error, ANTLR would guess at a repair, and a wrong guess causes further errors. In
assembly the next line is a fresh start, so our parser skips only the line that has the error.
"""

from typing import Any

from antlr4 import Token
from antlr4.atn.PredictionMode import PredictionMode
from antlr4.error.Errors import InputMismatchException, RecognitionException
from antlr4.error.ErrorStrategy import DefaultErrorStrategy

from tassembler.lexing import tokenize
from tassembler.quick_parser import quick_version_of
from tassembler.source.text import Line


def parse(lines: list[Line], lexer_class: Any, parser_class: Any) -> None:
    """Set the `tree` of every line. If a line has a syntax error, its tree has an `exception`."""
    texts = list(dict.fromkeys(line.text for line in lines))  # each different text, once
    program = parse_program("".join(f"{text}\n" for text in texts), lexer_class, parser_class)
    trees = dict(zip(texts, program.line(), strict=True))
    for line in lines:
        line.tree = trees[line.text]


def parse_program(text: str, lexer_class: Any, parser_class: Any) -> Any:
    """The parse tree of a text, from the grammar's `program` rule."""
    tokens = tokenize(text, lexer_class)
    parser = quick_version_of(parser_class)(tokens)
    # The Python runtime has no public way to set these two. The prediction mode is how the parser
    # chooses between the alternatives of a rule.
    parser._errHandler = _SkipTheLine()
    parser._interp.predictionMode = PredictionMode.SLL  # the faster mode; our grammars need no more
    return parser.program()


class _SkipTheLine(DefaultErrorStrategy):
    """What the parser does at a syntax error. ANTLR calls these methods."""

    def recoverInline(self, parser: Any) -> Any:
        """Called when a token is not the expected one. ANTLR would add or drop a token here."""
        raise InputMismatchException(parser)

    def reportError(self, parser: Any, error: RecognitionException) -> None:
        """Print nothing. The codegen visitor reports the error, in better words."""

    def recover(self, parser: Any, error: RecognitionException) -> None:
        """Pass the error up until it reaches the `line` rule. There, skip the rest of the line."""
        if not isinstance(parser._ctx, parser.LineContext):
            raise error
        tokens = parser.getTokenStream()
        while tokens.LA(1) != parser.NEWLINE:  # LA(1), "look ahead", is the next token's type
            tokens.consume()
        tokens.consume()

    def sync(self, parser: Any) -> None:
        """Called before each choice in a rule. Only the choice in `line* EOF` needs help.

        A line such as `5 iadd` starts with a token that no line may start with. ANTLR would leave
        the loop there, and parse no further. So we call the `line` rule for it ourselves. It fails
        like any other wrong line, and the loop goes on.
        """
        if isinstance(parser._ctx, parser.ProgramContext):
            # The types of token that may come next. The ATN is ANTLR's state graph of the grammar.
            expected = parser.atn.nextTokens(parser.atn.states[parser.state])
            tokens = parser.getTokenStream()
            while tokens.LA(1) != Token.EOF and tokens.LA(1) not in expected:
                parser.line()
