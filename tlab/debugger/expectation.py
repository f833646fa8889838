"""Holds a run's output against the expected text, and finds where they first differ.

A link from a student's page also carries the conditions under which the grader ran the code and
compared its output. With those, the debugger points at the same character as the page.
"""

import re
from dataclasses import dataclass, field, fields
from typing import Any

from tlab.debugger.history import History
from tlab.grading.comparison.comparing import compare
from tlab.grading.comparison.options import Comparison
from tvm.base.errors import CommandError, Fault
from tvm.runtime.options import EDITIONS

_PATTERNS = ("output_after", "output_before", "only_lines")


@dataclass(frozen=True)
class Conditions:
    """How the grader ran and compared. By default, all is as the debugger has it."""

    comparison: Comparison = field(default_factory=Comparison)
    course: bool = False  # the expected text has the course's preamble and error messages
    edition: str | None = None
    draws_as_text: bool = False  # the grader has no screen, so drawing prints lines


def read_conditions(given: dict[str, str]) -> Conditions:
    """The conditions that a link's fields give. Any other field is passed over."""
    options: dict[str, Any] = {}
    try:
        for name in (option.name for option in fields(Comparison)):
            value = given.get(name.replace("_", "-"))
            if value and name in _PATTERNS:
                options[name] = re.compile(value).pattern
            elif value:
                options[name] = abs(float(value)) if name == "tolerance" else value != "0"
    except (re.error, ValueError) as error:
        raise CommandError(f"the link has a wrong option for comparing: {error}") from None
    return Conditions(
        Comparison(**options),
        course=given.get("course", "0") != "0",
        edition=given.get("edition") if given.get("edition") in EDITIONS else None,
        draws_as_text=given.get("drawing") == "text",
    )


@dataclass(frozen=True)
class Difference:
    """The first byte that is wrong or missing, in the output and in the expected text."""

    in_output: int
    in_expected: int


class Expectation:
    """An expected text. `difference` may be asked at any moment of a run, as often as is wanted."""

    def __init__(self, text: str = "", conditions: Conditions | None = None) -> None:
        self.text = text.encode(errors="replace").decode()
        self._conditions = conditions or Conditions()
        self._finished_run: tuple[History, Difference | None] | None = None

    def difference(self, run: History) -> Difference | None:
        """Where the output is known to differ.

        Under a loose comparison, that is known at the end.
        """
        if self._finished_run and self._finished_run[0] is run:
            return self._finished_run[1]
        world = run.world
        world.console.flush()
        has_ended = run.stop is not None and run.stop.outcome != "input"
        if has_ended and world.console.written == len(world.first_output):
            self._finished_run = run, self._difference_at_end(run)
            return self._finished_run[1]
        if self._conditions.comparison != Comparison() or self._conditions.course:
            return None
        expected, printed = self.text.encode(), world.first_output
        if expected.startswith(printed):
            return None
        pairs = enumerate(zip(printed, expected, strict=False))
        place = next((place for place, (one, other) in pairs if one != other), len(expected))
        return Difference(place, place)

    def _difference_at_end(self, run: History) -> Difference | None:
        printed = bytes(run.world.first_output)
        preamble = message = ""
        if self._conditions.course:
            preamble = run.machine.course_preamble()
            if isinstance(run.stop, Fault):
                message = run.machine.course_message(run.stop) + "\n"
        output = printed.decode(errors="replace")
        reads = tuple(
            (len(preamble) + len(printed[:place].decode(errors="replace")), line)
            for place, line in run.world.reads()
        )
        match = compare(self.text, preamble + output + message, self._conditions.comparison, reads)
        if not match.diff:
            return None
        right_output = output[: max(0, match.right_characters - len(preamble))]
        right_expected = self.text[: match.expected_characters]
        return Difference(len(right_output.encode()), len(right_expected.encode()))
