"""Compares output with what was expected, and shows where they part."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from math import isclose
from typing import Any

from tlab.grading import echoes
from tlab.grading.expectations import Expectation
from tlab.grading.plan import Comparison
from tlab.grading.runs import Run
from tvm.base.encoding import decode, printable
from tvm.base.reals import DECIMAL_REAL

_LINES_COMPARED, _LINES_SHOWN, _WIDTH = 40, 12, 100
_VISIBLE = str.maketrans({" ": "·", "\t": "→", "\r": "␍", "\n": ""})
_LOOSER = {"ignore_trailing_space": True, "ignore_blank_lines": True, "tolerance": 0.0001}
_NUMBER = re.compile(f"({DECIMAL_REAL})")


@dataclass
class Match:
    diff: str = ""  # none if the two count as the same
    rest: str = ""  # of a match: what the output holds besides the expected lines
    place: int = 0  # of a difference: how many characters of the output come before it


def match_output(
    expected: Expectation, run: Run, how: Comparison, *, may_go_on: bool = False
) -> Match:
    if run.output.encode() == expected.output:  # a real CR matches only as it was recorded
        return Match()
    return compare(decode(expected.output), run.output, how, run.reads, may_go_on=may_go_on)


def compare(
    expected: str,
    actual: str,
    how: Comparison,
    reads: list[tuple[int, str]] | None = None,
    *,
    may_go_on: bool = False,
) -> Match:
    """With `may_go_on`, the expected text need only come first, and the rest is what follows."""
    if expected == actual:
        return Match()
    if not (how.ignore_echo and reads):
        return _compare(expected, actual, how, may_go_on)
    matches = []
    for spans in echoes.readings(expected, actual, reads):
        matches.append(match := _compare(expected, echoes.without(actual, spans), how, may_go_on))
        for start, end in spans:
            match.place += end - start if start <= match.place else 0
    return max(matches, key=lambda match: (not match.diff, match.place))


def _compare(expected: str, actual: str, how: Comparison, may_go_on: bool) -> Match:
    rows = _rows(actual)
    wanted, kept = list(_compared(_rows(expected), how).values()), _compared(rows, how)
    numbers, found = list(kept), list(kept.values())
    if how.ignore_extra_lines:
        unseen, numbers = iter(kept), []
        for want in wanted:
            if (number := next((n for n in unseen if _is_same(want, kept[n], how)), None)) is None:
                diff = f"this line is missing, or out of order\n- {_visible(want, 0)}"
                right = numbers[-1] + 1 if numbers else _start(rows, how)
                return Match(diff, place=sum(map(len, rows[:right])))
            numbers.append(number)
        found = wanted[:]
    tail = ""
    if may_go_on:
        del found[len(wanted) :], numbers[len(wanted) :]
        is_open = wanted and len(found) == len(wanted) and not expected.endswith("\n")
        if is_open and found[-1].startswith(prompt := wanted[-1].rstrip("\n")):
            found[-1], tail = wanted[-1], found[-1][len(prompt) :]
    for index, (want, got) in enumerate(zip(wanted, found, strict=False)):
        if _is_same(want, got, how):
            found[index] = want
    if wanted != found:
        return _difference(wanted, found, rows, numbers, how)
    if may_go_on:
        return Match(rest=tail + "".join(rows[numbers[-1] + 1 if numbers else _start(rows, how) :]))
    taken = set(numbers)
    return Match(rest="".join(row for number, row in enumerate(rows) if number not in taken))


def _difference(
    wanted: list[str], found: list[str], rows: list[str], numbers: list[int], how: Comparison
) -> Match:
    first = echoes.common_length(wanted, found)
    start = max(0, first - 1)
    want, got = ("".join(lines[first : first + 1]) for lines in (wanted, found))
    column = _column(want, got, how)
    shown = _diff(
        wanted[start : start + _LINES_COMPARED], found[start : start + _LINES_COMPARED], column
    )
    is_cut = how.output_after or how.only_lines
    line = "compared line" if is_cut else "non-blank line" if how.ignore_blank_lines else "line"
    diff = "\n".join([f"{line} {first + 1} differs (- expected, + actual)", *shown])
    if first == len(found):
        return Match(diff, place=sum(map(len, rows)))
    row = rows[numbers[first]]
    column = _column(want, row, how)
    if how.ignore_trailing_space and _column(row, want, how) >= len(want.rstrip()):
        column = len(row) - len(row[column:].lstrip()) if row[column:].strip() else column
    return Match(diff, place=sum(map(len, rows[: numbers[first]])) + column)


def _column(want: str, got: str, how: Comparison) -> int:
    """Where two lines part. Numbers that are near enough are passed over."""
    column = 0
    if how.tolerance is not None:
        for wanted, found in zip(_NUMBER.split(want), _NUMBER.split(got), strict=False):
            if not _is_same(wanted, found, how):
                break
            want, got, column = want[len(wanted) :], got[len(found) :], column + len(found)
    return column + echoes.common_length(want, got)


def mending_option(expected: str, actual: str, how: Comparison) -> tuple[str, Any] | None:
    """The mildest option that would make the two the same, with its value."""
    options: dict[str, Any] = dict(_LOOSER)
    if actual.startswith(expected) and (farewell := _line_pattern(actual[len(expected) :], 0)):
        options["output_before"] = farewell
    if actual.endswith(expected) and (banner := _line_pattern(actual.removesuffix(expected), -1)):
        options["output_after"] = banner
    options["ignore_extra_lines"] = True
    for name, value in options.items():
        is_vacuous = name not in _LOOSER and not expected.strip()
        if not (is_vacuous or compare(expected, actual, replace(how, **{name: value})).diff):
            return name, value
    return None


def _line_pattern(text: str, index: int) -> str:
    """For one line of the text, if that line has words."""
    line = text.removesuffix("\n").split("\n")[index]
    if len(line) > _WIDTH or not (line.isprintable() and re.search(r"[^\W\d_]{3}", line)):
        return ""
    return f"^{as_pattern(line)}$"


def as_pattern(text: str) -> str:
    """Any number may stand for the text's own. It is easier to read than what re.escape gives."""
    return re.sub(r"\d+", r"\\d+", re.sub(r"[][\\.^$*+?{}|()]", r"\\\g<0>", text))


def _rows(text: str) -> list[str]:
    return re.findall(r"[^\n]*\n|[^\n]+", text)


def _start(rows: list[str], how: Comparison) -> int:
    return next(_matching(how.output_after, rows, 0), -1) + 1 if how.output_after else 0


def _matching(pattern: str, rows: list[str], start: int) -> Iterator[int]:
    return (n for n in range(start, len(rows)) if re.search(pattern, rows[n].rstrip("\n")))


def _compared(rows: list[str], how: Comparison) -> dict[int, str]:
    """The lines that count, by number, in the form in which they are compared."""
    start, end = _start(rows, how), len(rows)
    if how.output_before:
        end = next(_matching(how.output_before, rows, start), end)
    numbers = _matching(how.only_lines, rows[:end], start) if how.only_lines else range(start, end)
    lines = {n: rows[n] for n in numbers if rows[n].strip() or not how.ignore_blank_lines}
    if how.ignore_trailing_space:
        lines = {number: line.rstrip() + "\n" for number, line in lines.items()}
        while lines and lines[next(reversed(lines))] == "\n":
            lines.popitem()
    elif how.ignore_blank_lines or how.ignore_extra_lines:
        lines = {number: line.removesuffix("\n") + "\n" for number, line in lines.items()}
    return lines


def _is_same(expected: str, actual: str, how: Comparison) -> bool:
    return expected == actual or (
        how.tolerance is not None and _is_close(expected, actual, how.tolerance)
    )


def _is_close(expected: str, actual: str, tolerance: float) -> bool:
    """The same text around numbers that are near enough. Two integers must be equal."""
    wanted, found = _NUMBER.split(expected), _NUMBER.split(actual)
    if wanted[::2] != found[::2]:
        return False
    return all(
        want == got
        or (
            not (want + got).replace("-", "").isdecimal()
            and isclose(float(want), float(got), rel_tol=tolerance, abs_tol=tolerance)
        )
        for want, got in zip(wanted[1::2], found[1::2], strict=True)
    )


def _diff(wanted: list[str], found: list[str], column: int) -> list[str]:
    shown: list[str] = []
    for tag, i, i_end, j, j_end in SequenceMatcher(
        None, wanted, found, autojunk=False
    ).get_opcodes():
        if tag == "equal":
            shown.append("  " + _visible(wanted[i], 0))
            if i_end - i > 1:
                shown.append("  ...")
            continue
        for sign, lines in (("- ", wanted[i:i_end]), ("+ ", found[j:j_end])):
            shown += (sign + _visible(line, column) for line in lines[: _LINES_SHOWN // 3])
            if len(lines) > _LINES_SHOWN // 3:
                shown.append(sign + "...")
    return shown[:_LINES_SHOWN]


def _visible(line: str, column: int) -> str:
    start = column - _WIDTH // 2 if _WIDTH <= column <= len(line) else 0
    text = printable(line[start : start + _WIDTH].translate(_VISIBLE))
    ending = "..." if len(line) > start + _WIDTH else "" if line.endswith("\n") else " (no newline)"
    return ("..." if start else "") + text + ending
