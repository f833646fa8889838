"""Compares one line with another, and finds the place where they part."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

from tlab.grading.comparison.options import Comparison

# A dot starts no number in `x.5` or in `1..5`. It may end one, since OCaml prints reals as `3.`.
_NUMBER = r"[-+]?(?:[0-9]+(?:\.(?!\.)[0-9]*)?|(?<![\w.])\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NUMBER_SPLITTER = re.compile(f"({_NUMBER})")
_INTEGER = re.compile(r"[-+]?[0-9]+\.?")  # the dot may end a sentence
_TOKEN = re.compile(rf"(?s)(?P<number>{_NUMBER})|(?P<space>\s+)|[^\s0-9.+-]+|.")
_BLOCK = 4096


def split_lines(text: str) -> list[str]:
    """The lines of a text, each with its newline if it has one."""
    return re.findall(r"[^\n]*\n|[^\n]+", text)


def with_ending_ignored(line: str, how: Comparison) -> str:
    """A line whose end is in one standard form, if the options ignore how it ends."""
    if how.ignores_space_at_line_ends:
        return line.rstrip() + "\n"
    if how.ignore_blank_lines or how.ignore_extra_lines:
        return line.removesuffix("\n") + "\n"
    return line


def comparable(line: str, how: Comparison) -> str:
    """A line without the differences that the options ignore."""
    line = with_ending_ignored(line, how)
    if how.ignore_space_change:
        line = re.sub(r"[^\S\n]+", " ", line)
    return line.casefold() if how.ignore_case else line


def is_same_line(expected: str, actual: str, tolerance: float | None) -> bool:
    """Whether two comparable lines are equal, or have the same text around close numbers."""
    if expected == actual:
        return True
    if tolerance is None:
        return False
    expected_texts, expected_numbers = _texts_and_numbers(expected)
    actual_texts, actual_numbers = _texts_and_numbers(actual)
    if expected_texts != actual_texts:
        return False
    pairs = zip(expected_numbers, actual_numbers, strict=True)
    return all(_is_close(wanted, found, tolerance) for wanted, found in pairs)


@lru_cache(maxsize=2)  # one long expected line may be held against many others
def _texts_and_numbers(line: str) -> tuple[list[str], list[str]]:
    pieces = _NUMBER_SPLITTER.split(line)
    return pieces[::2], pieces[1::2]


def _is_close(expected: str, actual: str, tolerance: float) -> bool:
    """Whether two numbers are near enough. Two integers must be equal."""
    if expected == actual:
        return True
    if _INTEGER.fullmatch(expected) and _INTEGER.fullmatch(actual):
        expected, actual = expected.rstrip("."), actual.rstrip(".")
        # No integer is printed as -0, so that is a real.
        return expected == actual or {expected, actual} == {"0", "-0"}
    wanted, found = float(expected), float(actual)
    is_near = math.isclose(wanted, found, rel_tol=tolerance, abs_tol=tolerance)
    return is_near and math.isfinite(wanted)


def first_difference(expected: str, actual: str, how: Comparison) -> tuple[int, int]:
    """The column in each of two lines at which they first differ in a way that counts."""
    if how.tolerance is None and not (how.ignore_case or how.ignore_space_change):
        in_expected = in_actual = common_length(expected, actual)
    else:
        in_expected, in_actual = _first_different_token(expected, actual, how)
    is_expected_used_up = not expected[in_expected:].strip()
    if how.ignores_space_at_line_ends and is_expected_used_up and actual[in_actual:].strip():
        in_actual = len(actual) - len(actual[in_actual:].lstrip())
    return in_expected, in_actual


def _first_different_token(expected: str, actual: str, how: Comparison) -> tuple[int, int]:
    ends = 0, 0
    for wanted, found in zip(_TOKEN.finditer(expected), _TOKEN.finditer(actual), strict=False):
        if wanted[0] != found[0] and not _is_same_token(wanted, found, how):
            if how.ignore_case:
                shared = common_length(wanted[0].lower(), found[0].lower())
            else:
                shared = common_length(wanted[0], found[0])
            return wanted.start() + shared, found.start() + shared
        ends = wanted.end(), found.end()
    return ends


def _is_same_token(wanted: re.Match[str], found: re.Match[str], how: Comparison) -> bool:
    if wanted["number"] and found["number"] and how.tolerance is not None:
        return _is_close(wanted[0], found[0], how.tolerance)
    if wanted["space"] and found["space"]:
        return how.ignore_space_change and ("\n" in wanted[0]) == ("\n" in found[0])
    return how.ignore_case and wanted[0].casefold() == found[0].casefold()


def common_length(left: Sequence[str], right: Sequence[str]) -> int:
    """How many items two sequences have in common at their start."""
    shortest = min(len(left), len(right))
    length = 0
    # Comparing whole blocks is far faster than comparing item by item.
    while length < shortest and left[length : length + _BLOCK] == right[length : length + _BLOCK]:
        length += _BLOCK
    while length < shortest and left[length] == right[length]:
        length += 1
    return min(length, shortest)
