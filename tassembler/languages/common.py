"""What one assembly language must tell the shared passes. The defaults are the usual rules."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

from tassembler.source import literals
from tassembler.source.diagnostics import ERROR, Report
from tassembler.source.literals import BadOperand, expected
from tassembler.source.text import Line, Word
from tvm.base.encoding import shorten
from tvm.bytecode.instructions import InstructionSet, Op, Operand
from tvm.bytecode.program import Program


class Label:
    __slots__ = ("address", "line", "name")

    def __init__(self, name: str, address: int, line: int) -> None:
        self.name = name
        self.address = address
        self.line = line


class Language:
    table: ClassVar[InstructionSet]
    lexer: ClassVar[Any]
    parser: ClassVar[Any]
    # The letters that the grammar tells apart from the rest: those of exponents and keywords.
    keyword_letters = "ep"
    # What a number pasted in front of a line looks like, where it cannot be a label.
    pasted_number = r"\s*\d+(?:[.:)]\s*|\s+|$)"
    # Advice for instructions that people expect and the machine lacks.
    wished_for: ClassVar[dict[str, str]] = {}

    def __init__(self, report: Report, profile: str | None) -> None:
        self.report = report
        self.profile = profile or ""
        self.profile_guessed = False
        self.has_warned_of_end = False  # that nothing stops the program
        self.labels: dict[str, Label] = {}  # by key; the first pass fills it
        self.ops: dict[str, list[Op]] = {}
        for op in self.table.ops:
            self.ops.setdefault(op.mnemonic.lower(), []).append(op)
        for alias, mnemonic in self.table.aliases.items():
            self.ops[alias.lower()] = self.ops[mnemonic.lower()]

    # Lines

    def split(self, lines: list[str]) -> list[Line]:
        return [Line(number, text) for number, text in enumerate(lines, 1) if text.strip()]

    def check_comment(self, token: Word) -> None:
        """Object to a comment, if the manual has none like it."""

    # Labels

    def label_name(self, token: Word) -> str:
        return token.text

    def label_key(self, name: str) -> str:
        """Two labels with one key are the same label."""
        return name

    def check_labels(self, first: Word, *, is_alone: bool) -> None:
        """Object to a line's labels, if the manual has none like them."""

    def redefined(self, token: Word, name: str, first_line: int) -> None:
        error = self.report.error(token, f"label {name} is already defined")
        error.note = f"it is first defined on line {first_line}"

    def undefined(self, token: Word, code_size: int) -> int:
        """The address for a target that is no label."""
        if not (token.text[0].isalpha() or token.text[0] == "_"):
            raise expected(
                "a label", token.text, "put a label on the target line, and name it here"
            )
        raise BadOperand(f"label {token.text} not defined", self.similar_label(token.text))

    def similar_label(self, name: str) -> Callable[[], str]:
        from tassembler.source.spelling import did_you_mean

        return lambda: did_you_mean(name, (label.name for label in self.labels.values()))

    # Instructions

    def ops_named(self, mnemonic: Word) -> list[Op]:
        return self.ops.get(mnemonic.text.lower(), [])

    def read_instruction(self, mnemonic: Word, operands: list[Word]) -> tuple[list[Op], list[Word]]:
        """The table rows that the instruction may be, and those of its tokens that are operands."""
        return self.ops_named(mnemonic), operands

    def read_integer(self, token: Word) -> int | None:
        return literals.decimal_integer(token.text)

    def read_real(self, token: Word) -> float | None:
        return literals.decimal_real(token.text)

    def integer(self, token: Word, kind: Operand) -> int:
        value = self.read_integer(token)
        if value is None:
            raise expected("an integer", token.text)
        if value > kind.high:
            raise BadOperand(f"{shorten(token.text)} is too large: the most is {kind.high}")
        if value < kind.low:
            raise BadOperand(f"{shorten(token.text)} is too small: the least is {kind.low}")
        return value

    def real(self, token: Word) -> float:
        value = self.read_real(token)
        if value is None:
            raise expected("a number", token.text)
        if abs(value) == float("inf"):
            raise BadOperand(f"{shorten(token.text)} is too large: reals end near 1.8e308")
        return value

    def string(self, token: Word) -> str:
        if token.text[0] != '"':
            raise expected("a string", token.text, f'write it in quotes: "{shorten(token.text)}"')
        return self.read_string(token)

    def is_ambiguous(self, string: Word) -> bool:
        """Whether the profile was guessed, and another would read the string otherwise."""
        return False

    def read_string(self, token: Word) -> str:
        return literals.c_string(token.text[1:-1], self.warner(token))

    def name(self, token: Word) -> str:
        if not token.text.isidentifier():
            raise expected("a variable's name", token.text)
        return token.text

    def warner(self, token: Word) -> Callable[[str, str], object]:
        return partial(self.report.warning, token)

    # The whole program

    def check_program(self, program: Program) -> None:
        """Rules about the program as a whole. It lacks any instruction that had an error."""
        if not program.code and not self.report.failed:
            self.report.add(ERROR, self.end_of_file(), "the file has no instructions")

    def end_of_file(self) -> tuple[int, int, int]:
        lines = self.report.source.lines
        return len(lines), len(lines[-1]), 0
