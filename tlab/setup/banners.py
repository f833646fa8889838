"""Finds the lines between which a compiler prints its code."""

import re
from collections.abc import Iterator
from itertools import groupby, product

from tlab.grading.code import Code
from tlab.grading.comparing import as_pattern
from tlab.grading.echoes import common_length
from tlab.grading.students.products import is_code_line
from tlab.setup.candidates.ways import STEM
from tvm.base.encoding import decode


def cuts(printed: list[Code]) -> Iterator[tuple[str, str]]:
    """Values for --code-after and --code-before that fit all these outputs."""
    outputs = [[x for x in decode(code.data).split("\n") if x.strip()] for code in printed]
    blocks = [_longest_block(code, lines) for code, lines in zip(printed, outputs, strict=True)]
    both = list(zip(outputs, blocks, strict=True))
    # A banner such as `Code:` looks like a label, so it may be the block's first line, or its last.
    afters = [_pattern([x[: block.start + n] for x, block in both]) for n in (0, 1)]
    befores = [
        _pattern([x[block.start : block.stop + n] for x, block in both if n < 1 or x[block.stop :]])
        for n in (1, 0)
    ]
    for after, before in product(dict.fromkeys(afters), dict.fromkeys(befores)):
        if after or before:
            yield after, before


def _longest_block(code: Code, lines: list[str]) -> range:
    runs = groupby(range(len(lines)), lambda number: is_code_line(code, lines[number]))
    blocks = [list(numbers) for is_code, numbers in runs if is_code]
    longest = max(blocks, key=len, default=[0])
    return range(longest[0], longest[-1] + 1)


def _pattern(parts: list[list[str]]) -> str:
    """One that matches the last line of each part, and no line before it."""
    if not (parts and all(parts)):
        return ""
    lasts = [re.sub(r"\d+", "0", part[-1]).partition(STEM)[0] for part in parts]
    words = re.findall(r"\s*(?:\w+|\S)", min(lasts)[: common_length(min(lasts), max(lasts))])
    # A line that varies is known by as little as will do, since other sources will vary it more.
    for count in [len(words)] if len(set(lasts)) == 1 else range(1, len(words) + 1):
        pattern = "^" + as_pattern("".join(words[:count]))
        if count and not any(re.search(pattern, line) for part in parts for line in part[:-1]):
            return pattern
    return ""
