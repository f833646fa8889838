"""Finds the options under which an output that does not match would match."""

import re

from tlab.grading.causes import Option, Suggestion
from tlab.grading.comparison.comparing import compare
from tlab.grading.comparison.echoes import Reads
from tlab.grading.comparison.lines import split_lines
from tlab.grading.comparison.options import Comparison

_LONGEST_BANNER = 100
# The mildest comes first.
_LOOSER_OPTIONS = (
    Option("ignore_trailing_space"),
    Option("ignore_blank_lines"),
    Option("ignore_space_change"),
    Option("tolerance", 0.0001),
    Option("ignore_case"),
)


def options_that_match(
    expected: str,
    actual: str,
    how: Comparison,
    reads: Reads = (),
    *,
    source_stem: str = "",
    may_go_on: bool = False,
) -> Suggestion | None:
    """The mildest options that make the texts match: none if they match as it is, or else None.

    All the options are tried together first. If that works, each one that is not needed is dropped.
    """

    def is_enough(options: Suggestion) -> bool:
        looser = how.with_options(options)
        return not compare(expected, actual, looser, reads, may_go_on=may_go_on).diff

    options: Suggestion = _LOOSER_OPTIONS
    if reads:
        options = (Option("ignore_echo"), *options)
    additions: list[Suggestion] = [()]
    if expected.strip():  # else cutting or ignoring lines would pass any output
        additions += _cuts_around(expected, actual, source_stem), (Option("ignore_extra_lines"),)

    for addition in dict.fromkeys(additions):
        chosen = tuple(option for option in options + addition if not getattr(how, option.name))
        if is_enough(chosen):
            for option in reversed(chosen):
                fewer = tuple(other for other in chosen if other != option)
                if is_enough(fewer):
                    chosen = fewer
            return chosen
    return None


def _cuts_around(expected: str, actual: str, source_stem: str) -> Suggestion:
    """Cuts at the lines just before and just after the expected lines, if the output has those."""
    wanted = [line for line in split_lines(expected) if line.strip()]
    found = [line for line in split_lines(actual) if line.strip()]
    found_text = _squeezed(found)
    place = found_text.find(_squeezed(wanted))
    if place < 0:
        return ()
    start = found_text.count("\n", 0, place)
    end = start + len(wanted)
    cuts = []
    if start and (banner := _pattern_for(found[start - 1], source_stem)):
        cuts.append(Option("output_after", banner))
    if end < len(found) and (farewell := _pattern_for(found[end], source_stem)):
        cuts.append(Option("output_before", farewell))
    return tuple(cuts)


def _squeezed(lines: list[str]) -> str:
    """Lines without their spaces and capitals, with a newline before and after each."""
    return "\n" + "".join("".join(line.casefold().split()) + "\n" for line in lines)


def _pattern_for(line: str, source_stem: str) -> str:
    """A pattern for a banner or a farewell. A line without words may be a result, and gets none."""
    line = line.rstrip("\n")
    has_words = re.search(r"[^\W\d_]{3}|[-=*#_~]{3}", line)
    if len(line) > _LONGEST_BANNER or not (line.isprintable() and has_words):
        return ""
    around_file_names = re.split(rf"(?<!\w){re.escape(source_stem)}(?=\.[A-Za-z])", line)
    return "^" + ".*".join(map(as_pattern, around_file_names)) + "$"


def as_pattern(text: str) -> str:
    """A regular expression for a text, in which any number may stand for the text's own.

    A teacher has to read it, so it has fewer backslashes than `re.escape` would give.
    """
    escaped = re.sub(r"[][\\.^$*+?{}|()]", r"\\\g<0>", text)
    return re.sub(r"\d+", r"\\d+", escaped)
