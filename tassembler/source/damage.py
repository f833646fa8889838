"""Finds problems that affect a whole source file, and reports each of them once.

A Word document, or code that was pasted with its line numbers, would otherwise get an error on
every line. None of those errors would name the real cause.

The place of an error is a span: its line (from 1), its column (from 0), and its length.
"""

import re

from tassembler.source.diagnostics import Report
from tassembler.source.text import Source
from tvm.base.encoding import decode_8_bit, looks_binary
from tvm.bytecode.program import MAGIC

_CONFLICT_START = "<<<<<<<"
# How a file of each kind begins, and what a message calls it.
_NOT_PLAIN_TEXT = {
    "PK\x03\x04": "a Word document or a zip archive",
    "%PDF": "a PDF",
    "{\\rtf": "a rich-text document",
}


def check_is_text(report: Report) -> bool:
    """Whether the source is plain text. If it is not, that is reported."""
    text = report.source.text
    kind = next((kind for start, kind in _NOT_PLAIN_TEXT.items() if text.startswith(start)), "")
    if text.startswith(decode_8_bit(MAGIC)):  # the first bytes of every bytecode file
        report.error((1, 0, 0), "this is a binary file of bytecode", "run it with tvm")
    elif kind or looks_binary(text):
        message = f"this is {kind or 'a binary file'}, not source text"
        help = "save the program as plain text"
        if not kind:
            help += "; if it is bytecode, run it with tvm"
        report.error((1, 0, 0), message, help)
    elif "\0" in text:
        before = text[: text.index("\0")]
        place = (before.count("\n") + 1, len(before) - before.rfind("\n") - 1, 1)
        help = "a file appended to with PowerShell's >> mixes encodings; save it again as UTF-8"
        report.error(place, "the file turns binary here: this is a zero byte", help)
    return not report.failed


def pasted_trace(source: Source) -> Report | None:
    """Check whether the source is a trace of a run. Return a report with one error, or None.

    The AtomC course's VM prints a line for each step that it takes, which looks much like assembly.
    """
    # A hexadecimal address, a slash and a number, and then the start of an instruction's name.
    step = re.compile(r"\s*((?:0x)?[0-9a-fA-F]+/-?\d+)\s+[A-Z]{2}")
    sample = {n: step.match(line) for n, line in enumerate(source.lines[:500], 1) if line.strip()}
    steps = {number: found for number, found in sample.items() if found}
    if len(steps) <= len(sample) / 3:
        return None
    report, number = Report(source), min(steps)
    span = (number, steps[number].start(1), len(steps[number][1]))
    help = "it lists each step as it was taken; print the list of instructions itself, with labels"
    report.error(span, "this is the trace of a run, not a program", help)
    return report


def repaired_lines(report: Report, line_number_pattern: str) -> list[str]:
    """The source's lines, with any damage reported and taken out, so that the rest can be checked.

    `line_number_pattern` is the language's pattern for a line number at the start of a line.
    """
    lines = report.source.lines
    if _CONFLICT_START in report.source.text:
        lines = _without_conflicts(report, lines)
    if "\x1b[" in report.source.text:
        lines = _without_colours(report, lines)
    if _are_mostly_numbered(lines[:200], line_number_pattern):
        lines = _without_numbers(report, lines, re.compile(line_number_pattern))
    return lines


def _are_mostly_numbered(lines: list[str], line_number_pattern: str) -> bool:
    sample = [line for line in lines if line.strip()]
    # Most sources have no line that starts with a digit, and then no pattern need be compiled.
    numbered = [x for x in sample if x.lstrip()[0].isdigit() and re.match(line_number_pattern, x)]
    return len(numbered) > len(sample) / 2


def _without_conflicts(report: Report, lines: list[str]) -> list[str]:
    """Keep the first side of each of git's merge conflicts."""
    kept = []
    in_conflict = skipping = False
    for number, line in enumerate(lines, 1):
        if line.startswith(_CONFLICT_START):
            help = "keep one side, and delete the <<<<<<<, ======= and >>>>>>> lines"
            report.error((number, 0, 7), "this is a merge conflict marker", help)
            in_conflict = True
        if in_conflict and line.startswith(("=======", "|||||||")):
            skipping = True
        kept.append("" if skipping or line.startswith(_CONFLICT_START) else line)
        if line.startswith(">>>>>>>"):
            in_conflict = skipping = False
    return kept


def _without_colours(report: Report, lines: list[str]) -> list[str]:
    """Remove a terminal's colour codes, and report the first one."""
    # A code after a quote is not an error: it may be in a string that the program prints.
    colour_code = re.compile(r'^([^"\x1b]*)\x1b\[[0-9;]*m')
    for number, line in enumerate(lines, 1):
        if match := colour_code.match(line):
            span = (number, match.end(1), match.end() - match.end(1))
            help = "turn the compiler's colours off when its output goes to a file"
            report.error(span, "this is a terminal's colour code", help)
            return [re.sub(r"\x1b\[[0-9;]*m", "", text) for text in lines]
    return lines


def _without_numbers(report: Report, lines: list[str], pattern: re.Pattern[str]) -> list[str]:
    """Replace line numbers with spaces, so that columns stay the same. Report the first one."""
    kept = []
    reported = False
    for number, line in enumerate(lines, 1):
        match = pattern.match(line)
        if match and not reported:
            span = (number, len(line) - len(line.lstrip()), len(match[0].strip()))
            help = "remove them; they come from pasting a PDF or a listing"
            report.error(span, "the lines start with line numbers", help)
            reported = True
        kept.append(" " * match.end() + line[match.end() :] if match else line)
    return kept
