"""Tells the lines of code from the other lines, in a text that has both.

The grader needs this for a student's compiler that prints banners around its code.
"""

from antlr4 import Token

from tassembler.assembler import language_of
from tassembler.codegen import CodegenVisitor
from tassembler.labels import LabelTable
from tassembler.parsing import parse
from tassembler.settings import Settings
from tassembler.source.diagnostics import ERROR, Diagnostic, Help, Report
from tassembler.source.text import Source, Span


def unreadable_lines(source: Source, settings: Settings) -> set[int]:
    """The numbers of the lines that are not code.

    Each line is judged by itself. A jump is code even if its label is defined nowhere.
    """
    report = _ErrorLines(source)
    language = language_of(source, settings, report)
    lines = language.split(source.lines)
    parse(lines, language.lexer, language.parser)
    _AnyLabelVisitor(language, LabelTable()).visit_lines(lines)
    return report.numbers


class _ErrorLines(Report):
    """A report that keeps only the numbers of the lines that have errors."""

    def __init__(self, source: Source) -> None:
        super().__init__(source, warnings=False)
        self.numbers: set[int] = set()

    def add(self, severity: str, span: Span, message: str, help: Help = "") -> Diagnostic:
        if severity == ERROR:
            self.numbers.add(span[0])
        return Diagnostic(severity, span, message, help)


class _AnyLabelVisitor(CodegenVisitor):
    """A codegen visitor that takes every label to be defined."""

    def address_of(self, token: Token) -> int:
        return 0
