"""The Paris language's own rules."""

import re
from typing import Any

from tassembler.generated.ParisLexer import ParisLexer
from tassembler.generated.ParisParser import ParisParser
from tassembler.languages.common import Language
from tassembler.languages.paris_lines import FINAL_BACKSLASH, STRING_REST, LineJoiner
from tassembler.source import literals
from tassembler.source.diagnostics import Report
from tassembler.source.literals import BadOperand
from tassembler.source.text import INNER_BREAK, Line, Word
from tvm.base.arithmetic import wrap32
from tvm.base.encoding import shorten
from tvm.bytecode.instructions import Op, Operand
from tvm.bytecode.program import NOWHERE
from tvm.machines.paris.profiles import PROFILES, Profile, profile_that_allows
from tvm.machines.paris.table import EWVM_OPS, NOT_ON_EWVM, TABLE


class Paris(Language):
    table = TABLE
    lexer = ParisLexer
    parser = ParisParser
    keyword_letters = "e" + "jump" + "jz" + "pusha"
    pasted_number = r"\s*\d+[.)]?\s+(?=[A-Za-z/])"

    def __init__(self, report: Report, profile: str | None) -> None:
        super().__init__(report, profile or _guess_profile(report.source.text))
        self.profile_guessed = profile is None
        self.rules = PROFILES[self.profile]

    def hint(self, rule: str, value: object = True) -> str:
        def allows(other: Profile) -> bool:
            return bool(getattr(other, rule) == value)

        return profile_that_allows(self.rules, allows) if self.profile_guessed else ""

    # Lines

    def split(self, lines: list[str]) -> list[Line]:
        return LineJoiner(self.ops, self.rules.c_escapes).join(lines)

    def check_comment(self, token: Word) -> None:
        if token.text[0] == "#":
            self._beyond(token, "a comment after #", manual=True, ewvm=True)

    def _beyond(self, token: Word, what: str, *, manual: bool = False, ewvm: bool = False) -> None:
        """Something that we accept, and that the manual or EWVM does not: --strict refuses it."""
        if self.profile == "ewvm" and not self.profile_guessed:
            if ewvm and self.report.strict:
                self.report.error(token, f"EWVM does not accept {what}")
        elif manual:
            self.report.extension(token, what)

    # Labels

    def label_name(self, token: Word) -> str:
        name = token.text[:-1].split()[0]
        if name[0].isdigit():
            self._beyond(token, "a label that starts with a digit", manual=True)
        if not name.isalnum():
            self._beyond(token, "a label with anything but letters and digits", ewvm=True)
        if (ops := self.ops.get(name.lower())) and ops[0] not in EWVM_OPS:
            self._beyond(token, "a label spelled like a mnemonic", manual=True)
        return name

    def label_key(self, name: str) -> str:
        return name.lower() if self.rules.labels_ignore_case else name

    def redefined(self, token: Word, name: str, first_line: int) -> None:
        warning = self.report.warning(token, f"label {name} is already defined; the last one wins")
        warning.note = f"it is also defined on line {first_line}"

    def undefined(self, token: Word, code_size: int) -> int:
        address = literals.decimal_integer(token.text)
        if address is not None:
            self._beyond(token, "a code address as a target", ewvm=True)
        if address is not None and 0 <= address <= code_size:
            return address
        if address is not None:
            self.report.warning(token, f"address {address} is outside the code")
            return NOWHERE
        message = f"label {token.text} not defined"
        if self.rules.labels_may_be_undefined:
            self.report.warning(token, message, self.similar_label(token.text))
            return NOWHERE
        raise BadOperand(message, lambda: self._undefined_advice(token.text))

    def _undefined_advice(self, name: str) -> str:
        differs_in_case = any(name.lower() == key.lower() for key in self.labels)
        hint = self.hint("labels_ignore_case" if differs_in_case else "labels_may_be_undefined")
        return " ".join(filter(None, [self.similar_label(name)(), hint]))

    # Instructions

    def read_instruction(self, mnemonic: Word, operands: list[Word]) -> tuple[list[Op], list[Word]]:
        ops = self.ops_named(mnemonic)
        if self.report.strict and ops:
            if ops[0] in EWVM_OPS:
                self._beyond(mnemonic, f"EWVM's {ops[0].mnemonic}", manual=True)
            if ops[0] in NOT_ON_EWVM:
                self._beyond(mnemonic, mnemonic.text.upper(), ewvm=True)
            if len(operands) == 2 and operands[1].index == operands[0].index + 1:
                self._beyond(
                    operands[1], "a second operand without a comma", manual=True, ewvm=True
                )
            if operands and operands[0].text[0] == "+":
                self._beyond(operands[0], "a plus sign", manual=True)
        return ops, operands

    def integer(self, token: Word, kind: Operand) -> int:
        value = self.read_integer(token)
        if self.rules.integer_bits != 32 or value is None or wrap32(value) == value:
            return super().integer(token, kind)
        digits = token.text.lstrip("+-")[-32:]  # the higher ones are multiples of 2 ** 32
        wrapped = wrap32(-int(digits) if value < 0 else int(digits))
        self.report.warning(
            token, f"{shorten(token.text)} does not fit in 32 bits, and wraps to {wrapped}"
        )
        return wrapped

    def is_ambiguous(self, string: Word) -> bool:
        body = string.text[1:-1]
        if not (self.profile_guessed and self.rules.c_escapes and "\\" in body):
            return False
        return literals.c_string(body, lambda *_: None) != body.replace("\\n", "\n")

    def read_string(self, token: Word) -> str:
        body = token.text[1:-1].replace(INNER_BREAK, "\n")
        if self.rules.c_escapes:
            return literals.c_string(body, self._warn_of_escape(token))
        return body.replace("\\n", "\n").replace(FINAL_BACKSLASH, "\\")

    def _warn_of_escape(self, token: Word) -> Any:
        hint = self.hint("c_escapes", False)
        return lambda message, help: self.report.warning(token, message, hint or help)


def _guess_profile(text: str) -> str:
    """EWVM if one of its own instructions is used, as a mnemonic rather than as a label."""
    text = re.sub(r'(?m)^([^"\n]*+"[^"\n]*)\\"[ \t]*$', r'\1"', text)  # as EWVM reads "\"
    own = "|".join(op.mnemonic for op in EWVM_OPS)
    skipped = rf"""(?s:"{STRING_REST}")|(?://|\#).*|(?:jump|jz|pusha)\s+[\w']+"""
    for word in re.finditer(rf"""(?i){skipped}|({own})(?![\w']|\s*:)|[\w']+|(")""", text):
        if word[1]:
            return "ewvm"
        if word[2]:  # a string that never ends, unless it is EWVM's "\"
            return _guess_profile(text[word.end() :].replace('"', " "))
    return "classic"


LANGUAGE = Paris
