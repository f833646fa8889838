"""Compares output with what was expected, and shows where they part."""

import re
from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from math import isclose
from typing import Any

from tlab.grading.plan import Comparison
from tvm.base.encoding import printable
from tvm.base.reals import DECIMAL_REAL

_LINES_COMPARED, _LINES_SHOWN, _WIDTH = 40, 12, 100
_VISIBLE = str.maketrans({" ": "·", "\t": "→", "\r": "␍", "\n": ""})
_LOOSER: dict[str, dict[str, Any]] = {
    "--ignore-trailing-space": {"ignore_trailing_space": True},
    "--ignore-blank-lines": {"ignore_blank_lines": True},
    "--tolerance 0.0001": {"tolerance": 0.0001},
    "--ignore-extra-lines": {"ignore_extra_lines": True},
}
_NUMBER = re.compile(f"({DECIMAL_REAL})")


def difference(expected: str, actual: str, how: Comparison) -> str:
    """A short diff, or nothing if the two count as the same."""
    if expected == actual:
        return ""
    wanted, found = _lines(expected, how), _lines(actual, how)
    if how.ignore_extra_lines:
        rest = iter(found)
        for want in wanted:
            if not any(_is_same(want, got, how) for got in rest):
                return f"this line is missing, or out of order\n- {_visible(want, 0)}"
        return ""
    for index, (want, got) in enumerate(zip(wanted, found, strict=False)):
        if _is_same(want, got, how):
            found[index] = want
    if wanted == found:
        return ""
    first = _common_length(wanted, found)
    start = max(0, first - 1)
    column = _common_length(*("".join(lines[first : first + 1]) for lines in (wanted, found)))
    shown = _diff(
        wanted[start : start + _LINES_COMPARED], found[start : start + _LINES_COMPARED], column
    )
    line = "non-blank line" if how.ignore_blank_lines else "line"
    return "\n".join([f"{line} {first + 1} differs (- expected, + actual)", *shown])


def remark(expected: str, actual: str, how: Comparison, *, is_same: bool) -> str:
    """The option that would make the two the same, or that a pass rests on a risky one."""
    if is_same:
        strict = replace(how, ignore_extra_lines=False)
        is_risky = how.ignore_extra_lines and difference(expected, actual, strict)
        return "it passes only because of --ignore-extra-lines" if is_risky else ""
    for flag, looser in _LOOSER.items():
        is_vacuous = "ignore_extra_lines" in looser and not expected.strip()
        if not (is_vacuous or difference(expected, actual, replace(how, **looser))):
            return f"help: it would match with {flag}"
    return ""


def _common_length(left: Sequence[str], right: Sequence[str]) -> int:
    pairs = enumerate(zip(left, right, strict=False))
    return next((index for index, (a, b) in pairs if a != b), min(len(left), len(right)))


def _lines(text: str, how: Comparison) -> list[str]:
    if how.ignore_trailing_space:
        lines = [line.rstrip() + "\n" for line in text.rstrip().split("\n")]
    else:
        *ended, last = text.split("\n")
        ending = "\n" * (how.ignore_blank_lines or how.ignore_extra_lines)
        lines = [line + "\n" for line in ended] + [last + ending] * bool(last)
    return [line for line in lines if line.strip()] if how.ignore_blank_lines else lines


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
            shown += ["  ..."] * (i_end - i > 1)
            continue
        for sign, lines in (("- ", wanted[i:i_end]), ("+ ", found[j:j_end])):
            shown += (sign + _visible(line, column) for line in lines[: _LINES_SHOWN // 3])
            shown += [sign + "..."] * (len(lines) > _LINES_SHOWN // 3)
    return shown[:_LINES_SHOWN]


def _visible(line: str, column: int) -> str:
    start = column - _WIDTH // 2 if _WIDTH <= column <= len(line) else 0
    text = printable(line[start : start + _WIDTH].translate(_VISIBLE))
    ending = "..." if len(line) > start + _WIDTH else "" if line.endswith("\n") else " (no newline)"
    return "..." * (start > 0) + text + ending
