"""Turns source text into a program, in three steps.

1. The parser gives each line its parse tree.
2. The label visitor walks the trees, and finds the address of each label.
3. The codegen visitor walks them again, and makes the instructions and the constant pool.

Two passes are needed because a jump may name a label that comes later in the file. No step stops at
an error. Each adds its errors to one `Report`, so that the user sees them all in one run.

If there is no error, the checker (checker/) then looks for instructions that will fail when the
program runs. It only gives warnings, and an assembler of your own does not need it.
"""

from importlib import import_module

from tassembler.codegen import CodegenVisitor
from tassembler.labels import LabelVisitor
from tassembler.languages import detection
from tassembler.languages.common import Language
from tassembler.parsing import parse
from tassembler.settings import Settings
from tassembler.source import damage
from tassembler.source.diagnostics import ERROR, Report
from tassembler.source.text import Source, Span
from tvm import machines
from tvm.base.encoding import shorten
from tvm.base.errors import CommandError
from tvm.base.files import base_name
from tvm.bytecode.program import Program


def assemble_source(source: Source, settings: Settings) -> tuple[Program | None, Report]:
    """Assemble one source. The program is None if the report has any error."""
    report = Report(source, strict=settings.strict, warnings=settings.warnings)
    if not damage.check_is_text(report):
        return None, report
    language = language_of(source, settings, report)

    # Text that is not part of the program, such as line numbers pasted from a PDF, is reported and
    # removed first.
    lines = language.split(damage.repaired_lines(report, language.line_number_pattern))
    parse(lines, language.lexer, language.parser)

    label_visitor = LabelVisitor(language)
    label_visitor.visit_lines(lines)

    codegen_visitor = CodegenVisitor(language, label_visitor.table)
    codegen_visitor.visit_lines(lines)

    program = _program(language, label_visitor, codegen_visitor)
    language.check_program(program)
    if report.failed:
        # The whole file may be of the wrong kind: a VM's trace that was pasted by mistake, or a
        # program for another machine. One error that says so then replaces all the others.
        shorter_report = damage.pasted_trace(source) or _written_for_another_machine(report)
        return None, shorter_report or report
    if settings.warnings and settings.analyse:
        _warn_of_failures(program, codegen_visitor.spans, language)
    if settings.warnings and settings.lint:
        _warn_of_imbalance(program, codegen_visitor.spans, report)
    return program, report


def language_of(source: Source, settings: Settings, report: Report) -> Language:
    """The source's language. The settings may name it; otherwise its suffix or its text tells."""
    choices = ", ".join(machines.NAMES)
    machine = settings.machine or detection.by_suffix(source.path) or detection.by_content(source)
    if machine is None:
        message = f"cannot tell which machine {source.name} is for"
        raise CommandError(message, f"name it with --machine: {choices}")
    if machine not in machines.NAMES:
        raise CommandError(f"there is no machine {machine}; choose from {choices}")
    # Only this language's parser is imported, because each one takes time to load.
    language: type[Language] = import_module(f"tassembler.languages.{machine}").LANGUAGE
    if settings.profile is not None and settings.profile not in language.table.profiles:
        raise CommandError(f"{detection.TITLES[machine]} has no profile {settings.profile}")
    report.machine = machine
    return language(report, settings.profile)


def _program(language: Language, labels: LabelVisitor, codegen: CodegenVisitor) -> Program:
    """Put together what the two visitors have made."""
    program = Program(
        language.table,
        codegen.pool,
        codegen.code,
        lines=[line_number for line_number, _, _ in codegen.spans],
        labels=[(label.name, label.address) for label in labels.table.labels.values()],
        source_name=base_name(language.report.source.path),
        profile=language.profile,
        profile_guessed=language.profile_guessed,
        ambiguous=frozenset(codegen.ambiguous),
    )
    program.marks = codegen.source_marks
    return program


def _warn_of_failures(program: Program, spans: list[Span], language: Language) -> None:
    """Ask the checker which instructions are certain to fail, and warn of each one."""
    from tassembler.checker import check

    report = language.report
    for address, failure in check(program).items():
        if failure.is_past_the_end and language.has_warned_of_end:
            continue
        message = failure.reason
        if not failure.is_past_the_end:
            mnemonic = program.code[address][0].mnemonic
            message = f"{mnemonic} will fail: {message.removeprefix(mnemonic + ' ')}"
        warning = report.warning(spans[address], message, failure.help)
        # The checker may know which value causes the failure, and which instruction made it.
        wrong_value, origin_address = failure.wrong_value
        if origin_address is not None:
            number = program.lines[origin_address]
            text = shorten(report.source.lines[number - 1].strip())
            warning.note = f"the {wrong_value} comes from line {number}: {text}"


def _warn_of_imbalance(program: Program, spans: list[Span], report: Report) -> None:
    """Ask the checker where values are left on the stack or too many are popped, and warn."""
    from tassembler.checker import lint
    from tassembler.checker.balance.wording import describe

    for finding in lint(program):
        wording = describe(finding, program)
        warning = report.warning(spans[finding.address], wording.message, wording.help)
        warning.note = wording.note


def _written_for_another_machine(report: Report) -> Report | None:
    """If the file seems to be in another language, return a report with only that error."""
    if report.counts[ERROR] <= 2:
        return None
    other = detection.by_content(report.source)
    if other is None or other == report.machine:
        return None
    titles = detection.TITLES
    message = f"this looks like a program for {titles[other]}, not {titles[report.machine]}"
    short_report = Report(report.source)
    short_report.error(report.errors()[0].span, message, f"assemble it with --machine {other}")
    return short_report
