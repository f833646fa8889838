"""Compares a run's output with the expected text, and finds where they first differ.

By default the comparison is exact, so a wrong byte shows as soon as it is printed.

A link from a student's page also carries the conditions under which the grader ran the code and
compared its output, such as `ignore-case=1`. With those, the debugger uses the grader's own
comparison once the run has ended. So it points at the same character as the student's page.
"""

import re
from dataclasses import dataclass, field, fields
from typing import Any

from tlab.debugger.history import History
from tlab.grading.comparison.comparing import compare
from tlab.grading.comparison.options import Comparison
from tvm.base.errors import CommandError, Fault
from tvm.runtime.options import EDITIONS

_PATTERN_OPTIONS = ("output_after", "output_before", "only_lines")  # regular expressions


@dataclass(frozen=True)
class Conditions:
    """How the grader ran the program and compared its output. The defaults are the debugger's."""

    comparison: Comparison = field(default_factory=Comparison)
    course: bool = False  # the expected text has the course's preamble and error messages
    edition: str | None = None
    draws_as_text: bool = False  # the grader has no screen, so drawing prints lines


def read_conditions(link_fields: dict[str, str]) -> Conditions:
    """The conditions that a link's fields give. Any other field is ignored."""
    options: dict[str, Any] = {}
    try:
        for option in fields(Comparison):
            if text := link_fields.get(option.name.replace("_", "-")):
                options[option.name] = _option_value(option.name, text)
    except (re.error, ValueError) as error:
        raise CommandError(f"the link has a wrong option for comparing: {error}") from None
    edition = link_fields.get("edition")
    return Conditions(
        Comparison(**options),
        course=link_fields.get("course", "0") != "0",
        edition=edition if edition in EDITIONS else None,
        draws_as_text=link_fields.get("drawing") == "text",
    )


def as_link_fields(conditions: Conditions) -> dict[str, str]:
    """The fields from which `read_conditions` gives these conditions back."""
    values = {name.replace("_", "-"): x for name, x in vars(conditions.comparison).items()}
    values["course"] = conditions.course
    values["edition"] = conditions.edition
    values["drawing"] = "text" if conditions.draws_as_text else None
    return {
        name: "1" if value is True else str(value)
        for name, value in values.items()
        if value is not None and value is not False
    }


def _option_value(name: str, text: str) -> str | float | bool:
    if name in _PATTERN_OPTIONS:
        return re.compile(text).pattern  # compiling refuses a wrong pattern
    if name == "tolerance":
        return abs(float(text))
    return text != "0"


@dataclass(frozen=True)
class Difference:
    """The offset of the first byte that is wrong or missing, in each of the two texts."""

    in_output: int
    in_expected: int


class Expectation:
    """The text that a run should print, and the conditions under which it is compared."""

    def __init__(self, text: str = "", conditions: Conditions | None = None) -> None:
        self.text = text.encode(errors="replace").decode()  # JSON can carry lone surrogates
        self._conditions = conditions or Conditions()
        # The result for a run that has ended cannot change, so it is kept.
        self._ended_run: History | None = None
        self._final_difference: Difference | None = None

    def difference(self, run: History) -> Difference | None:
        """Where the output is known to differ, or None if no difference is known yet.

        It may be asked at any moment of a run, as often as is wanted. If the comparison is not
        exact, a difference is known only once the run has ended.
        """
        if run is self._ended_run:
            return self._final_difference
        io = run.io
        io.console.flush()
        has_ended = run.stop is not None and run.stop.outcome != "input"
        has_whole_output = io.console.written == len(io.first_output)
        if has_ended and has_whole_output:
            self._final_difference = self._difference_at_end(run)
            self._ended_run = run
            return self._final_difference
        is_exact = self._conditions.comparison == Comparison() and not self._conditions.course
        if not is_exact:
            return None
        return self._exact_difference(io.first_output)

    def _exact_difference(self, printed: bytearray) -> Difference | None:
        """The first wrong byte of an output to which more may still be added."""
        expected = self.text.encode()
        if expected.startswith(printed):
            return None
        for offset, (got, wanted) in enumerate(zip(printed, expected, strict=False)):
            if got != wanted:
                return Difference(offset, offset)
        return Difference(len(expected), len(expected))  # the output is too long

    def _difference_at_end(self, run: History) -> Difference | None:
        """Compare the whole output as the grader does. It counts in characters, not in bytes."""
        printed = bytes(run.io.first_output)
        preamble = message = ""
        if self._conditions.course:
            preamble = run.machine.course_preamble()
            if isinstance(run.stop, Fault):
                message = run.machine.course_message(run.stop) + "\n"
        output = printed.decode(errors="replace")
        reads = tuple(
            (len(preamble) + len(printed[:offset].decode(errors="replace")), line)
            for offset, line in run.io.reads()
        )
        match = compare(self.text, preamble + output + message, self._conditions.comparison, reads)
        if not match.diff:
            return None
        right_output = output[: max(0, match.right_characters - len(preamble))]
        right_expected = self.text[: match.expected_characters]
        return Difference(len(right_output.encode()), len(right_expected.encode()))
