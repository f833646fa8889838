"""An entry is one grade in words: all that any report says about one student and one case."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

from tlab.grading.causes import Reason
from tlab.grading.evidence.records import Evidence, Listings
from tlab.grading.marking.grades import Grade, Verdict
from tlab.grading.marking.similarity import kind_of_failure
from tlab.grading.reports.explanations import explain, presentable, safe_lines
from tlab.grading.reports.wording import as_flags, sentence

_VERDICTS_BEFORE_ANY_PROGRAM = (
    Verdict.BUILD_FAILED,
    Verdict.COMPILER_FAILED,
    Verdict.REJECTED,
    Verdict.INVALID_BYTECODE,
)
_REASONS_BEFORE_ANY_PROGRAM = (Reason.CANNOT_START, Reason.ENTRY_POINT_MISSING)


@dataclass(frozen=True)
class Entry:
    """An item, such as the mark for a written report, has an entry too."""

    case: str
    student: str | None
    verdict: Verdict
    points: float
    max_points: float
    explanation: str = ""
    explanation_for_student: str = ""
    comment: str = ""  # the teacher's
    advice: tuple[str, ...] = ()  # for the teacher alone
    diff: str = ""
    diagnosis: str = ""
    steps: int | None = None
    seconds: float = 0.0
    listings: Listings | None = None
    kind: Hashable = None  # equal for two failures that probably have one cause
    is_hidden: bool = False
    is_item: bool = False
    was_interrupted: bool = False
    ran_no_program: bool = False  # it failed before there was any code to execute

    def for_student(self) -> "Entry":
        """The entry without the teacher's advice. Of a hidden case, only the verdict is left."""
        shown = replace(self, student=None, advice=(), explanation=self.explanation_for_student)
        if self.is_hidden and self.verdict is not Verdict.BUILD_FAILED:  # a build sees no case
            return replace(
                shown,
                explanation="",
                diff="",
                diagnosis="",
                listings=None,
                steps=None,
                seconds=0,
                kind=None,
            )
        return shown

    @property
    def undecided_points(self) -> float:
        """The points that are neither earned nor lost yet."""
        return 0 if self.verdict.is_mark else self.max_points

    @property
    def cause(self) -> str:
        """The first line of the explanation."""
        return self.explanation.partition("\n")[0]

    @property
    def message(self) -> str:
        """The explanation, the teacher's comment and the advice."""
        comment = f"comment: {self.comment}" if self.comment else ""
        lines = [self.explanation, comment, *(f"help: {line}" for line in self.advice)]
        return "\n".join(filter(None, lines))

    @property
    def details(self) -> str:
        """The message, the diff and the diagnosis."""
        return "\n".join(filter(None, (self.message, self.diff, self.diagnosis)))


class EntryWriter:
    """Makes the entries of one student. Each piece of advice is given only once."""

    def __init__(self, student: str | None) -> None:
        self._student = student
        self._advice_given: set[str] = set()

    def entry(self, grade: Grade, evidence: Evidence | None, *, is_hidden: bool) -> Entry:
        """The entry for a grade. An item has no evidence."""
        entry = Entry(grade.case, self._student, grade.verdict, grade.points, grade.max_points)
        if grade.verdict is not Verdict.PASSED or grade.causes:
            entry = self._with_words(entry, grade)
        if evidence is None:
            return replace(entry, is_item=True)
        return replace(
            entry,
            steps=evidence.stages[-1].steps if evidence.stages else None,
            seconds=evidence.seconds,
            diagnosis=safe_lines(evidence.diagnosis) if grade.verdict.is_failure else "",
            listings=evidence.listings
            if entry.points < entry.max_points or entry.details
            else None,
            is_hidden=is_hidden,
        )

    def _with_words(self, entry: Entry, grade: Grade) -> Entry:
        advice = [f"it would pass with {as_flags(options)}" for options in grade.suggestions]
        advice += (sentence(cause) for cause in grade.advice)
        new_advice = [line for line in dict.fromkeys(advice) if line not in self._advice_given]
        self._advice_given.update(new_advice)
        is_unstarted = any(cause.reason in _REASONS_BEFORE_ANY_PROGRAM for cause in grade.causes)
        return replace(
            entry,
            explanation=explain(grade),
            explanation_for_student=explain(grade, for_student=True),
            comment=grade.comment,
            advice=tuple(map(presentable, new_advice)),
            diff=grade.diff,
            kind=kind_of_failure(grade),
            was_interrupted=any(cause.reason is Reason.INTERRUPTED for cause in grade.causes),
            ran_no_program=is_unstarted or grade.verdict in _VERDICTS_BEFORE_ANY_PROGRAM,
        )


def grouped(entries: Iterable[Entry]) -> list[list[Entry]]:
    """One student's entries that have something to say, with alike failures together."""
    groups: dict[Hashable, list[Entry]] = {}
    for entry in entries:
        if entry.details:
            groups.setdefault(entry.kind or entry.case, []).append(entry)
    return list(groups.values())
