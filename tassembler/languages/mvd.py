"""The MVD language's own rules."""

import re
from typing import ClassVar

from tassembler.generated.MvdLexer import MvdLexer
from tassembler.generated.MvdParser import MvdParser
from tassembler.languages.common import Language
from tassembler.source import literals
from tassembler.source.diagnostics import WARNING, Report
from tassembler.source.literals import BadOperand
from tassembler.source.text import Line, Word
from tvm.bytecode.instructions import Op, Role
from tvm.bytecode.program import Program
from tvm.machines.mvd.table import TABLE

_FIRST_FIELDS = re.compile(r"[\s,]*+([^\s,:;#/]++)(\s*:)?[\s,]*+([^\s,:;#/]*)")
_TARGET = re.compile(r"(?i)(?:jmpf?|call)(?:[^\S\n]|,)++([^\s,:;#/]+)")
_LABEL_COLUMN_WIDTHS = (4, 8)


class Mvd(Language):
    table = TABLE
    lexer = MvdLexer
    parser = MvdParser
    wished_for: ClassVar[dict[str, str]] = {"cmeo": "that is the manual's misprint of CMEQ"}

    def __init__(self, report: Report, profile: str | None) -> None:
        super().__init__(report, profile)
        # A number before a mnemonic is a label. Only a number before a label shows them pasted.
        if not re.search(r"(?im)^[ \t]*\d+[.:)]?[ \t]+(?!null)\w+[ \t]+null\b", report.source.text):
            self.pasted_number = "(?!)"

    def split(self, lines: list[str]) -> list[Line]:
        distinct = set(lines)
        targets = set(_TARGET.findall("\n".join(distinct)))
        marked = {text: self._with_colon(text, targets) for text in distinct}
        return super().split([marked[text] for text in lines])

    def _with_colon(self, text: str, targets: set[str]) -> str:
        """The line with a colon after its label, if it has a label."""
        match = _FIRST_FIELDS.match(text)
        if not match or match[2]:
            return text
        first, second, end = match[1].lower(), match[3].lower(), match.end(1)
        # In doubt, a word is a label if some jump names it.
        if first in self.ops:
            is_label = second in self.ops and match[1] in targets
        elif second not in self.ops and (width := self._touching_width(text[:end])):
            return f"{text[:width]}:{text[width:]}"
        else:
            is_numbered = first.removeprefix("l").isdecimal()
            is_label = second in self.ops or is_numbered or match[1] in targets
        # The colon takes a separator's place, so that columns stay as they were.
        rest = text[end + 1 :] if text[end : end + 1] in " \t," else text[end:]
        return f"{text[:end]}:{rest}" if is_label else text

    def _touching_width(self, start: str) -> int:
        """In fixed columns, a label as wide as its column runs into the mnemonic."""
        return next(
            (width for width in _LABEL_COLUMN_WIDTHS if start[width:].lower() in self.ops), 0
        )

    def check_comment(self, token: Word) -> None:
        self.report.extension(token, "a comment")

    def read_instruction(self, mnemonic: Word, operands: list[Word]) -> tuple[list[Op], list[Word]]:
        ops = self.ops_named(mnemonic)
        if not ops:
            return ops, operands
        counts = [len(op.operands) for op in ops]
        count = min(counts)
        while count < min(max(counts), len(operands)) and _is_integer(operands[count]):
            count += 1
        if len(operands) > count:
            self._check_unmarked_text(ops[0], operands[count])
        return ops, operands[:count]

    def _check_unmarked_text(self, op: Op, word: Word) -> None:
        self.report.extension(word, "text after the operands")
        # Text that looks like code is more likely a slip than a remark.
        is_mnemonic = word.text.isupper() and word.text.lower() in self.ops
        takes_target = any(kind.role == Role.TARGET for kind in op.operands)
        if (is_mnemonic or (_is_integer(word) and not takes_target)) and not self.report.strict:
            help = "one instruction goes on a line" if is_mnemonic else f"write {op.usage}"
            self.report.warning(word, f"{word.text} is read as a comment", help)

    def undefined(self, token: Word, code_size: int) -> int:
        help = "a number here is a label, not a line number" if token.text.isdecimal() else ""
        raise BadOperand(f"label {token.text} not defined", help or self.similar_label(token.text))

    def check_program(self, program: Program) -> None:
        super().check_program(program)
        if not self.report.failed and not any(op.name == "HLT" for op, _ in program.code):
            self.report.add(WARNING, self.end_of_file(), "the program has no HLT instruction")
            self.has_warned_of_end = True


def _is_integer(token: Word) -> bool:
    return literals.decimal_integer(token.text) is not None


LANGUAGE = Mvd
