"""The rules in which the MVD's language differs from the usual ones of `common.py`.

    L1  NULL                a label needs no colon, and may be a plain number
        LDC 5  push five    any text after the operands is a comment

A grammar cannot tell such a label from a mnemonic. So before parsing, `split` looks at the
instruction table, and puts a colon after each label.
"""

import re
from collections.abc import Container
from typing import ClassVar

from antlr4 import Token

from tassembler.generated.MvdLexer import MvdLexer
from tassembler.generated.MvdParser import MvdParser
from tassembler.languages.common import Language, similar_label
from tassembler.source import literals
from tassembler.source.diagnostics import Report
from tassembler.source.text import Line
from tvm.bytecode.instructions import Op, Role
from tvm.bytecode.program import Program
from tvm.machines.mvd.table import TABLE

_FIRST_TWO_WORDS = re.compile(
    r"[\s,]*+(?P<first>[^\s,:;#/]++)(?P<colon>\s*:)?[\s,]*+(?P<second>[^\s,:;#/]*)"
)
_JUMP_TARGET = re.compile(r"(?i)(?:jmpf?|call)(?:[^\S\n]|,)++([^\s,:;#/]+)")
_NUMBER_BEFORE_A_LABEL = r"(?im)^[ \t]*\d+[.:)]?[ \t]+(?!null)\w+[ \t]+null\b"
_MATCHES_NOTHING = "(?!)"
_LABEL_COLUMN_WIDTHS = (4, 8)


class Mvd(Language):
    """The assembly language of the MVD."""

    table = TABLE
    lexer = MvdLexer
    parser = MvdParser
    missing_instructions: ClassVar[dict[str, str]] = {
        "cmeo": "that is the manual's misprint of CMEQ"
    }

    def __init__(self, report: Report, profile: str | None) -> None:
        super().__init__(report, profile)
        # A number before a mnemonic is a label. Only one before a label can be a line number.
        if not re.search(_NUMBER_BEFORE_A_LABEL, report.source.text):
            self.line_number_pattern = _MATCHES_NOTHING

    # Labels

    def split(self, lines: list[str]) -> list[Line]:
        texts = set(lines)
        targets = set(_JUMP_TARGET.findall("\n".join(texts)))
        with_colon = {text: self._with_colon(text, targets) for text in texts}
        return super().split([with_colon[text] for text in lines])

    def _with_colon(self, text: str, targets: set[str]) -> str:
        """A line with a colon after its label, if it has one. Jumps name the `targets`."""
        words = _FIRST_TWO_WORDS.match(text)
        if not words or words["colon"]:
            return text
        end = words.end("first")
        has_no_mnemonic = not any(words[x].lower() in self.ops for x in ("first", "second"))
        if has_no_mnemonic and (width := self._width_of_joined_label(text[:end])):
            return f"{text[:width]}:{text[width:]}"
        if not self._is_label(words["first"], words["second"], targets):
            return text
        # The colon takes the place of a separator, so that the columns stay as they were.
        rest = text[end + 1 :] if text[end : end + 1] in " \t," else text[end:]
        return f"{text[:end]}:{rest}"

    def _is_label(self, word: str, next_word: str, targets: set[str]) -> bool:
        is_before_a_mnemonic = next_word.lower() in self.ops
        if word.lower() in self.ops:  # a label may be spelled like a mnemonic
            return is_before_a_mnemonic and word in targets
        is_numbered = word.lower().removeprefix("l").isdecimal()
        return is_before_a_mnemonic or is_numbered or word in targets

    def _width_of_joined_label(self, start: str) -> int:
        """In fixed columns, a wide label touches its mnemonic, as in `L100NULL`. It is 0 if not."""
        for width in _LABEL_COLUMN_WIDTHS:
            if start[width:].lower() in self.ops:
                return width
        return 0

    def undefined_label(self, line: Line, token: Token, labels: list[str], code_size: int) -> int:
        if token.text.isdecimal():
            return self.report_undefined(line, token, "a number here is a label, not a line number")
        return self.report_undefined(line, token, similar_label(token.text, labels))

    # Operands and comments

    def check_comment(self, line: Line, comment: Token) -> None:
        self.report.nonstandard(line.span(comment), "a comment")

    def read_instruction(
        self, line: Line, mnemonic: Token, tokens: list[Token], label_keys: Container[str]
    ) -> tuple[list[Op], list[Token]]:
        ops = self.ops_named(mnemonic)
        if not ops:
            return ops, tokens
        # Take the fewest operands that it can have, and then any further ones that are integers.
        counts = [len(op.operands) for op in ops]
        count = min(counts)
        while count < min(max(counts), len(tokens)) and _is_integer(tokens[count]):
            count += 1
        if len(tokens) > count:
            self._check_text_after_operands(line, ops[0], tokens[count])
        return ops, tokens[:count]

    def _check_text_after_operands(self, line: Line, op: Op, word: Token) -> None:
        """Warn if the text looks like code. Then it is more likely a slip than a comment."""
        span = line.span(word)
        self.report.nonstandard(span, "text after the operands")
        if self.report.strict:
            return
        message = f"{word.text} is read as a comment"
        is_jump = any(kind.role == Role.TARGET for kind in op.operands)
        if word.text.isupper() and word.text.lower() in self.ops:
            self.report.warning(span, message, "one instruction goes on a line")
        elif _is_integer(word) and not is_jump:
            self.report.warning(span, message, f"write {op.usage}")

    # The whole program

    def check_program(self, program: Program) -> None:
        super().check_program(program)
        if not self.report.failed and not any(op.name == "HLT" for op, _ in program.code):
            self.report.warning(self.end_of_file(), "the program has no HLT instruction")
            self.has_warned_of_end = True


def _is_integer(token: Token) -> bool:
    return literals.decimal_integer(token.text) is not None


LANGUAGE = Mvd
