"""The whole journey from source text to a program: parse, resolve labels, generate code."""

from importlib import import_module

from tassembler.codegen import CodegenVisitor
from tassembler.labels import LabelVisitor
from tassembler.languages import detection
from tassembler.languages.common import Language
from tassembler.parsing import parse
from tassembler.settings import Settings
from tassembler.source import damage
from tassembler.source.diagnostics import ERROR, Diagnostic, Help, Report, Span
from tassembler.source.text import Line, Source, Word
from tvm import machines
from tvm.base.encoding import shorten
from tvm.base.errors import CommandError
from tvm.base.files import base_name
from tvm.bytecode.program import Program


def assemble_source(source: Source, settings: Settings) -> tuple[Program | None, Report]:
    """The program, or None if the report holds errors."""
    report = Report(source, strict=settings.strict, warnings=settings.warnings)
    if not damage.is_text(report):
        return None, report
    language = _language(source, settings, report)
    report.machine = language.table.machine
    program = _translate(language, analyse=settings.analyse)
    if report.failed:
        return None, damage.pasted_trace(source) or _wrong_machine(language) or report
    return program, report


def _translate(language: Language, *, analyse: bool) -> Program:
    report = language.report
    lines = language.split(damage.repaired_lines(report, language.pasted_number))
    parse(lines, language.lexer, language.parser, language.keyword_letters)

    first_pass = LabelVisitor(language)
    first_pass.visit_lines(lines)

    second_pass = CodegenVisitor(first_pass)
    second_pass.visit_lines(lines)

    program = Program(
        language.table,
        second_pass.pool,
        second_pass.code,
        lines=[line.locate(word.column)[0] for line, word in second_pass.origins],
        labels=[(label.name, label.address) for label in language.labels.values()],
        source_name=base_name(report.source.path),
        profile=language.profile,
        profile_guessed=language.profile_guessed,
        ambiguous=frozenset(second_pass.ambiguous),
    )
    program.marks = second_pass.marks
    language.check_program(program)
    if report.wants_warnings and analyse and not report.failed:
        _warn_of_failures(program, second_pass.origins, language)
    return program


def unreadable_lines(source: Source, settings: Settings) -> set[int]:
    """The numbers of the lines that are not code, in a text that mixes code with other lines.

    Each line is judged by itself. A jump is code even if its label is defined nowhere.
    """
    report = _ErrorLines(source)
    language = _language(source, settings, report)
    lines = language.split(source.lines)
    parse(lines, language.lexer, language.parser, language.keyword_letters)
    _AnyLabelVisitor(LabelVisitor(language)).visit_lines(lines)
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
    """A second pass that takes every label to be defined."""

    def address_of(self, token: Word) -> int:
        return 0


def _warn_of_failures(
    program: Program, origins: list[tuple[Line, Word]], language: Language
) -> None:
    from tassembler.checker import check

    report = language.report
    for address, failure in check(program).items():
        if failure.is_past_the_end and language.has_warned_of_end:
            continue
        report.line, word = origins[address]
        mnemonic = program.code[address][0].mnemonic
        message = failure.reason
        if not failure.is_past_the_end:
            message = f"{mnemonic} will fail: {message.removeprefix(mnemonic + ' ')}"
        warning = report.warning(word, message, failure.help)
        what, origin = failure.culprit
        if origin is not None:
            source = shorten(report.source.lines[program.lines[origin] - 1].strip())
            warning.note = f"the {what} comes from line {program.lines[origin]}: {source}"


def _language(source: Source, settings: Settings, report: Report) -> Language:
    choices = ", ".join(machines.NAMES)
    machine = settings.machine or detection.by_suffix(source.path) or detection.by_content(source)
    if machine is None:
        raise CommandError(
            f"cannot tell which machine {source.name} is for", f"name it with --machine: {choices}"
        )
    if machine not in machines.NAMES:
        raise CommandError(f"there is no machine {machine}; choose from {choices}")
    found: type[Language] = import_module(f"tassembler.languages.{machine}").LANGUAGE
    if settings.profile is not None and settings.profile not in found.table.profiles:
        raise CommandError(f"{detection.TITLES[machine]} has no profile {settings.profile}")
    return found(report, settings.profile)


def _wrong_machine(language: Language) -> Report | None:
    """One error in place of many, if the file was written for another machine."""
    source, machine = language.report.source, language.table.machine
    other = detection.by_content(source) if language.report.counts[ERROR] > 2 else None
    if other is None or other == machine:
        return None
    report = Report(source)
    titles = detection.TITLES
    message = f"this looks like a program for {titles[other]}, not {titles[machine]}"
    span = next(found.span for found in language.report.shown() if found.severity == ERROR)
    report.add(ERROR, span, message, f"assemble it with --machine {other}")
    return report
