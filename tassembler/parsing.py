"""Runs a language's ANTLR parser, giving each line its parse tree."""

from typing import Any

from antlr4 import CommonTokenStream, InputStream
from antlr4.atn.PredictionMode import PredictionMode
from antlr4.error.Errors import InputMismatchException, RecognitionException
from antlr4.error.ErrorStrategy import DefaultErrorStrategy

from tassembler.source import Line

LINES_PER_BATCH = 2000  # bounds the tokens that ANTLR keeps buffered

# Spaces that word processors and web pages put where a plain one was meant.
ODD_SPACES = "\f\v\xa0\u202f\u205f\u2060\u3000\ufeff" + "".join(map(chr, range(0x2000, 0x200C)))
_TO_PLAIN_SPACES = str.maketrans(ODD_SPACES, " " * len(ODD_SPACES))


class Unparsable:
    """Takes the place of the tree of a line with a syntax error."""

    def __init__(self, token: Any) -> None:
        self.token = token  # where the parser gave up


class _AsciiStream(InputStream):
    """Shows the lexer `?` for each non-ASCII character, while tokens keep the real text.

    ANTLR caches its decisions for ASCII only, and is some fifty times slower on anything else.
    """

    def _loadString(self) -> None:  # noqa: N802
        self._index = 0
        self.data = self.strdata.translate(_TO_PLAIN_SPACES).encode("ascii", "replace")
        self._size = len(self.data)


class _GiveUpOnLine(DefaultErrorStrategy):
    """Guessing at a repair causes follow-on errors, and the next line is a fresh start anyway."""

    def sync(self, recognizer: Any) -> None:
        pass

    def reportError(self, recognizer: Any, e: RecognitionException) -> None:  # noqa: N802
        raise e

    def recoverInline(self, recognizer: Any) -> Any:  # noqa: N802
        raise InputMismatchException(recognizer)


def parse(lines: list[Line], lexer_class: Any, parser_class: Any) -> None:
    """Set the `tree` of every line.

    Assembly repeats itself, so equal lines are parsed once and share a tree.
    """
    distinct = list(dict.fromkeys(line.text for line in lines))
    trees: dict[str, Any] = {}
    for start in range(0, len(distinct), LINES_PER_BATCH):
        batch = distinct[start : start + LINES_PER_BATCH]
        tokens = CommonTokenStream(lexer_class(_AsciiStream("\n".join(batch) + "\n")))
        parser = parser_class(tokens)
        parser._errHandler = _GiveUpOnLine()
        parser._interp.predictionMode = PredictionMode.SLL
        for text in batch:
            trees[text] = _parse_line(parser, tokens)
        tokens.tokens.clear()
    for line in lines:
        line.tree = trees[line.text]


def _parse_line(parser: Any, tokens: Any) -> Any:
    try:
        return parser.line()
    except RecognitionException as error:
        while tokens.LA(1) != parser.NEWLINE:
            tokens.consume()
        tokens.consume()
        return Unparsable(error.offendingToken)
