"""Learns what a stage prints on one of its streams when all is well. That is its chatter.

Lines are compared by their shape. In a shape, `#` stands for each number and for the source's name:

    Compiled sum.pas in 12 ms, errors: 0        Compiled # in # ms, errors: #

Only what varies is ignored. The time differs between valid runs, so any time is chatter. The count
of errors is always 0, so a line with another count is new.

Two looser forms help with dumps. A line's template also has `$` for each word of the source. Its
opening is its first word.

A new line is a message only if the chatter is fixed. That is tested on the valid runs themselves.
Each one is left out in turn, and compared with the others. If that finds new lines in a valid run,
the stream is noisy: it holds tokens, a tree or a trace. A new line on such a stream proves little.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache

from tlab.grading.evidence.records import WORD, SourceEchoes
from tlab.grading.marking.error_words import error_words

LETTERS = re.compile(r"[^\W\d_]+")
_NUMBER = re.compile(r"(?:0x|@)[0-9a-f]+|[-+]?\d+(?:[.,]\d+)?")
_SOURCE_LINE = "<a line of the source>"
_LONGEST_LINE = 1000  # characters of a line that make its shape


@dataclass(frozen=True)
class Line:
    """One line that a stage printed, in the forms in which it is compared."""

    printed: str
    text: str  # without the source's name
    shape: str
    numbers: tuple[str, ...]
    echoes: SourceEchoes

    @property
    def is_source_line(self) -> bool:
        """Whether it only repeats a line of the source."""
        return self.shape == _SOURCE_LINE

    @property
    def is_lone_word(self) -> bool:
        """Whether it has exactly one word."""
        return not self.is_source_line and len(LETTERS.findall(self.shape)) == 1

    @cached_property
    def template(self) -> str:
        """The shape without the source's words, so that `ID sum` and `ID total` are alike."""
        return WORD.sub(lambda word: "$" if self._is_from_source(word[0]) else word[0], self.shape)

    @cached_property
    def opening(self) -> str:
        """The first word, and any signs before it. The lines of a dump mostly start alike."""
        found = re.match(r"[\W\d_]*[^\W\d_]*", self.shape)
        assert found
        return found[0].lower()

    @property
    def quotes_source(self) -> bool:
        """Whether it has a word or a number of the source."""
        return any(map(self._is_from_source, WORD.findall(self.text[:_LONGEST_LINE])))

    def _is_from_source(self, word: str) -> bool:
        return word.lower() in self.echoes.words


def read_line(printed: str, echoes: SourceEchoes, *, hides_stem: bool = False) -> Line:
    """Prepare a line for comparing. The source's bare stem may also be an ordinary word."""
    if printed.strip() in echoes.lines:
        return Line(printed, printed, _SOURCE_LINE, (), echoes)
    text = without_file_names(printed, echoes.stem)
    if hides_stem:
        text = re.sub(rf"(?<!\w){re.escape(echoes.stem)}(?!\w)", "#", text)
    return Line(printed, text, *_shape_and_numbers(text[:_LONGEST_LINE]), echoes)


def without_file_names(text: str, stem: str) -> str:
    """A text with `#` for the source's name, and for the files that are named after it."""
    if stem not in text:
        return text
    return re.sub(rf"(?<!\w){re.escape(stem)}(?:[-_]\w+)?\.[A-Za-z]\w*", "#", text)


@lru_cache(maxsize=4096)
def _shape_and_numbers(text: str) -> tuple[str, tuple[str, ...]]:
    return " ".join(_NUMBER.sub("#", text).split()), tuple(_NUMBER.findall(text))


def readings_of(printed: str, echoes: SourceEchoes) -> list[Line]:
    """The one or two ways to read a line.

    In `Unit sum`, `sum` may be the source's name or a word.
    """
    line = read_line(printed, echoes)
    if echoes.stem and echoes.stem in line.text:
        return [line, read_line(printed, echoes, hides_stem=True)]
    return [line]


# What one valid run printed on the stream.
Sample = tuple[tuple[str, ...], SourceEchoes]


class StreamHabit:
    """The chatter of one stream, learnt from valid runs."""

    def __init__(self, samples: list[Sample]) -> None:
        # For each run, the readings of each of its different lines.
        self._runs = [
            [readings_of(printed, echoes) for printed in dict.fromkeys(lines)]
            for lines, echoes in samples
        ]
        self._samples = samples
        # For each shape, the numbers that never change. None stands for one that does.
        self._fixed_numbers: dict[str, list[str | None]] = {}
        self._runs_with_shape: Counter[str] = Counter()
        for run in self._runs:
            lines = [line for readings in run for line in readings]
            self._runs_with_shape.update({line.shape for line in lines})
            for line in lines:
                self._learn_numbers(line)

    def _learn_numbers(self, line: Line) -> None:
        fixed = self._fixed_numbers.setdefault(line.shape, list(line.numbers))
        if len(fixed) != len(line.numbers):  # the line has a `#` of its own
            fixed.clear()
        for place, (known, number) in enumerate(zip(fixed, line.numbers, strict=False)):
            if known != number:
                fixed[place] = None

    @property
    def has_chatter(self) -> bool:
        """Whether any valid run printed anything here."""
        return bool(self._fixed_numbers)

    @cached_property
    def has_lone_words(self) -> bool:
        """Whether valid runs print several lines of one word, as a list of tokens would."""
        return len({line.shape for line in self._lines if line.is_lone_word}) > 1

    def has(self, line: Line) -> bool:
        """Whether valid runs print this line, with the same numbers wherever those never change."""
        if line.shape not in self._fixed_numbers:
            return False
        pairs = zip(self._fixed_numbers[line.shape], line.numbers, strict=False)
        return all(fixed in (None, number) for fixed, number in pairs)

    def always_has(self, line: Line, times: int) -> bool:
        """Whether every valid run has this line, with the same error words, at least this often."""
        return all(counts[line.shape, error_words(line.text)] >= times for counts in self._counts)

    @cached_property
    def _counts(self) -> list[Counter[tuple[str, frozenset[str]]]]:
        return [
            Counter(
                key
                for printed in lines
                for key in {(x.shape, error_words(x.text)) for x in readings_of(printed, echoes)}
            )
            for lines, echoes in self._samples
        ]

    def has_template_of(self, line: Line) -> bool:
        """Whether valid runs print this line with other words of their own sources in it."""
        return line.template != line.shape and line.template in self._templates

    @cached_property
    def _templates(self) -> set[str]:
        return {line.template for line in self._lines}

    def has_opening_of(self, line: Line) -> bool:
        """Whether valid runs print lines that start as this one does."""
        return line.opening in self._by_opening

    def error_words_in_lines_like(self, line: Line) -> set[str]:
        """The error words that valid runs have in lines that start as this one does."""
        if line.opening not in self._error_words:
            others = self._by_opening.get(line.opening, ())
            self._error_words[line.opening] = {w for text in others for w in error_words(text)}
        return self._error_words[line.opening]

    @cached_property
    def _error_words(self) -> dict[str, set[str]]:
        return {}

    @cached_property
    def _by_opening(self) -> dict[str, set[str]]:
        texts = defaultdict(set)
        for line in self._lines:
            texts[line.opening].add(line.text)
        return dict(texts)

    @property
    def _lines(self) -> list[Line]:
        return [line for run in self._runs for readings in run for line in readings]

    @cached_property
    def is_noisy(self) -> bool:
        """Whether what it prints depends on the source, so that new lines are to be expected."""
        if not self.has_chatter:
            return False
        # With a single run, every line is new when that run is left out. So it counts as noisy.
        return self._finds_new_lines_in_a_valid_run() or self._quotes_every_source()

    def _finds_new_lines_in_a_valid_run(self) -> bool:
        for run in self._runs:
            for readings in run:
                is_only_in_this_run = all(self._runs_with_shape[x.shape] == 1 for x in readings)
                if is_only_in_this_run:
                    return True
        return False

    def _quotes_every_source(self) -> bool:
        """Whether each run repeats a part of its own source, as in `NUMBER 7` and `NUMBER 9`."""
        texts = [{readings[-1].text for readings in run} for run in self._runs]
        in_every_run = set.intersection(*texts)
        return all(
            any(
                line.quotes_source and not line.is_source_line and line.text not in in_every_run
                for *_, line in run
            )
            for run in self._runs
        )
