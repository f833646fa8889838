"""Explains a syntax error, and lets the parser go on after it.

The method is called panic mode. After an error, the parser skips the rest of the statement, and
starts again at the next one. So one mistake gives one message, and later mistakes are still found.

    if (a >) { b = 1; }    "expected an expression, found )", and the whole if is skipped
    c = 2;                 parsed as usual

There is one exception. If a semicolon is missing at the end of a line, nothing is skipped.

Many syntax errors are really valid C that this subset leaves out. The message then names that part
of C, because "unexpected [" would not tell the user that there are no arrays.

ANTLR generates the parser. In its token stream, `LT(1)` is the next token, `LT(2)` the one after
it, and `LT(-1)` the last one that was read. `LA(n)` is the type of `LT(n)`. `parser._ctx` is the
node of the parse tree for the grammar rule that is being parsed.
"""

import re
from typing import Any

from antlr4 import Token
from antlr4.error.Errors import InputMismatchException, RecognitionException
from antlr4.error.ErrorStrategy import DefaultErrorStrategy

from tlab.compiler.errors import LEFT_OUT_PUNCTUATION, LIBRARY_FUNCTIONS, Errors
from tlab.compiler.generated.MiniCParser import MiniCParser as C
from tvm.base.encoding import shorten

_TYPE_NAMES = ("int", "double", "float", "void")
# A declarator is the part of a declaration after the type, such as (*g)(int) in int (*g)(int).
_LONGEST_DECLARATOR = 40  # in tokens; it limits only the search for the cause of an error
_A_NAME = "a name"  # as in "expected a name"


class StatementRecovery(DefaultErrorStrategy):
    """Handles the parser's syntax errors. The parser itself calls the four public methods."""

    def __init__(self, errors: Errors) -> None:
        super().__init__()
        self.errors = errors
        self._has_reached_end = False

    def sync(self, parser: Any) -> None:
        """Between two statements, report and skip whatever cannot start a statement."""
        if not isinstance(parser._ctx, C.BlockContext | C.ProgramContext):
            return
        # The ATN is ANTLR's state machine for the grammar. It knows which tokens may come next.
        allowed_types = parser.atn.nextTokens(parser.atn.states[parser.state])
        token = parser.getCurrentToken()
        while token.type not in allowed_types and token.type != Token.EOF:
            self._report_and_skip(parser, first=token, found=token, expected="")
            token = parser.getCurrentToken()

    def recoverInline(self, parser: Any) -> Any:
        """Handle a token that is not the one that the rule needs.

        If a semicolon is missing at the end of a line or a block, report it and go on as if it were
        there. No other guess is safe, so anything else raises an exception.
        """
        found = parser.getCurrentToken()
        previous = parser.getTokenStream().LT(-1)
        is_at_an_end = found.line > previous.line or found.text in ("}", "<EOF>")
        if _describe_expected(parser) != ";" or not is_at_an_end:
            raise InputMismatchException(parser)
        self._report_missing_semicolon(previous)
        return previous

    def reportError(self, parser: Any, e: RecognitionException) -> None:
        """Note on the exception what the parser expected. `recover` reports it later.

        Every rule that the exception passes through calls this. The innermost rule is the first,
        and it knows best what was expected.
        """
        if hasattr(e, "expected"):
            return
        if isinstance(e, InputMismatchException):
            expected = _describe_expected(parser)
        elif isinstance(parser._ctx, C.ExpressionContext):
            expected = "an expression"
        else:
            expected = ""
        vars(e)["expected"] = expected

    def recover(self, parser: Any, e: Any) -> None:
        """Pass the exception up to the nearest statement. There, report it and skip the rest."""
        statement = parser._ctx
        if not isinstance(statement, C.StatementContext):
            raise e
        stream = parser.getTokenStream()
        first: Any = statement.start
        found = e.offendingToken
        # The token before `found`. Channel 0 holds the tokens that the parser sees.
        previous = stream.tokens[stream.previousTokenOnChannel(found.tokenIndex - 1, 0)]
        could_end_here = previous.type in (C.NAME, C.NUMBER) or previous.text == ")"
        is_on_new_line = found.line > previous.line
        if could_end_here and is_on_new_line and not e.expected:
            self._report_missing_semicolon(previous)
            stream.seek(found.tokenIndex)  # the new line is the next statement
            self._note_skipped(stream, first)
        else:
            self._report_and_skip(parser, first, found, e.expected)

    def _report_missing_semicolon(self, previous: Token) -> None:
        self.errors.at(previous, f"expected ; after {shorten(previous.text)}")

    def _report_and_skip(self, parser: Any, first: Token, found: Any, expected: str) -> None:
        """Report the error at `found`, and skip the statement that starts at `first`."""
        stream = parser.getTokenStream()
        if found.type == Token.EOF:
            self._report_early_end(stream, first)
        else:
            recent = stream.tokens[first.tokenIndex : found.tokenIndex + 1][-3:]
            self._report_unexpected(stream, recent, expected)
        _skip_statement(stream, first)
        self._note_skipped(stream, first)

    def _report_early_end(self, stream: Any, first: Token) -> None:
        """Report that the file ends inside a statement, once for all the unfinished statements."""
        # An unclosed comment has its own error.
        if not self._has_reached_end and stream.tokens[-2].type != C.OPEN_COMMENT:
            last = stream.LT(-1) or first
            self.errors.at(last, "the file ends too early", "is a } or a ) missing?")
        self._has_reached_end = True

    def _report_unexpected(self, stream: Any, recent: list[Token], expected: str) -> None:
        """Report a wrong token. It is the last of `recent`, which has up to three tokens."""
        found = recent[-1]
        if part := _unsupported_declarator(stream, recent, expected):
            self.errors.unsupported(found, part)
        elif recent[0].text in LIBRARY_FUNCTIONS:  # in printf("a"), blame printf and not the string
            self.errors.unsupported_token(recent[0])
        elif _is_unsupported(found, expected):
            self.errors.unsupported_token(found)
        elif expected:
            self.errors.at(found, f"expected {expected}, found {shorten(found.text)}")
        else:
            self.errors.at(found, f"unexpected {shorten(found.text)}")

    def _note_skipped(self, stream: Any, first: Token) -> None:
        """Record the names and lines of the skipped tokens, from `first` up to here.

        They may have held a declaration or a return. So later checks must not say that one is
        missing.
        """
        for token in stream.tokens[first.tokenIndex : stream.index]:
            self.errors.skipped_names.add(token.text)
            self.errors.skipped_lines.add(token.line)


def _describe_expected(parser: Any) -> str:
    """Say what the parser needs next, or return "" if there is no short way to say it."""
    token_types = list(parser.getExpectedTokens())
    if token_types == [C.NAME]:
        return _A_NAME
    if len(token_types) == 1:
        return str(C.literalNames[token_types[0]].strip("'"))
    if isinstance(parser._ctx, C.TypeNameContext):
        return "a type"
    return ""


def _is_unsupported(found: Token, expected: str) -> bool:
    """Whether an unexpected token probably belongs to a part of C that is left out."""
    if found.type == C.LEFT_OUT:
        return True
    if found.text in (",", ":"):  # a comma operator or a label can only follow something complete
        return expected in ("", ")", ";")
    return found.text in LEFT_OUT_PUNCTUATION


def _unsupported_declarator(stream: Any, recent: list[Token], expected: str) -> str:
    """Name the part of C that an unexpected ( in a declaration belongs to, or return ""."""
    follows_type = any(token.text in _TYPE_NAMES for token in recent[:-1])
    is_in_declaration = follows_type or expected == _A_NAME
    if recent[-1].text != "(" or not is_in_declaration:
        return ""
    ahead = " ".join(stream.LT(n).text for n in range(1, _LONGEST_DECLARATOR))
    if re.match(r"[( ]+\*[^;={]*\) \(", ahead):  # int (*g)(int)
        return "function pointers"
    if re.match(r"[( ]+\*", ahead):  # int (*p)[3]
        return "pointers"
    if expected == _A_NAME:
        if stream.LA(2) == C.NAME:  # int (n)
            return "parentheses around a declared name"
    elif stream.LT(2).text in (*_TYPE_NAMES, ")"):  # a parameter int g(int) is a pointer too
        return "function pointers"
    return ""


def _skip_statement(stream: Any, first: Token) -> None:
    """Skip the rest of the statement that starts at `first`.

    It ends after the next semicolon or whole block, unless an else follows. The semicolons in the
    header of a for do not count.
    """
    open_braces = 0
    open_parentheses = 0  # counted only in the header of a for
    is_in_for_header = first.text == "for"
    if is_in_for_header:
        already_read = [token.text for token in stream.tokens[first.tokenIndex : stream.index]]
        open_parentheses = already_read.count("(") - already_read.count(")")

    while (token := stream.LT(1)).type != Token.EOF:
        closes_outer_block = token.text == "}" and open_braces == 0 and token is not first
        if closes_outer_block:
            return
        stream.consume()
        match token.text:
            case "{":
                open_braces += 1
            case "}":
                open_braces -= 1
            case "(":
                open_parentheses += 1
            case ")":
                open_parentheses -= 1
        if is_in_for_header:
            is_in_for_header = open_parentheses > 0 and open_braces == 0
        is_end = token.text in (";", "}") and open_braces <= 0 and not is_in_for_header
        if is_end and stream.LT(1).text != "else":
            return
