"""Decides whether an output matches the expected output.

Both texts are split into lines. The options choose the lines that count, and put each in a standard
form. The two lists of lines are then compared in order.
"""

import re
from dataclasses import dataclass, replace

from tlab.grading.comparison import diffs, echoes
from tlab.grading.comparison.echoes import Reads
from tlab.grading.comparison.lines import (
    common_length,
    comparable,
    first_difference,
    is_same_line,
    split_lines,
    with_ending_ignored,
)
from tlab.grading.comparison.options import Comparison


@dataclass(frozen=True)
class Match:
    """The result of a comparison."""

    diff: str = ""  # empty if the texts match
    rest: str = ""  # if they match: what the output holds besides the expected lines
    right_characters: int = 0  # if not: how much of the output comes before the first difference
    expected_characters: int = 0  # and how much of the expected text does


def compare(
    expected: str, actual: str, how: Comparison, reads: Reads = (), *, may_go_on: bool = False
) -> Match:
    """Compare two texts. `reads` tells where the program read its input, for --ignore-echo.

    With `may_go_on`, the expected text need only come first. An error's message may follow it.
    """
    if expected == actual:
        return Match()
    if not (how.ignore_echo and reads):
        return _compare(expected, actual, how, may_go_on)
    matches = []
    for spans in echoes.possible_echoes(expected, actual, reads):
        match = _compare(expected, echoes.without(actual, spans), how, may_go_on)
        if not match.diff:
            return match
        place = echoes.place_in_whole(match.right_characters, spans)
        matches.append(replace(match, right_characters=place))
    return max(matches, key=lambda match: match.right_characters)


def drops_every_line(expected: str, how: Comparison) -> bool:
    """Whether the options leave nothing of an expected text. A program could then print nothing."""
    picks_lines = how.only_lines or how.output_after or how.output_before
    return bool(picks_lines and expected.strip()) and not _Text(expected, how).indices


class _Text:
    """A text, and those of its lines that count."""

    def __init__(self, text: str, how: Comparison) -> None:
        self._how = how
        self.lines = split_lines(text)
        self.start = 0  # the index of the line after the one that --output-after matches
        self.indices = self._indices_that_count()
        self.comparable = [comparable(self.lines[index], how) for index in self.indices]

    def _indices_that_count(self) -> list[int]:
        how, end = self._how, len(self.lines)
        if how.output_after and (found := self._matching(how.output_after, 0, end)):
            self.start = found[0] + 1
        if how.output_before and (found := self._matching(how.output_before, self.start, end)):
            end = found[0]
        if how.only_lines:
            indices = self._matching(how.only_lines, self.start, end)
        else:
            indices = list(range(self.start, end))
        if how.ignore_blank_lines:
            indices = [index for index in indices if self.lines[index].strip()]
        while how.ignore_trailing_space and indices and not self.lines[indices[-1]].strip():
            indices.pop()
        return indices

    def _matching(self, pattern: str, start: int, end: int) -> list[int]:
        search = re.compile(pattern).search
        return [index for index in range(start, end) if search(self.lines[index].rstrip("\n"))]

    def shown(self, number: int) -> str:
        """The line that is at this place among those that count, as a diff shows it."""
        return with_ending_ignored(self.lines[self.indices[number]], self._how)

    def characters_before(self, index: int) -> int:
        return sum(map(len, self.lines[:index]))

    def index_after(self, indices: list[int]) -> int:
        """The index of the line that follows these."""
        return indices[-1] + 1 if indices else self.start

    def rest(self, matched: list[int], *, only_after: bool) -> str:
        """The text without the lines at these indices."""
        if only_after:
            return "".join(self.lines[self.index_after(matched) :])
        taken = set(matched)
        return "".join(line for index, line in enumerate(self.lines) if index not in taken)


def _compare(expected: str, actual: str, how: Comparison, may_go_on: bool) -> Match:
    wanted, found = _Text(expected, how), _Text(actual, how)
    if how.ignore_extra_lines:
        return _seek_in_order(wanted, found, how, may_go_on)
    lines, after_prompt = found.comparable, ""
    if may_go_on:
        lines = lines[: len(wanted.comparable)]
        if lines and len(lines) == len(wanted.comparable) and not expected.endswith("\n"):
            lines[-1], after_prompt = _split_at_prompt(wanted, found)
    if how.tolerance is not None:
        lines = _with_close_lines_made_equal(wanted.comparable, lines, how.tolerance)
    if lines != wanted.comparable:
        return _difference(wanted, found, lines, how)
    matched = found.indices[: len(lines)]
    return Match(rest=after_prompt + found.rest(matched, only_after=may_go_on))


def _split_at_prompt(wanted: _Text, found: _Text) -> tuple[str, str]:
    """The expected text ends without a newline, so a message may follow on the same line.

    Return the output's line at that place, less any such message, and the message.
    """
    last = len(wanted.comparable) - 1
    prompt = wanted.comparable[last].rstrip("\n")
    line = found.comparable[last]
    if not line.startswith(prompt):
        return line, ""
    after = line[len(prompt) :]
    printed = found.shown(last)  # this one still has its capital letters
    return wanted.comparable[last], printed[len(printed) - len(after) :]


def _with_close_lines_made_equal(
    wanted: list[str], found: list[str], tolerance: float
) -> list[str]:
    lines = list(found)
    for index, (expected, actual) in enumerate(zip(wanted, found, strict=False)):
        if is_same_line(expected, actual, tolerance):
            lines[index] = expected
    return lines


def _seek_in_order(wanted: _Text, found: _Text, how: Comparison, may_go_on: bool) -> Match:
    """For --ignore-extra-lines: each expected line must come somewhere after the one before it."""
    remaining = zip(found.indices, found.comparable, strict=True)
    matched: list[int] = []
    for number, expected in enumerate(wanted.comparable):
        for index, actual in remaining:
            if is_same_line(expected, actual, how.tolerance):
                matched.append(index)
                break
        else:
            right = found.characters_before(found.index_after(matched))
            place = wanted.characters_before(wanted.indices[number])
            return Match(diffs.missing_line(wanted.shown(number)), "", right, place)
    return Match(rest=found.rest(matched, only_after=may_go_on))


def _difference(wanted: _Text, found: _Text, found_lines: list[str], how: Comparison) -> Match:
    first = common_length(wanted.comparable, found_lines)
    columns = 0, 0
    right_characters = found.characters_before(len(found.lines))
    if first < len(found_lines):
        index = found.indices[first]
        if first < len(wanted.comparable):
            columns = first_difference(wanted.shown(first), found.lines[index], how)
        right_characters = found.characters_before(index) + columns[1]
    expected_line = wanted.indices[first] if first < len(wanted.indices) else len(wanted.lines)
    expected_characters = wanted.characters_before(expected_line) + columns[0]
    expected_side = diffs.Side(wanted.comparable, wanted.shown, columns[0])
    actual_side = diffs.Side(found_lines, found.shown, columns[1])
    return Match(
        diffs.diff(expected_side, actual_side, how), "", right_characters, expected_characters
    )
