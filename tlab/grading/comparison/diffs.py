"""Shows where an output differs from the expected output, in a few lines.

line 2 differs (- expected, + actual)
  a
- b
+ b·→ (no newline)
"""

import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher

from tlab.grading.comparison.lines import common_length
from tlab.grading.comparison.options import Comparison
from tvm.base.encoding import printable

_LINES_LOOKED_AT = 40  # from the first difference on
_LINES_SHOWN = 12
_LINES_OF_A_BLOCK = 4
_WIDTH = 100
_VISIBLE_SPACE = str.maketrans({" ": "·", "\t": "→", "\r": "␍", "\n": ""})

# Some lines of the expected text and some of the output, by number; and whether they are the same.
_Block = tuple[range, range, bool]


@dataclass(frozen=True)
class Side:
    """One of the two texts."""

    lines: list[str]  # in the form in which they are compared
    shown: Callable[[int], str]  # gives a line, by its number, as it was written
    column: int  # of the first difference; a long line is shown from near there


def diff(expected: Side, actual: Side, how: Comparison) -> str:
    """The first differences between two texts that do not match."""
    first = common_length(expected.lines, actual.lines)
    if len(expected.lines) == len(actual.lines):
        blocks = _line_by_line(expected.lines, actual.lines, first)
    else:
        blocks = _aligned(expected.lines, actual.lines, first)
    shown = [f"  {_visible(expected.shown(first - 1), 0)}"] if first else []
    for block in blocks:
        shown += _lines_of(block, expected, actual)
    heading = f"{_kind_of_line(how)} {first + 1} differs (- expected, + actual)"
    return "\n".join([heading, *shown[:_LINES_SHOWN], *_look_alike_note(expected, actual, first)])


def missing_line(line: str) -> str:
    """The difference, when an expected line is nowhere in the rest of the output."""
    return f"this line is missing, or out of order\n- {_visible(line, 0)}"


def _kind_of_line(how: Comparison) -> str:
    """What the number in the heading counts."""
    if how.output_after or how.only_lines:
        return "compared line"
    return "non-blank line" if how.ignore_blank_lines else "line"


def _line_by_line(expected: list[str], actual: list[str], first: int) -> Iterator[_Block]:
    """With as many lines on each side, a wrong value is far likelier than a moved line."""
    end = min(len(expected), first + _LINES_LOOKED_AT)
    number = first
    while number < end:
        same = common_length(expected[number:end], actual[number:end])
        lines = range(number, number + max(same, 1))
        yield lines, lines, same > 0
        number = lines.stop


def _aligned(expected: list[str], actual: list[str], first: int) -> Iterator[_Block]:
    """Find the lines that are missing or extra."""
    same_at_end = common_length(expected[first:][::-1], actual[first:][::-1])
    wanted = expected[first : len(expected) - same_at_end]
    found = actual[first : len(actual) - same_at_end]
    matcher = SequenceMatcher(
        None, wanted[:_LINES_LOOKED_AT], found[:_LINES_LOOKED_AT], autojunk=False
    )
    operations = matcher.get_opcodes()
    is_cut_short = max(len(wanted), len(found)) > _LINES_LOOKED_AT
    if is_cut_short and len(operations) > 1 and operations[-1][0] != "equal":
        operations.pop()  # it may only be where we stopped looking
    for tag, start, end, actual_start, actual_end in operations:
        expected_lines = range(first + start, first + end)
        yield expected_lines, range(first + actual_start, first + actual_end), tag == "equal"
    if same_at_end and not is_cut_short:
        yield range(len(expected) - same_at_end, len(expected)), range(0), True


def _lines_of(block: _Block, expected: Side, actual: Side) -> list[str]:
    expected_lines, actual_lines, is_same = block
    if is_same:
        return _first_few("  ", expected_lines, 1, expected.shown, 0)
    return [
        *_first_few("- ", expected_lines, _LINES_OF_A_BLOCK, expected.shown, expected.column),
        *_first_few("+ ", actual_lines, _LINES_OF_A_BLOCK, actual.shown, actual.column),
    ]


def _first_few(
    sign: str, numbers: range, most: int, shown: Callable[[int], str], column: int
) -> list[str]:
    """Some lines, and `...` for the others. It never stands for a single line."""
    if len(numbers) <= most + 1:
        return [sign + _visible(shown(number), column) for number in numbers]
    return [*_first_few(sign, numbers[:most], most, shown, column), sign + "..."]


def _visible(line: str, column: int) -> str:
    """A line with its white space made visible, and cut to the part around a column."""
    start = column - _WIDTH // 2 if _WIDTH <= column <= len(line) else 0
    text = printable(line[start : start + _WIDTH].translate(_VISIBLE_SPACE))
    if start:
        text = "..." + text
    if len(line) > start + _WIDTH:
        return text + "..."
    return text if line.endswith("\n") else text + " (no newline)"


def _look_alike_note(expected: Side, actual: Side, first: int) -> list[str]:
    """Say how two lines differ when they look the same, as with two ways to write an accent."""
    if first >= min(len(expected.lines), len(actual.lines)):
        return []
    wanted, found = expected.lines[first], actual.lines[first]
    if unicodedata.normalize("NFKC", wanted) != unicodedata.normalize("NFKC", found):
        return []
    column = common_length(wanted, found)
    return [
        f"the two lines look the same, but the expected one has {_names_at(wanted, column)},",
        f"where the actual one has {_names_at(found, column)}",
    ]


def _names_at(line: str, column: int) -> str:
    """The Unicode names of the character at a column and of the accents that follow it."""
    end = column + 1
    while end < min(len(line), column + 4) and unicodedata.combining(line[end]):
        end += 1
    names = (unicodedata.name(char, ascii(char)).lower() for char in line[column:end])
    return " + ".join(names)
