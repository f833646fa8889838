"""Finds the lines between which a compiler prints its code."""

import re
from collections.abc import Iterator
from itertools import groupby

from tlab.grading.code import Code
from tlab.grading.comparing import as_pattern
from tlab.grading.echoes import common_length
from tlab.grading.students.products import is_code_line
from tlab.setup.candidates.ways import STEM
from tvm.base.encoding import decode

OWN_NAME = re.compile(rf"[^\s'\"]*(?:{STEM}|/tlab-)[^\s'\"]*")  # only a trial has these
NO_BANNER = r"$(?=\n"  # starts a pattern that knows the code by its first instruction
_ANY = "\0"


def cuts(printed: list[Code]) -> Iterator[tuple[str, str]]:
    """Values for --code-after and --code-before that fit all these outputs."""
    parts = list(map(_parted, printed))
    heads, blocks, _ = zip(*parts, strict=True)
    before = _pattern([[*block, tail[0]] for _, block, tail in parts if tail])
    if not any(heads):
        yield "", before
    elif after := _pattern(list(heads)) or _two_lines(list(heads)):
        yield after, before
    elif len(firsts := {block[0].split()[0] for block in blocks if block}) == 1:
        yield rf"{NO_BANNER}\s*{as_pattern(firsts.pop())}\b)", before


def is_mixed(printed: Code) -> bool:
    head, _, tail = _parted(printed)
    return not printed.program and bool(head or tail)


def _parted(code: Code) -> tuple[list[str], list[str], list[str]]:
    """The lines before its longest stretch of code, those of that stretch, and those after it."""
    text = OWN_NAME.sub(_ANY, decode(code.data))
    lines = [line for line in text.split("\n") if line.strip()]
    runs = groupby(range(len(lines)), lambda number: is_code_line(code, lines[number]))
    numbers = max((list(run) for is_code, run in runs if is_code), key=len, default=[0])
    start, end = numbers[0], numbers[-1] + 1
    # A banner such as `Code:` looks like a label, but nothing jumps to it.
    if (label := re.fullmatch(r"\s*(\w+):\s*", lines[start])) and text.count(label[1]) == 1:
        start += 1
    return lines[:start], lines[start:end], lines[end:]


def _pattern(parts: list[list[str]]) -> str:
    """One that matches the last line of each part, and no line before it."""
    if not (parts and all(parts)):
        return ""
    lasts = [re.sub(r"\d+", "0", part[-1]) for part in parts]
    words = re.findall(r"\s*(?:\w+|\S)", min(lasts)[: common_length(min(lasts), max(lasts))])
    # A line that varies is known by as little as will do, since other sources will vary it more.
    for count in [len(words)] if len(set(lasts)) == 1 else range(1, len(words) + 1):
        pattern = "^" + as_pattern("".join(words[:count])).replace(_ANY, ".*")
        is_telling = count and (len(set(lasts)) == 1 or words[count - 1].strip() != _ANY)
        if is_telling and not any(re.search(pattern, line) for part in parts for line in part[:-1]):
            return pattern
    return ""


def _two_lines(heads: list[list[str]]) -> str:
    """For a title between two rules: the title, and the rule under it."""
    title, rule = _pattern([head[:-1] for head in heads]), _pattern([head[-1:] for head in heads])
    return rf"{title}.*\n\s*{rule}" if title and rule else ""
