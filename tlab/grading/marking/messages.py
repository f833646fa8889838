"""Weighs each line that a stage said in an error case: does it report the error?

On a quiet stream, any new line is a message, unless it is a remark or claims success. On a noisy
stream, or where a line looks like the usual chatter, it must speak of an error. Any other new line
is a doubt. A doubt never passes a case, and never fails one.
"""

import re
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto

from tlab.grading.evidence.records import EMPTY_VALUES, SourceEchoes, StageEvidence
from tlab.grading.marking.error_words import (
    claims_success,
    error_words,
    names_of_errors,
    without_accents,
)
from tlab.grading.marking.habits import Habit
from tlab.grading.marking.streams import LETTERS, Line, StreamHabit, readings_of

_REMARK = re.compile(r"(?i)\W*(?:debug|trace|info|log|warn\w*|aviso|avertissement|not[ae])\b")


class Weight(Enum):
    """What a line shows."""

    NOTHING = auto()  # valid runs print it too, or it has no words
    LIKE_CHATTER = auto()  # it is new, but looks like what valid runs print
    DOUBT = auto()
    MESSAGE = auto()


@dataclass(frozen=True)
class Said:
    """The new lines of one stage, by weight."""

    messages: list[str]
    doubts: list[str]
    like_chatter: list[str]

    @property
    def all_doubts(self) -> list[str]:
        """The lines that may or may not be messages."""
        return self.doubts + self.like_chatter


def weigh_stage(
    stage: StageEvidence, habit: Habit, echoes: SourceEchoes, *, output_may_be_result: bool = False
) -> Said:
    """Weigh every line of a stage. A VM's standard output may hold a result, and not a message."""
    by_weight: dict[Weight, list[str]] = {weight: [] for weight in Weight}
    for lines, stream, needs_error_words in (
        (stage.output_lines, habit.output, output_may_be_result),
        (stage.error_lines, habit.errors, False),
    ):
        for printed, times in Counter(lines).items():
            readings = readings_of(printed, echoes)
            weight = _weight_if_not_new(readings, times, stream)
            if weight is None and printed in stage.raised:
                weight = Weight.MESSAGE
            elif weight is None:
                weight = _weight_of_new(readings[0], stream, needs_error_words)
            by_weight[weight].append(printed)
    return Said(by_weight[Weight.MESSAGE], by_weight[Weight.DOUBT], by_weight[Weight.LIKE_CHATTER])


def _weight_if_not_new(readings: list[Line], times: int, stream: StreamHabit) -> Weight | None:
    """The weight of a line that has no words, or that valid runs print too."""
    printed = readings[0].printed.strip()
    if not LETTERS.search(printed) or printed in EMPTY_VALUES:
        return Weight.NOTHING
    for line in readings:
        if stream.has(line):
            # A program that complains of some valid sources may rightly complain of this one too.
            is_complaint = not line.is_source_line and error_words(line.text)
            if is_complaint and not stream.always_has(line, times):
                return Weight.DOUBT
            return Weight.NOTHING
    return None


def _weight_of_new(line: Line, stream: StreamHabit, needs_error_words: bool) -> Weight:
    if line.is_source_line:  # valid runs do not repeat their source, so it may be the wrong line
        return Weight.DOUBT if needs_error_words or stream.is_noisy else Weight.MESSAGE
    is_like_chatter = stream.has_opening_of(line)
    may_be_in_a_dump = is_like_chatter and stream.is_noisy
    words = names_of_errors(line.text) if may_be_in_a_dump else error_words(line.text)
    own_words = words - stream.error_words_in_lines_like(line)
    if any(not _is_from_source(phrase, line.echoes) for phrase in own_words):
        return Weight.MESSAGE
    if not error_words(line.text):
        if stream.has_template_of(line):
            return Weight.NOTHING
        if is_like_chatter:
            return Weight.LIKE_CHATTER
    is_good_news = claims_success(line.text) and not error_words(line.text)
    if is_good_news or _REMARK.match(line.text):
        return Weight.DOUBT
    may_be_a_token = line.is_lone_word and stream.has_lone_words
    if needs_error_words or stream.is_noisy or is_like_chatter or may_be_a_token:
        return Weight.DOUBT
    return Weight.MESSAGE


def _is_from_source(phrase: str, echoes: SourceEchoes) -> bool:
    """Whether the source has these words. A dump may show its comments, strings and names."""
    source_words = [without_accents(word) for word in echoes.words]
    # A name such as `errorCount` is one word in the source, and two in a message.
    return all(
        any(word == known or (len(word) > 3 and word in known) for known in source_words)
        for word in phrase.split()
    )


def new_lines(stage: StageEvidence, habit: Habit, echoes: SourceEchoes) -> list[str]:
    """The lines of a stage that valid runs do not print, to quote to a reader."""

    def is_usual(printed: str, stream: StreamHabit) -> bool:
        readings = readings_of(printed, echoes)
        if not readings[0].is_source_line and error_words(readings[0].text):
            return any(stream.has(line) and stream.always_has(line, 1) for line in readings)
        return any(stream.has(x) or stream.has_template_of(x) for x in readings)

    return [
        *(line for line in stage.output_lines if not is_usual(line, habit.output)),
        *(line for line in stage.error_lines if not is_usual(line, habit.errors)),
    ]
