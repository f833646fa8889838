"""Finds damage to a file as a whole, where one message says more than one for every line."""

import re

from tassembler.source.diagnostics import ERROR, Report
from tassembler.source.text import Source
from tvm.base.encoding import decode_narrow, looks_binary
from tvm.bytecode.program import MAGIC

_CONFLICT_START = "<<<<<<<"
_NOT_PLAIN_TEXT = {
    "PK\x03\x04": "a Word document or a zip archive",
    "%PDF": "a PDF",
    "{\\rtf": "a rich-text document",
}


def is_text(report: Report) -> bool:
    text = report.source.text
    kind = next((kind for start, kind in _NOT_PLAIN_TEXT.items() if text.startswith(start)), "")
    if text.startswith(decode_narrow(MAGIC)):
        report.add(ERROR, (1, 0, 0), "this is a binary file of bytecode", "run it with tvm")
    elif kind or looks_binary(text):
        message = f"this is {kind or 'a binary file'}, not source text"
        help = "save the program as plain text"
        if not kind:
            help += "; if it is bytecode, run it with tvm"
        report.add(ERROR, (1, 0, 0), message, help)
    elif "\0" in text:
        before = text[: text.index("\0")]
        place = (before.count("\n") + 1, len(before) - before.rfind("\n") - 1, 1)
        help = "a file appended to with PowerShell's >> mixes encodings; save it again as UTF-8"
        report.add(ERROR, place, "the file turns binary here: this is a zero byte", help)
    return not report.failed


def pasted_trace(source: Source) -> Report | None:
    """One error in place of many, for what the AtomC laboratory's machine prints as it runs."""
    step = re.compile(r"\s*((?:0x)?[0-9a-fA-F]+/-?\d+)\s+[A-Z]{2}")
    sample = {n: step.match(line) for n, line in enumerate(source.lines[:500], 1) if line.strip()}
    steps = {number: found for number, found in sample.items() if found}
    if len(steps) * 3 <= len(sample):
        return None
    report, number = Report(source), min(steps)
    span = (number, steps[number].start(1), len(steps[number][1]))
    help = "it lists each step as it was taken; print the list of instructions itself, with labels"
    report.add(ERROR, span, "this is the trace of a run, not a program", help)
    return report


def repaired_lines(report: Report, pasted_number: str) -> list[str]:
    """The lines with the damage reported and blanked out, so that the rest can be checked."""
    lines = report.source.lines
    if _CONFLICT_START in report.source.text:
        lines = _without_conflicts(report, lines)
    if "\x1b[" in report.source.text:
        lines = _without_colours(report, lines)
    sample = [line for line in lines[:200] if line.strip()]
    digit_led = [line for line in sample if line.lstrip()[0].isdigit()]
    if sum(bool(re.match(pasted_number, line)) for line in digit_led) * 2 > len(sample):
        lines = _without_numbers(report, lines, re.compile(pasted_number))
    return lines


def _without_conflicts(report: Report, lines: list[str]) -> list[str]:
    kept = []
    in_conflict = skipping = False
    for number, line in enumerate(lines, 1):
        if line.startswith(_CONFLICT_START):
            help = "keep one side, and delete the <<<<<<<, ======= and >>>>>>> lines"
            report.add(ERROR, (number, 0, 7), "this is a merge conflict marker", help)
            in_conflict = True
        skipping = in_conflict and (skipping or line.startswith(("=======", "|||||||")))
        kept.append("" if skipping or line.startswith(_CONFLICT_START) else line)
        if line.startswith(">>>>>>>"):
            in_conflict = skipping = False
    return kept


def _without_colours(report: Report, lines: list[str]) -> list[str]:
    code = re.compile(r'^([^"\x1b]*)\x1b\[[0-9;]*m')  # inside a string, it is the program's own
    for number, line in enumerate(lines, 1):
        if match := code.match(line):
            span = (number, match.end(1), match.end() - match.end(1))
            help = "turn the compiler's colours off when its output goes to a file"
            report.add(ERROR, span, "this is a terminal's colour code", help)
            return [re.sub(r"\x1b\[[0-9;]*m", "", text) for text in lines]
    return lines


def _without_numbers(report: Report, lines: list[str], pattern: re.Pattern[str]) -> list[str]:
    kept = []
    reported = False
    for number, line in enumerate(lines, 1):
        match = pattern.match(line)
        if match and not reported:
            span = (number, len(line) - len(line.lstrip()), len(match[0].strip()))
            help = "remove them; they come from pasting a PDF or a listing"
            report.add(ERROR, span, "the lines start with line numbers", help)
            reported = True
        kept.append(" " * match.end() + line[match.end() :] if match else line)
    return kept
