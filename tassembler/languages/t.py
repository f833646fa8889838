"""The Tasm language: the rules that differ from the defaults in `common.py`.

Its numbers are written as in C. They have no sign, except for the offset of `lload` and `lstore`.
A program must have a `halt`. We also accept comments, upper case and a label alone on its line,
which the Tasm course's manual does not have. `report.nonstandard` is told of each of those, and
makes it an error with --strict.
"""

import re
from collections.abc import Container
from typing import ClassVar

from antlr4 import Token

from tassembler.generated.TasmLexer import TasmLexer
from tassembler.generated.TasmParser import TasmParser
from tassembler.languages.common import Language
from tassembler.source import literals
from tassembler.source.literals import BadOperand
from tassembler.source.text import Line
from tvm.base.encoding import shorten
from tvm.bytecode.instructions import Op, Operand, Role
from tvm.bytecode.program import Program
from tvm.machines.t.table import TABLE

# `halt` or a misspelling of it, outside any string or comment, and not as a label's definition.
_MEANT_AS_HALT = r'(?i)[^"#;/]*\b(halt|hlt|hatl)\b(?!\s*:)'


class Tasm(Language):
    """The assembly language of the T machine."""

    table = TABLE
    lexer = TasmLexer
    parser = TasmParser
    missing_instructions: ClassVar[dict[str, str]] = {
        "igt": "for a > b, push b, then a, and use ilt",
        "dgt": "for a > b, push b, then a, and use dlt",
        "igeq": "for a >= b, push b, then a, and use ileq",
        "dgeq": "for a >= b, push b, then a, and use dleq",
        "bconst": "use tconst or fconst",
        "print": "use iprint, dprint, sprint or bprint, by the type of the value",
    }

    # What we accept beyond the manual

    def check_comment(self, line: Line, comment: Token) -> None:
        self.report.nonstandard(line.span(comment), "a comment")

    def check_labels_alone(self, line: Line, first_label: Token) -> None:
        self.report.nonstandard(line.span(first_label), "a label alone on its line", warn=True)

    def read_instruction(
        self, line: Line, mnemonic: Token, tokens: list[Token], label_keys: Container[str]
    ) -> tuple[list[Op], list[Token]]:
        ops = self.ops_named(mnemonic)
        if ops and not mnemonic.text.islower():
            self.report.nonstandard(line.span(mnemonic), "a mnemonic in upper case", warn=True)
        return ops, tokens

    # Numbers

    def read_integer(self, line: Line, token: Token) -> int | None:
        return literals.c_integer(token.text, self.warn_at(line, token))

    def read_real(self, line: Line, token: Token) -> float | None:
        return literals.c_real(token.text, self.warn_at(line, token))

    def integer(self, line: Line, token: Token, kind: Operand) -> int:
        if kind.role != Role.LOCAL:  # an argument of a function has a negative offset
            _refuse_sign(line, token.text, "iconst", "iuminus")
        return super().integer(line, token, kind)

    def real(self, line: Line, token: Token) -> float:
        _refuse_sign(line, token.text, "dconst", "duminus")
        return super().real(line, token)

    # The whole program

    def check_program(self, program: Program) -> None:
        has_halt = any(op.mnemonic == "halt" for op, _ in program.code)
        if not has_halt and not self._has_halt_on_a_wrong_line():
            message = "Source file must have a 'halt' instruction"
            self.report.semantic_error(self.end_of_file(), message)

    def _has_halt_on_a_wrong_line(self) -> bool:
        """Whether a line that has an error was meant to be a `halt`.

        Such a line makes no code. A second error, that `halt` is missing, would mislead.
        """
        lines = self.report.source.lines
        wrong_lines = (lines[error.span[0] - 1] for error in self.report.errors())
        return any(re.match(_MEANT_AS_HALT, line) for line in wrong_lines)


def _refuse_sign(line: Line, number: str, push_mnemonic: str, negate_mnemonic: str) -> None:
    """Raise an error if a number has a sign. The help shows how to push a negative number."""
    if number[0] not in "+-":
        return
    help = ""
    if number[0] == "-" and push_mnemonic in line.text.lower():
        help = f"write {push_mnemonic} {shorten(number[1:])}, then {negate_mnemonic}"
    raise BadOperand(f"this operand is unsigned: it cannot start with {number[0]}", help)


LANGUAGE = Tasm  # assembler.py finds the class by this name
