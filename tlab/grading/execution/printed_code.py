"""Tells code from other text, in what a compiler printed or wrote.

There are two questions, and the assembler answers both. Is this text meant as code? Then even a
misspelt instruction counts. Exactly which of its lines are code? Then only a line that the
assembler can read counts.
"""

import re
from dataclasses import replace

from tassembler.languages import detection
from tassembler.mixed_text import unreadable_lines
from tassembler.source.text import Source
from tlab.grading.execution.our_tools import program_of, settings_for
from tlab.grading.execution.records import Code
from tvm import machines
from tvm.base.encoding import decode, looks_binary
from tvm.cli.running import is_bytecode

_SMALL_BYTES = 20_000
_MAX_BYTES_READ = 1_000_000


def assembles(code: Code) -> bool:
    """Whether the code is a program with at least one instruction."""
    # Parsing a long log, such as a parser generator's, would take seconds.
    is_cheap = len(code.data) < _SMALL_BYTES or is_bytecode("", code.data)
    if not code.data.strip() or not (is_cheap or is_mostly_code(code, share=0.05)):
        return False
    program = program_of(code)
    return bool(program and program.code)


def is_mostly_code(code: Code, share: float = 0.5) -> bool:
    """Whether more than this share of the text's first lines look like instructions."""
    text = decode(code.data[:_SMALL_BYTES])
    lines = _without_blanks(text)
    count = max(_instruction_counts(code, lines).values())
    return not looks_binary(text) and count > share * len(lines)


def has_instructions(code: Code) -> bool:
    """Whether a text has instructions in it. One line of a longer message is not enough."""
    lines = _without_blanks(decode(code.data[:_MAX_BYTES_READ]))
    enough = 2 if len(lines) > 1 else 1
    return max(_instruction_counts(code, lines).values()) >= enough


def with_likeliest_machine(code: Code) -> Code:
    """The same code, marked as being for the machine that knows most of its lines."""
    counts = _instruction_counts(code, _without_blanks(decode(code.data[:_MAX_BYTES_READ])))
    machine = max(counts, key=lambda name: counts[name])
    return replace(code, dialect=replace(code.dialect, machine=machine))


def classified_lines(code: Code) -> list[tuple[str, bool]]:
    """Each line of a text that is not blank, and whether the assembler takes it for code."""
    head = Source(code.name, code.data[:_MAX_BYTES_READ])
    unreadable = unreadable_lines(head, settings_for(with_likeliest_machine(code), head))
    return [
        (line, number <= len(head.lines) and number not in unreadable)
        for number, line in enumerate(decode(code.data).split("\n"), 1)
        if line.strip()
    ]


def without_surrounding_text(code: Code) -> Code:
    """The part of a text that runs from its first instruction to its last."""
    lines = classified_lines(code)
    numbers = [
        number for number, (line, is_code) in enumerate(lines) if is_code and not is_label(line)
    ]
    kept = lines[numbers[0] : numbers[-1] + 1] if numbers else []
    return replace(code, data="\n".join(line for line, _ in kept).encode())


def is_label(line: str) -> bool:
    """Whether a line holds only a label. A banner such as `Code:` looks the same."""
    return re.fullmatch(r"\s*\w+:\s*", line) is not None


def cut(output: bytes, after: str, before: str) -> bytes:
    """The part of an output between the lines that match --code-after and --code-before.

    What is cut from the front stays as blank lines, so that errors keep their line numbers.
    """
    if not (after or before):
        return output
    lines = decode(output).split("\n")
    start = _line_after(after, lines) if after else 0
    end = _first_match(before, lines, start) if before else len(lines)
    if start >= end:
        return b""
    return "\n".join([""] * start + lines[start:end]).encode()


def _line_after(pattern: str, lines: list[str]) -> int:
    """The index of the line that follows the first match. A pattern with \\n may span lines."""
    index = _first_match(pattern, lines, 0)
    if index == len(lines) and "\\n" in pattern:
        text = "\n".join(lines)
        if found := re.search(pattern, text, re.MULTILINE):
            index = text.count("\n", 0, found.end())
    return index + 1


def _first_match(pattern: str, lines: list[str], start: int) -> int:
    search = re.compile(pattern).search
    return next((index for index in range(start, len(lines)) if search(lines[index])), len(lines))


def _without_blanks(text: str) -> list[str]:
    return [line for line in text.split("\n") if line.strip()]


def _instruction_counts(code: Code, lines: list[str]) -> dict[str, int]:
    """For each machine that the code may be for, how many lines look like its instructions."""
    names = [code.dialect.machine] if code.dialect.machine else machines.NAMES
    return {name: detection.instruction_lines(lines, name) for name in names}
