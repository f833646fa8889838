"""Finds the lines between which a compiler prints its code, and makes patterns for them.

Compiling sum.pas            the head
=== code ===                 its last line becomes --code-after
START ... STOP               the code
Done in 3 ms.                the tail; its first line becomes --code-before
"""

import re
from dataclasses import dataclass, replace
from itertools import groupby

from tlab.grading.comparison.lines import common_length
from tlab.grading.comparison.loosening import as_pattern
from tlab.grading.execution.printed_code import assembles, classified_lines, is_label
from tlab.grading.execution.records import Code
from tlab.setup.candidates.ways import STEM

NO_BANNER = r"$(?=\n"  # how a pattern starts if it knows the code only by its first instruction
_PATH_OF_A_TRIAL = re.compile(rf"[^\s'\"]*(?:{STEM}|[/\\]tlab-)[^\s'\"]*")
_ANY_PATH = "\0"  # stands for such a path in a line


@dataclass(frozen=True)
class _Parts:
    """The lines of an output that are not blank."""

    head: list[str]
    code: list[str]
    tail: list[str]
    code_assembles: bool  # then it is sure where it starts and ends


def cut_for(outputs: list[Code]) -> tuple[str, str] | None:
    """Values for --code-after and --code-before that fit these outputs, if there are any."""
    parts = [_split_output(output) for output in outputs]
    parts = [each for each in parts if each.code_assembles] or parts
    before = _pattern([[*each.code, each.tail[0]] for each in parts if each.tail])
    heads = [each.head for each in parts]
    if not any(heads):
        return ("", before) if before else None
    if after := _pattern(heads) or _pattern_for_title_and_rule(heads):
        return after, before
    first_words = {each.code[0].split()[0] for each in parts if each.code}
    if len(first_words) == 1:
        return rf"{NO_BANNER}\s*{as_pattern(first_words.pop())}\b)", before
    return None


def is_mixed(output: Code) -> bool:
    """Whether an output has other text before or after its code."""
    if assembles(output):
        return False
    parts = _split_output(output)
    return bool(parts.head or parts.tail)


def _split_output(output: Code) -> _Parts:
    """Split an output at its longest stretch of lines that the assembler can read."""
    classified = classified_lines(output)
    lines = [line for line, _ in classified]
    stretches = groupby(range(len(lines)), lambda number: classified[number][1])
    longest = max((list(each) for is_code, each in stretches if is_code), key=len, default=[0])
    start, end = longest[0], longest[-1] + 1
    # A banner such as `Code:` looks like a label, but nothing jumps to it.
    if is_label(lines[start]) and "\n".join(lines).count(lines[start].strip(" \t:")) == 1:
        start += 1
    code_assembles = assembles(replace(output, data="\n".join(lines[start:end]).encode()))
    lines = [_PATH_OF_A_TRIAL.sub(_ANY_PATH, line) for line in lines]
    return _Parts(lines[:start], lines[start:end], lines[end:], code_assembles)


def _pattern(texts: list[list[str]]) -> str:
    """A pattern that matches the last line of each text, and no line before it."""
    if not (texts and all(texts)):
        return ""
    last_lines = {re.sub(r"\d+", "0", text[-1]) for text in texts}
    first, last = min(last_lines), max(last_lines)
    shared_words = re.findall(r"\s*(?:\w+|\S)", first[: common_length(first, last)])
    if len(last_lines) == 1:
        choices = [shared_words]
    else:  # other sources will vary the line even more, so as few words as will do are taken
        starts = (shared_words[:count] for count in range(1, len(shared_words) + 1))
        choices = [words for words in starts if words[-1].strip() != _ANY_PATH]
    earlier_lines = [line for text in texts for line in text[:-1]]
    for words in filter(None, choices):
        pattern = "^" + as_pattern("".join(words)).replace(_ANY_PATH, ".*")
        if not any(re.search(pattern, line) for line in earlier_lines):
            return pattern
    return ""


def _pattern_for_title_and_rule(heads: list[list[str]]) -> str:
    """A title may stand between two equal lines of dashes. Then the pattern takes two lines."""
    title = _pattern([head[:-1] for head in heads])
    rule = _pattern([head[-1:] for head in heads])
    return rf"{title}.*\n\s*{rule}" if title and rule else ""
