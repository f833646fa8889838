"""Runs ANTLR's parser. After a syntax error it gives up that statement, and goes on at the next."""

import re
from typing import Any

from antlr4 import CommonTokenStream, InputStream, ParserRuleContext, Token
from antlr4.atn.PredictionMode import PredictionMode
from antlr4.error.Errors import InputMismatchException, RecognitionException
from antlr4.error.ErrorStrategy import DefaultErrorStrategy

from tassembler.parsing import TO_PLAIN_SPACES
from tlab.compiler.errors import LIBRARY, Errors
from tlab.compiler.generated.MiniCLexer import MiniCLexer
from tlab.compiler.generated.MiniCParser import MiniCParser as C
from tvm.base.encoding import shorten

DEEPEST_NESTING = 1000  # of statements and expressions together
_TYPES = ("int", "double", "float", "void")
_LONGEST_DECLARATOR = 40  # in tokens; it bounds only the search for an error's cause


class _TooDeep(Exception):
    pass


def parse(text: str, errors: Errors) -> C.ProgramContext | None:
    tokens = CommonTokenStream(MiniCLexer(InputStream(text.translate(TO_PLAIN_SPACES))))
    parser: Any = _Parser(tokens)
    parser._errHandler = _SkipStatement(errors)
    parser._interp.predictionMode = PredictionMode.SLL
    try:
        tree: C.ProgramContext = parser.program()
    except _TooDeep:
        help = "move some of it into variables or functions"
        errors.at(parser.getCurrentToken(), f"this is nested over {DEEPEST_NESTING} deep", help)
        return None
    for token in tokens.tokens:
        if token.type == C.DIRECTIVE:
            errors.left_out(token)
            errors.skipped_names.update(token.text.replace("(", " ").split())
        elif token.type == C.OPEN_COMMENT:
            errors.at(token, "this comment never ends", "end it with */")
    return tree


class _Parser(C):
    depth = 0

    def statement(self) -> Any:
        return self._nested(super().statement)

    def expression(self, _p: int = 0) -> Any:
        return self._nested(lambda: C.expression(self, _p))

    def _nested(self, rule: Any) -> Any:
        self.depth += 1
        try:
            if self.depth > DEEPEST_NESTING:
                raise _TooDeep
            return rule()
        except (_TooDeep, RecognitionException) as error:
            # Freeing a long traceback recurses in C, for which a browser's stack is too small.
            raise error.with_traceback(None) from None
        finally:
            self.depth -= 1


class _SkipStatement(DefaultErrorStrategy):
    def __init__(self, errors: Errors) -> None:
        super().__init__()
        self.errors = errors
        self.has_met_end = False

    def sync(self, parser: Any) -> None:
        """Between statements, skip whatever cannot start one."""
        if isinstance(parser._ctx, C.BlockContext | C.ProgramContext):
            allowed = parser.atn.nextTokens(parser.atn.states[parser.state])
            while (
                token := parser.getCurrentToken()
            ).type not in allowed and token.type != Token.EOF:
                self._give_up(parser, token, token, "")

    def recoverInline(self, parser: Any) -> Any:
        """Only a semicolon that is missing at a line's end is worth guessing at."""
        found, before = parser.getCurrentToken(), parser.getTokenStream().LT(-1)
        is_at_end = found.line > before.line or found.text in ("}", "<EOF>")
        if self._expected(parser) != ";" or not is_at_end:
            raise InputMismatchException(parser)
        self.errors.at(before, f"expected ; after {shorten(before.text)}")
        return before

    def reportError(self, parser: Any, e: RecognitionException) -> None:
        if not hasattr(e, "wanted"):  # the innermost rule knows best
            wanted = "an expression" if isinstance(parser._ctx, C.ExpressionContext) else ""
            if isinstance(e, InputMismatchException):
                wanted = self._expected(parser)
            vars(e)["wanted"] = wanted

    def recover(self, parser: Any, e: Any) -> None:
        context: ParserRuleContext = parser._ctx
        if not isinstance(context, C.StatementContext):
            raise e
        stream, found = parser.getTokenStream(), e.offendingToken
        before = stream.tokens[stream.previousTokenOnChannel(found.tokenIndex - 1, 0)]
        is_whole = before.type in (C.NAME, C.NUMBER) or before.text == ")"
        if is_whole and not e.wanted and found.line > before.line:
            self.errors.at(before, f"expected ; after {shorten(before.text)}")
            stream.seek(found.tokenIndex)
            self._note_skipped(stream, context.start)
        else:
            self._give_up(parser, context.start, found, e.wanted)

    def _expected(self, parser: Any) -> str:
        kinds = list(parser.getExpectedTokens())
        if len(kinds) != 1:
            return "a type" if isinstance(parser._ctx, C.TypeNameContext) else ""
        return "a name" if kinds == [C.NAME] else str(C.literalNames[kinds[0]].strip("'"))

    def _give_up(self, parser: Any, first: Any, found: Any, wanted: str) -> None:
        stream, errors = parser.getTokenStream(), self.errors
        if found.type == Token.EOF:
            if not self.has_met_end and stream.tokens[-2].type != C.OPEN_COMMENT:
                errors.at(
                    stream.LT(-1) or first, "the file ends too early", "is a } or a ) missing?"
                )
            self.has_met_end = True
        else:
            last = stream.tokens[first.tokenIndex : found.tokenIndex + 1][-3:]
            if what := _left_out_declarator(stream, last, wanted):
                errors.lacking(found, what)
            else:
                self._explain(last, wanted)
        _skip_statement(stream, first)
        self._note_skipped(stream, first)

    def _note_skipped(self, stream: Any, first: Any) -> None:
        for token in stream.tokens[first.tokenIndex : stream.index]:
            self.errors.skipped_names.add(token.text)
            self.errors.skipped_lines.add(token.line)

    def _explain(self, last: list[Any], wanted: str) -> None:
        found = last[-1]
        if last[0].text in LIBRARY:
            self.errors.left_out(last[0])
        elif found.type == C.LEFT_OUT or (
            self.errors.is_left_out(found.text)
            and (found.text not in ",:" or wanted in ("", ")", ";"))
        ):
            self.errors.left_out(found)
        else:
            text = shorten(found.text)
            self.errors.at(
                found, f"expected {wanted}, found {text}" if wanted else f"unexpected {text}"
            )


def _left_out_declarator(stream: Any, last: list[Any], wanted: str) -> str:
    """What C would make of a ( that the parser, having read `last`, met in a declaration."""
    follows_type = any(token.text in _TYPES for token in last[:-1])
    if last[-1].text != "(" or not (follows_type or wanted == "a name"):
        return ""
    ahead = " ".join(stream.LT(n).text for n in range(1, _LONGEST_DECLARATOR))
    if re.match(r"[( ]+\*[^;={]*\) \(", ahead):  # int (*g)(int)
        return "function pointers"
    if re.match(r"[( ]+\*", ahead):  # int (*p)[3]
        return "pointers"
    starts_parameters = stream.LT(2).text in (*_TYPES, ")")
    if wanted != "a name":  # a parameter such as int g(int) is a pointer too
        return "function pointers" if starts_parameters else ""
    return "parentheses around a declared name" if stream.LA(2) == C.NAME else ""


def _skip_statement(stream: Any, first: Any) -> None:
    """Go past the next ; or whole block, and any else after it. A for has semicolons of its own."""
    braces, is_in_for = 0, first.text == "for"
    if is_in_for:
        read = [token.text for token in stream.tokens[first.tokenIndex : stream.index]]
        parentheses = read.count("(") - read.count(")")
    while (token := stream.LT(1)).type != Token.EOF:
        if token.text == "}" and not braces and token is not first:
            return
        stream.consume()
        braces += (token.text == "{") - (token.text == "}")
        if is_in_for:
            parentheses += (token.text == "(") - (token.text == ")")
            is_in_for = parentheses > 0 and not braces
        is_end = token.text in (";", "}") and braces <= 0 and not is_in_for
        if is_end and stream.LT(1).text != "else":
            return
