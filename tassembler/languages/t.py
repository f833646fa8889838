"""Tasm's own rules."""

import re
from typing import ClassVar

from tassembler.generated.TasmLexer import TasmLexer
from tassembler.generated.TasmParser import TasmParser
from tassembler.languages.common import Language
from tassembler.source import literals
from tassembler.source.diagnostics import ERROR
from tassembler.source.literals import BadOperand
from tassembler.source.text import Word
from tvm.base.encoding import shorten
from tvm.bytecode.instructions import Op, Operand, Role
from tvm.bytecode.program import Program
from tvm.machines.t.table import TABLE


class Tasm(Language):
    table = TABLE
    lexer = TasmLexer
    parser = TasmParser
    wished_for: ClassVar[dict[str, str]] = {
        **{f"{t}gt": f"for a > b, push b, then a, and use {t}lt" for t in "id"},
        **{f"{t}geq": f"for a >= b, push b, then a, and use {t}leq" for t in "id"},
        "bconst": "use tconst or fconst",
        "print": "use iprint, dprint, sprint or bprint, by the type of the value",
    }

    def check_comment(self, token: Word) -> None:
        self.report.extension(token, "a comment")

    def check_labels(self, first: Word, *, is_alone: bool) -> None:
        if is_alone:
            self.report.extension(first, "a label alone on its line", warn=True)

    def ops_named(self, mnemonic: Word) -> list[Op]:
        ops = super().ops_named(mnemonic)
        if ops and not mnemonic.text.islower():
            self.report.extension(mnemonic, "a mnemonic in upper case", warn=True)
        return ops

    def read_integer(self, token: Word) -> int | None:
        return literals.c_integer(token.text, self.warner(token))

    def read_real(self, token: Word) -> float | None:
        return literals.c_real(token.text, self.warner(token))

    def integer(self, token: Word, kind: Operand) -> int:
        if kind.role != Role.LOCAL:
            self._refuse_sign(token.text, "iconst", "iuminus")
        return super().integer(token, kind)

    def real(self, token: Word) -> float:
        self._refuse_sign(token.text, "dconst", "duminus")
        return super().real(token)

    def _refuse_sign(self, text: str, constant: str, negation: str) -> None:
        if text[0] in "+-":
            negatable = text[0] == "-" and constant in self.report.line.text.lower()
            help = f"write {constant} {shorten(text[1:])}, then {negation}" if negatable else ""
            raise BadOperand(f"this operand is unsigned: it cannot start with {text[0]}", help)

    def check_program(self, program: Program) -> None:
        if any(op.name == "halt" for op, _ in program.code):
            return
        # A halt on a faulty line has been reported already.
        faulty = (self.report.source.lines[found.span[0] - 1] for found in self.report.shown())
        if not any(re.match(r'(?i)[^"#;/]*\b(halt|hlt|hatl)\b(?!\s*:)', f) for f in faulty):
            self.report.add(ERROR, self.end_of_file(), "Source file must have a 'halt' instruction")


LANGUAGE = Tasm
