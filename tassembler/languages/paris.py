"""The rules in which the Paris language differs from the usual ones of `common.py`.

Several instructions may share a line, and a string may run over several (`paris_lines.py`). The
language also has dialects, which are called profiles. They differ in small things, such as whether
labels ignore case. If no profile is named, it is guessed from the instructions that are used.
"""

import re
from collections.abc import Container

from antlr4 import Token

from tassembler.generated.ParisLexer import ParisLexer
from tassembler.generated.ParisParser import ParisParser
from tassembler.languages.common import Language, similar_label
from tassembler.languages.paris_lines import FINAL_BACKSLASH, STRING_REST, LineJoiner
from tassembler.source import literals
from tassembler.source.diagnostics import Report
from tassembler.source.text import INNER_BREAK, Line, Span, are_neighbours
from tvm.base.arithmetic import wrap32
from tvm.base.encoding import shorten
from tvm.base.reals import plain_decimal
from tvm.bytecode.instructions import Op, Operand
from tvm.bytecode.program import NOWHERE
from tvm.machines.paris.profiles import PROFILES, Profile, profile_that_allows
from tvm.machines.paris.table import EWVM_OPS, NOT_ON_EWVM, TABLE

_EWVM_REAL = r"[+-]?[0-9]+(?:\.[0-9]+)?"  # the only way of writing a real that EWVM accepts


class Paris(Language):
    """The assembly language of the Paris machine, in one of its dialects."""

    table = TABLE
    lexer = ParisLexer
    parser = ParisParser
    line_number_pattern = r"\s*\d+[.)]?\s+(?=[A-Za-z/])"

    def __init__(self, report: Report, profile: str | None) -> None:
        super().__init__(report, profile or _guess_profile(report.source.text))
        self.profile_guessed = profile is None
        self.rules = PROFILES[self.profile]
        self._is_for_ewvm = profile == "ewvm"
        self._must_suit_ewvm = self._is_for_ewvm and report.strict

    def _other_profile(self, rule: str, value: bool = True) -> str:
        """A help that names a profile in which a rule has this value, if ours was only guessed."""

        def has_it(other: Profile) -> bool:
            return bool(getattr(other, rule) == value)

        return profile_that_allows(self.rules, has_it) if self.profile_guessed else ""

    # We accept more than the manual, and more than EWVM. --strict holds a source to one of the two.

    def _not_in_manual(self, span: Span, what: str) -> None:
        if not self._is_for_ewvm:
            self.report.nonstandard(span, what)

    def _not_on_ewvm(self, span: Span, what: str, help: str = "") -> None:
        if self._must_suit_ewvm:
            self.report.error(span, f"EWVM does not accept {what}", help)

    def _in_neither(self, span: Span, what: str) -> None:
        self._not_in_manual(span, what)
        self._not_on_ewvm(span, what)

    # Lines

    def split(self, lines: list[str]) -> list[Line]:
        joiner = LineJoiner(self.ops, self.rules.c_escapes)
        joined = joiner.join(lines)
        for span in joiner.comments_before_operands:
            self._not_on_ewvm(span, "a comment before an operand", "move it after the operand")
        return joined

    def check_comment(self, line: Line, comment: Token) -> None:
        if comment.text[0] == "#":
            self._in_neither(line.span(comment), "a comment after #")

    # Labels

    def label_name(self, line: Line, token: Token) -> str:
        name: str = token.text.removesuffix(":").split()[0]
        if name[0].isdigit():
            self._not_in_manual(line.span(token), "a label that starts with a digit")
        if not name.isalnum():
            self._not_on_ewvm(line.span(token), "a label with anything but letters and digits")
        if token.text != f"{name}:":
            self._not_on_ewvm(line.span(token), "a space before a label's colon")
        ops = self.ops.get(name.lower())
        if ops and ops[0] not in EWVM_OPS:
            self._not_in_manual(line.span(token), "a label spelled like a mnemonic")
        return name

    def label_key(self, name: str) -> str:
        return name.lower() if self.rules.labels_ignore_case else name

    def report_redefined(self, span: Span, name: str, first_line: int) -> None:
        warning = self.report.warning(span, f"label {name} is already defined; the last one wins")
        warning.note = f"it is also defined on line {first_line}"

    def undefined_label(self, line: Line, token: Token, labels: list[str], code_size: int) -> int:
        name, span = token.text, line.span(token)
        address = literals.decimal_integer(name)
        if address is not None:
            self._not_on_ewvm(span, "a code address as a target")
            if 0 <= address <= code_size:
                return address
            self.report.warning(span, f"address {address} is outside the code")
            return NOWHERE
        if self.rules.labels_may_be_undefined:  # it is then an error only if the jump is taken
            self.report.warning(span, f"label {name} not defined", similar_label(name, labels))
            return NOWHERE
        return self.report_undefined(line, token, lambda: self._help_on_undefined(name, labels))

    def _help_on_undefined(self, name: str, labels: list[str]) -> str:
        if any(name.lower() == label.lower() for label in labels):
            profile = self._other_profile("labels_ignore_case")
        else:
            profile = self._other_profile("labels_may_be_undefined")
        return f"{similar_label(name, labels)()} {profile}".strip()

    # Instructions

    def read_instruction(
        self, line: Line, mnemonic: Token, tokens: list[Token], label_keys: Container[str]
    ) -> tuple[list[Op], list[Token]]:
        ops = self.ops_named(mnemonic)
        if ops and self.report.strict:
            self._check_strictly(line, ops[0], mnemonic, tokens)
        return ops, tokens

    def _check_strictly(self, line: Line, op: Op, mnemonic: Token, operands: list[Token]) -> None:
        if op in EWVM_OPS:
            self._not_in_manual(line.span(mnemonic), f"EWVM's {op.mnemonic}")
        if op in NOT_ON_EWVM:
            self._not_on_ewvm(line.span(mnemonic), mnemonic.text.upper())
        if len(operands) == 2 and are_neighbours(*operands):
            self._in_neither(line.span(operands[1]), "a second operand without a comma")
        if operands and operands[0].text[0] == "+":
            self._not_in_manual(line.span(operands[0]), "a plus sign")

    # Operands

    def integer(self, line: Line, token: Token, kind: Operand) -> int:
        """In a dialect with integers of 32 bits, one that is too large wraps round."""
        value = self.read_integer(line, token)
        if self.rules.integer_bits != 32 or value is None or wrap32(value) == value:
            return super().integer(line, token, kind)
        digits = int(token.text.lstrip("+-")[-32:])  # the higher ones make a multiple of 2 ** 32
        wrapped = wrap32(-digits if value < 0 else digits)
        message = f"{shorten(token.text)} does not fit in 32 bits, and wraps to {wrapped}"
        self.report.warning(line.span(token), message)
        return wrapped

    def real(self, line: Line, token: Token) -> float:
        """EWVM accepts only digits, and a point that has digits on both sides."""
        value = super().real(line, token)
        if self._must_suit_ewvm and not re.fullmatch(_EWVM_REAL, token.text):
            if "e" in token.text.lower():
                what = "a real with an exponent"
            else:
                what = "a real without a digit on each side of its point"
            digits = plain_decimal(value)
            help = f"write {digits}" if shorten(digits) == digits else "write all its digits"
            self._not_on_ewvm(line.span(token), what, help)
        return value

    def is_ambiguous(self, string: Token) -> bool:
        body: str = string.text[1:-1]
        if not (self.profile_guessed and self.rules.c_escapes and "\\" in body):
            return False
        return literals.c_string(body, lambda _message, _help: None) != body.replace("\\n", "\n")

    def read_string(self, line: Line, token: Token) -> str:
        """Some dialects have C's escapes. The others know only the one for a newline."""
        body: str = token.text[1:-1].replace(INNER_BREAK, "\n")
        if '"' in body:
            help = "on EWVM every quote ends the string; to print one, use PUSHI 34 WRITECHR"
            self._not_on_ewvm(line.span(token), '\\" in a string', help)
        if not self.rules.c_escapes:
            return body.replace("\\n", "\n").replace(FINAL_BACKSLASH, "\\")

        def warn(message: str, help: str) -> None:
            other_profile = self._other_profile("c_escapes", False)
            self.report.warning(line.span(token), message, other_profile or help)

        return literals.c_string(body, warn)


def _guess_profile(text: str) -> str:
    """EWVM's profile if the text uses one of EWVM's own instructions, or else the classic one."""
    # On EWVM a backslash escapes nothing, so a string at the end of a line may end in one.
    text = re.sub(r'(?m)^([^"\n]*+"[^"\n]*)\\"[ \t]*$', r'\1"', text)
    string_comment_or_jump = rf"""(?s:"{STRING_REST}")|(?://|\#).*|(?:jump|jz|pusha)\s+[\w']+"""
    ewvm_mnemonics = "|".join(op.mnemonic for op in EWVM_OPS)
    pattern = (
        rf"(?i){string_comment_or_jump}"
        rf"|(?P<ewvm_mnemonic>{ewvm_mnemonics})(?![\w']|\s*:)"
        rf"""|[\w']+|(?P<lone_quote>")"""
    )
    for word in re.finditer(pattern, text):
        if word["ewvm_mnemonic"]:
            return "ewvm"
        if word["lone_quote"]:  # this string never ends, so the rest is read with no strings in it
            return _guess_profile(text[word.end() :].replace('"', " "))
    return "classic"


LANGUAGE = Paris
