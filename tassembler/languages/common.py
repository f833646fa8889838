"""`Language`, the base class of the four assembly languages. It has the default rules.

The visitors know how to assemble. A `Language` knows the details: its parser, its instruction
table, and how it writes numbers, strings and labels. Its methods are given a token, and the line
that the token is on, so that they can report a problem at the right place.

Each language is a subclass, such as `Tasm` in t.py. A language's "manual" is the description that
its course gives to students. We accept a little more than the manuals do, unless --strict is given.
"""

from collections.abc import Callable, Container
from functools import partial
from typing import Any, ClassVar

from antlr4 import Token

from tassembler.source import literals
from tassembler.source.diagnostics import Help, Report
from tassembler.source.literals import BadOperand, Warn, expected
from tassembler.source.text import Line, Span
from tvm.base.encoding import shorten
from tvm.bytecode.instructions import InstructionSet, Op, Operand
from tvm.bytecode.program import Program


class Language:
    """The rules of one assembly language, for one source file."""

    table: ClassVar[InstructionSet]
    lexer: ClassVar[Any]  # the two classes that ANTLR generated from the grammar
    parser: ClassVar[Any]
    # What a line number looks like, when it was pasted along with the code.
    line_number_pattern = r"\s*\d+(?:[.:)]\s*|\s+|$)"
    # Help for the mnemonics that people expect, and that the machine does not have.
    missing_instructions: ClassVar[dict[str, str]] = {}

    def __init__(self, report: Report, profile: str | None) -> None:
        self.report = report
        self.profile = profile or ""  # the dialect; only Paris has any
        self.profile_guessed = False
        # True once the language has warned that no instruction stops the program. The checker then
        # does not also warn that the program runs past its end.
        self.has_warned_of_end = False
        self.ops: dict[str, list[Op]] = {}  # the table's rows, by their mnemonic in lower case
        for op in self.table.ops:
            self.ops.setdefault(op.mnemonic.lower(), []).append(op)
        for alias, mnemonic in self.table.aliases.items():
            self.ops[alias.lower()] = self.ops[mnemonic.lower()]

    # Lines

    def split(self, lines: list[str]) -> list[Line]:
        """The lines to parse. Blank ones are left out."""
        return [Line(number, text) for number, text in enumerate(lines, 1) if text.strip()]

    def check_comment(self, line: Line, comment: Token) -> None:
        """Report a comment, if the language's manual does not allow it."""

    # Labels

    def label_name(self, line: Line, token: Token) -> str:
        """The name of the label that a token defines."""
        return token.text

    def label_key(self, name: str) -> str:
        """The form in which labels are compared. Two labels with the same key are one label."""
        return name

    def check_labels_alone(self, line: Line, first_label: Token) -> None:
        """Report labels on a line with no instruction, if the manual does not allow that."""

    def report_redefined(self, span: Span, name: str, first_line: int) -> None:
        """Report a label that is defined for the second time.

        A semantic error is one in a line whose syntax is right. --course counts those separately.
        """
        error = self.report.semantic_error(span, f"label {name} is already defined")
        error.note = f"it is first defined on line {first_line}"

    def undefined_label(self, line: Line, token: Token, labels: list[str], code_size: int) -> int:
        """Deal with a jump whose operand is none of the `labels`. Return the address to use.

        `code_size` is for a language that lets a jump name an address by its number.
        """
        if not (token.text[0].isalpha() or token.text[0] == "_"):
            help = "put a label on the target line, and name it here"
            raise expected("a label", token.text, help)
        return self.report_undefined(line, token, similar_label(token.text, labels))

    def report_undefined(self, line: Line, token: Token, help: Help) -> int:
        """Report a label that is not defined. Any address will do after that."""
        self.report.semantic_error(line.span(token), f"label {token.text} not defined", help)
        return 0

    # Instructions

    def read_instruction(
        self, line: Line, mnemonic: Token, tokens: list[Token], label_keys: Container[str]
    ) -> tuple[list[Op], list[Token]]:
        """The table's rows for a mnemonic, and which of the tokens after it are its operands.

        `label_keys` is for a language that must tell a label from the next mnemonic on the line.
        """
        return self.ops_named(mnemonic), tokens

    def ops_named(self, mnemonic: Token) -> list[Op]:
        """The table's rows for a mnemonic. There are none if it is unknown."""
        return self.ops.get(mnemonic.text.lower(), [])

    # Operands. Each of these four reads an operand and checks it. It gives the value, or raises
    # `BadOperand`. `expected(...)` makes such an exception.

    def integer(self, line: Line, token: Token, kind: Operand) -> int:
        """An integer, within the range of its kind of operand."""
        value = self.read_integer(line, token)
        if value is None:
            raise expected("an integer", token.text)
        if value > kind.high:
            raise BadOperand(f"{shorten(token.text)} is too large: the most is {kind.high}")
        if value < kind.low:
            raise BadOperand(f"{shorten(token.text)} is too small: the least is {kind.low}")
        return value

    def real(self, line: Line, token: Token) -> float:
        """A real that is not infinite."""
        value = self.read_real(line, token)
        if value is None:
            raise expected("a number", token.text)
        if abs(value) == float("inf"):
            raise BadOperand(f"{shorten(token.text)} is too large: reals end near 1.8e308")
        return value

    def string(self, line: Line, token: Token) -> str:
        """A string, without its quotes."""
        if token.text[0] != '"':
            raise expected("a string", token.text, f'write it in quotes: "{shorten(token.text)}"')
        return self.read_string(line, token)

    def name(self, token: Token) -> str:
        """The name of a variable."""
        if not token.text.isidentifier():
            raise expected("a variable's name", token.text)
        return token.text

    # How literals are written. These only turn text into a value, for the four methods above.
    # The readers of numbers give None for a token that is no such number.

    def read_integer(self, line: Line, token: Token) -> int | None:
        """By default, an integer is decimal."""
        return literals.decimal_integer(token.text)

    def read_real(self, line: Line, token: Token) -> float | None:
        """By default, a real is decimal."""
        return literals.decimal_real(token.text)

    def read_string(self, line: Line, token: Token) -> str:
        """By default, a string has C's escapes."""
        return literals.c_string(token.text[1:-1], self.warn_at(line, token))

    def is_ambiguous(self, string: Token) -> bool:
        """Whether the dialect was only guessed, and another would read this string differently."""
        return False

    def warn_at(self, line: Line, token: Token) -> Warn:
        """A function that gives a warning about this token."""
        return lambda message, help: self.report.warning(line.span(token), message, help)

    # The whole program

    def check_program(self, program: Program) -> None:
        """Check the rules about the program as a whole.

        This is called even after errors, so some of the source's instructions may be missing.
        """
        if not program.code and not self.report.failed:
            self.report.error(self.end_of_file(), "the file has no instructions")

    def end_of_file(self) -> Span:
        """The place for a message about the program as a whole."""
        lines = self.report.source.lines
        return len(lines), len(lines[-1]), 0  # the line, the column and the length


def similar_label(name: str, labels: list[str]) -> Callable[[], str]:
    """Return a function that makes the help text, naming the label that was probably meant.

    The report calls the function only if it shows the error.
    """
    from tassembler.source.spelling import did_you_mean

    return partial(did_you_mean, name, labels)
