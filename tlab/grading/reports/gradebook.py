"""Holds the entries of a run, and adds up the points. They wait in a file, so memory stays flat."""

import pickle
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from itertools import groupby, pairwise
from math import fsum

from tlab.grading.causes import Cause
from tlab.grading.marking.decisions import Decisions
from tlab.grading.marking.grades import Verdict
from tlab.grading.reports.entries import Entry
from tlab.grading.reports.wording import some_of
from tvm.base.errors import counted

_BLOCK_SIZE = 200  # entries that are written to the file together
_NAMED_IN_SUMMARY = (Verdict.NOT_GRADED, Verdict.BY_HAND, Verdict.UNCHECKED, Verdict.UPDATED)


def total(points: Iterable[float]) -> float:
    """A sum in which 0.1 and 0.2 make 0.3, and which prints as 3 and not as 3.0."""
    value = round(fsum(points), 9)
    return int(value) if value.is_integer() else value


@dataclass(frozen=True)
class Sheet:
    """One student's entries, and what they add up to."""

    student: str
    entries: list[Entry]
    decisions: Decisions
    notes: list[Cause]
    scale: float | None

    @property
    def passed(self) -> int:
        """How many cases have passed."""
        return sum(entry.verdict is Verdict.PASSED for entry in self.entries)

    @property
    def case_count(self) -> int:
        """How many cases there are. Items do not count."""
        return sum(not entry.is_item for entry in self.entries)

    @property
    def points(self) -> float:
        """The points earned, less any penalty. They never fall below 0."""
        earned = [entry.points for entry in self.entries]
        return max(0, total([*earned, -self.decisions.penalty]))

    @property
    def max_points(self) -> float:
        """The points that can be earned."""
        return total(entry.max_points for entry in self.entries)

    @property
    def undecided_points(self) -> float:
        """The points that are neither earned nor lost yet."""
        return total(entry.undecided_points for entry in self.entries)

    @property
    def mark(self) -> float | None:
        """The final mark, to two decimal places. There is none while anything is undecided."""
        if self.undecided_points:
            return None
        mark = Decimal(str(self.points))
        if self.scale is not None and self.max_points:
            mark = mark * Decimal(str(self.scale)) / Decimal(str(self.max_points))
        return total([float(mark.quantize(Decimal("0.01"), ROUND_HALF_UP))])


class Gradebook:
    """Every student has an entry for every case and item, in the same order."""

    def __init__(self, *, is_weighted: bool, scale: float | None, keeps_results: bool) -> None:
        self.is_weighted = is_weighted  # else every case is worth 1, and the points are the passes
        self.scale = scale
        self.interrupted = False  # by a signal or by --fail-fast
        self.stopped_at_failure = False  # by --fail-fast
        self.counts: Counter[Verdict] = Counter()
        self.columns: dict[str, None] = {}  # the names of the cases and items, if there is a class
        self.has_penalties = False
        self.has_questions = False  # for `tlab review`
        self._keeps_results = keeps_results
        self._reused = 0
        self._students: dict[str | None, tuple[Decisions, list[Cause]]] = {}
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self._offsets = [0]  # where each block of entries starts in that file, and the last ends
        self._block: list[Entry] = []

    def add(self, entry: Entry, *, is_reused: bool = False) -> None:
        """Add the next entry of the present student."""
        self.counts[entry.verdict] += 1
        self._reused += is_reused
        self.has_questions |= entry.verdict is Verdict.NOT_GRADED or bool(entry.advice)
        if entry.student is not None:
            self.columns[entry.case] = None
        self._block.append(entry)
        if len(self._block) >= _BLOCK_SIZE:
            self._write_block()

    def _write_block(self) -> None:
        """Move the entries from memory to the file. If the disk is full, they stay in memory."""
        data = pickle.dumps(self._block)
        with suppress(OSError):
            self._file.seek(self._offsets[-1])
            if self._file.write(data) == len(data):
                self._offsets.append(self._offsets[-1] + len(data))
                self._block = []

    def add_student(self, name: str | None, decisions: Decisions, notes: list[Cause]) -> None:
        """Add what is known of a student besides the entries."""
        self._students[name] = decisions, notes
        self.has_penalties |= bool(decisions.penalty)

    def close(self) -> None:
        """Remove the file of entries."""
        self._file.close()

    def __iter__(self) -> Iterator[Entry]:
        for start, end in pairwise(self._offsets):
            self._file.seek(start)
            yield from pickle.loads(self._file.read(end - start))
        yield from self._block

    def sheets(self) -> Iterator[Sheet]:
        """The sheet of each student. Without a class, there is one, with an empty name."""
        for name, entries in groupby(self, lambda entry: entry.student):
            yield Sheet(name or "", list(entries), *self._students[name], self.scale)

    @property
    def has_class(self) -> bool:
        """Whether students were graded, and not one folder by itself."""
        return bool(self.columns)

    @property
    def failed(self) -> int:
        """How many cases have failed or have no mark."""
        return sum(count for verdict, count in self.counts.items() if verdict.is_failure)

    def score(self) -> tuple[float, float]:
        """The points earned and the points possible, over all the students."""
        if self.has_class:
            scores = [(sheet.points, sheet.max_points) for sheet in self.sheets()]
            return total(score[0] for score in scores), total(score[1] for score in scores)
        return total(entry.points for entry in self), total(entry.max_points for entry in self)

    @property
    def undecided_points(self) -> float:
        """The points that are neither earned nor lost yet, over all the students."""
        if all(verdict.is_mark for verdict in +self.counts):
            return 0
        return total(entry.undecided_points for entry in self)

    def summary(self) -> str:
        """The whole run in one line."""
        failed = self.failed - self.counts[Verdict.NOT_GRADED]
        parts = [f"{self.counts[Verdict.PASSED]} passed", f"{failed} failed"]
        parts += (f"{self.counts[x]} {x}" for x in _NAMED_IN_SUMMARY if self.counts[x])
        if self.is_weighted and not self.has_class:
            points, most = self.score()
            parts.append(f"{points} of {most} points{undecided(self.undecided_points)}")
        text = ", ".join(parts)
        if self._keeps_results:
            text += f"; {counted(self._reused, 'run')} reused"
        if self.stopped_at_failure:
            return f"{text} (stopped at the first failure)"
        return f"{text} (interrupted)" if self.interrupted else text

    def to_decide(self) -> Iterator[str]:
        """What is not graded: a line for each cause, and under it a line for each student."""
        if not self.counts[Verdict.NOT_GRADED]:
            return
        by_cause: dict[str, list[str]] = defaultdict(list)
        # The summary has said why --fail-fast left cases out, and they need no decision.
        listed = (x for x in self if not (self.stopped_at_failure and x.was_interrupted))
        for student, entries in groupby(listed, lambda entry: entry.student):
            for cause, cases in _ungraded_cases(entries).items():
                by_cause[cause].append(cases if student is None else f"{student}: {cases}")
        for cause, lines in by_cause.items():
            yield cause
            yield from (f"    {line}" for line in lines)

    def common_cause(self) -> str:
        """A remark, if most of a class fails in one way before any program runs."""
        stuck: Counter[Verdict] = Counter()
        for sheet in self.sheets() if self.has_class and self.failed else ():
            early = Counter(entry.verdict for entry in sheet.entries if entry.ran_no_program)
            stuck.update(verdict for verdict in early if 2 * early[verdict] > sheet.case_count)
        for verdict, count in stuck.items():
            if count > 1 and 2 * count > len(self._students):
                return (
                    f"{count} of {len(self._students)} submissions fail in one way ({verdict})"
                    " before any program runs: the command is the likely cause"
                )
        return ""


def _ungraded_cases(entries: Iterable[Entry]) -> dict[str, str]:
    """For each cause, the cases of one student that it leaves without a mark."""
    by_cause: dict[str, list[str]] = defaultdict(list)
    case_count = 0
    for entry in entries:
        case_count += not entry.is_item
        if entry.verdict is Verdict.NOT_GRADED:
            by_cause[entry.cause].append(entry.case)
    return {
        cause: "every case" if len(cases) == case_count > 1 else some_of(cases)
        for cause, cases in by_cause.items()
    }


def undecided(points: float) -> str:
    """What follows a total that is not final."""
    return f" ({points} undecided)" if points else ""
