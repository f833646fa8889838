"""Runs a language's ANTLR parser, giving each line its parse tree."""

from functools import cache
from typing import Any

from antlr4 import CommonTokenStream, InputStream
from antlr4.atn.PredictionMode import PredictionMode
from antlr4.error.Errors import InputMismatchException, RecognitionException
from antlr4.error.ErrorStrategy import DefaultErrorStrategy

from tassembler.source.text import Line

_LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

# Spaces that word processors and web pages put where a plain one was meant.
ODD_SPACES = "\f\v\xa0\u202f\u205f\u2060\u3000\ufeff" + "".join(map(chr, range(0x2000, 0x200C)))
TO_PLAIN_SPACES = str.maketrans(ODD_SPACES, " " * len(ODD_SPACES))


class Unparsable:
    """Takes the place of the tree of a line with a syntax error."""

    def __init__(self, token: Any) -> None:
        self.token = token  # where the parser gave up


class _GiveUpOnLine(DefaultErrorStrategy):
    """Guessing at a repair causes follow-on errors, and the next line is a fresh start anyway."""

    def sync(self, recognizer: Any) -> None:
        pass

    def reportError(self, recognizer: Any, e: RecognitionException) -> None:
        raise e

    def recoverInline(self, recognizer: Any) -> Any:
        raise InputMismatchException(recognizer)


def shape_of(text: str, keyword_letters: str) -> str:
    """The text with each character replaced by one that the grammar treats in the same way."""
    if not text.isascii():
        text = text.translate(TO_PLAIN_SPACES)
    return text.encode("ascii", "replace").translate(_stand_ins(keyword_letters)).decode()


@cache
def _stand_ins(keyword_letters: str) -> bytes:
    letters = "".join(letter for letter in _LETTERS if letter.lower() not in keyword_letters)
    return bytes.maketrans(
        ("0123456789" + letters + "\f\v").encode(), b"0" * 10 + b"x" * len(letters) + b"  "
    )


def parse(lines: list[Line], lexer_class: Any, parser_class: Any, keyword_letters: str) -> None:
    """Set the `tree` of every line.

    ANTLR's runtime is slow, but a program has few shapes of line: `gload 1` and `gload 2` have one
    tree. So each shape is parsed once, and the visitors take the words from the line itself.
    """
    shapes = [shape_of(line.text, keyword_letters) for line in lines]
    distinct = list(dict.fromkeys(shapes))
    tokens = CommonTokenStream(lexer_class(InputStream("\n".join(distinct) + "\n")))
    parser = parser_class(tokens)
    parser._errHandler = _GiveUpOnLine()
    parser._interp.predictionMode = PredictionMode.SLL
    trees = {shape: _parse_line(parser, tokens) for shape in distinct}
    for line, shape in zip(lines, shapes, strict=True):
        line.tree = trees[shape]


def _parse_line(parser: Any, tokens: Any) -> Any:
    try:
        return parser.line()
    except RecognitionException as error:
        while tokens.LA(1) != parser.NEWLINE:
            tokens.consume()
        tokens.consume()
        return Unparsable(error.offendingToken)
