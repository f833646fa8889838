"""The Paris language's own rules."""

import re
from typing import Any

from tassembler import literals
from tassembler.diagnostics import Report
from tassembler.generated.ParisLexer import ParisLexer
from tassembler.generated.ParisParser import ParisParser
from tassembler.language import Language
from tassembler.literals import BadOperand
from tassembler.source import INNER_BREAK, Line, Word
from tvm.instructions import INT32, Op, Operand, Role
from tvm.machines.paris.profiles import PROFILES, Profile, profile_that_allows
from tvm.machines.paris.table import EWVM_OPS, TABLE
from tvm.program import NOWHERE

_STRING_REST = r'(?:[^"\\]|\\.?)*+'
# Code up to a comment, or up to a string that does not end on the line.
_CODE = re.compile(rf'(?:[^"#/]|/(?!/)|"{_STRING_REST}")*+')
# EWVM ends a string at \" too. Until the string is read, this stands in for that backslash.
_FINAL_BACKSLASH = "\0"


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
        joined: list[Line] = []
        parts: list[str] = []
        in_string = False
        for number, text in enumerate(lines, 1):
            if not self.rules.c_escapes and not in_string:
                text = _mark_final_backslash(text)
            scanned = '"' + text if in_string else text
            end = _code_end(scanned)
            code = scanned[:end][in_string:]
            in_string = scanned[end : end + 1] == '"'
            # A comment in mid-instruction is dropped, or it would swallow the rest.
            if in_string or self._awaits_operand(code, parts, lines, number):
                parts.append(text if in_string else code)
            elif parts or text.strip():
                joined.append(Line(number - len(parts), INNER_BREAK.join([*parts, text])))
                parts = []
        if parts:
            joined.append(Line(len(lines) + 1 - len(parts), INNER_BREAK.join(parts)))
        return joined

    def _awaits_operand(self, code: str, parts: list[str], lines: list[str], number: int) -> bool:
        words = code.split()
        if not words:
            return bool(parts) and not code.endswith('"')
        ops = self.ops.get(words[-1].lower().rpartition(":")[2])
        if ops and len(words) > 1 and words[-2].lower() in ("jump", "jz", "pusha"):
            return False  # a label spelled like a mnemonic
        mid_check = words[-1].endswith(",") or (
            len(words) > 1 and words[-2].lower() == "check" and "," not in words[-1]
        )
        if not (mid_check or (ops and ops[0].operands)):
            return False
        following = next((line.strip() for line in lines[number : number + 20] if line.strip()), "")
        if ops and ops[0].operands[0].role == Role.TARGET:
            return (
                bool(re.match(r"[\w']++(?!\s*:)", following))
                and following.split()[0].lower() not in self.ops
            )
        return bool(re.match(r'[-+,."]|\d[\w\']*+(?!\s*:)', following))

    def check_comment(self, token: Word) -> None:
        if token.text[0] == "#":
            self.report.extension(token, "a comment after #")

    # Labels

    def label_name(self, token: Word) -> str:
        if token.text[0].isdigit():
            self.report.extension(token, "a label that starts with a digit")
        return token.text[:-1].split()[0]

    def label_key(self, name: str) -> str:
        return name.lower() if self.rules.labels_ignore_case else name

    def redefined(self, token: Word, name: str, first_line: int) -> None:
        warning = self.report.warning(token, f"label {name} is already defined; the last one wins")
        warning.note = f"it is also defined on line {first_line}"

    def undefined(self, token: Word, code_size: int) -> int:
        address = literals.decimal_integer(token.text)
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
                self.report.extension(mnemonic, f"EWVM's {ops[0].mnemonic}")
            if len(operands) == 2 and operands[1].index == operands[0].index + 1:
                self.report.extension(operands[1], "a second operand without a comma")
            if operands and operands[0].text[0] == "+":
                self.report.extension(operands[0], "a plus sign")
        return ops, operands

    def integer(self, token: Word, kind: Operand) -> int:
        return super().integer(token, INT32 if self.rules.integer_bits == 32 else kind)

    def read_string(self, token: Word) -> str:
        body = token.text[1:-1].replace(INNER_BREAK, "\n")
        if self.rules.c_escapes:
            return literals.c_string(body, self._warn_of_escape(token))
        return body.replace("\\n", "\n").replace(_FINAL_BACKSLASH, "\\")

    def _warn_of_escape(self, token: Word) -> Any:
        hint = self.hint("c_escapes", False)
        return lambda message, help: self.report.warning(token, message, hint or help)


def _code_end(text: str) -> int:
    match = _CODE.match(text)
    return match.end() if match else 0


def _mark_final_backslash(text: str) -> str:
    if '\\"' in text and text[_code_end(text) :].startswith('"'):
        return text.replace('\\"', _FINAL_BACKSLASH + '"')
    return text


def _guess_profile(text: str) -> str:
    """EWVM if one of its own instructions is used, as a mnemonic rather than as a label."""
    own = "|".join(op.mnemonic for op in EWVM_OPS)
    skipped = rf"""(?s:"{_STRING_REST}")|(?://|\#).*|(?:jump|jz|pusha)\s+[\w']+"""
    words = re.finditer(rf"(?i){skipped}|({own})(?![\w']|\s*:)|[\w']+", text)
    return "ewvm" if any(word[1] for word in words) else "classic"


LANGUAGE = Paris
