"""Learns the habit of each of a student's stages: what it does when all is well."""

from collections import Counter
from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto

from tlab.grading.evidence.records import CodeLeft, Evidence, StageEvidence
from tlab.grading.execution.records import Certainty, Stage
from tlab.grading.marking.streams import StreamHabit, read_line


class Basis(Enum):
    """What the valid cases show about a stage."""

    NO_VALID_CASE = auto()  # the teacher gave none
    REFUSES_THEM = auto()  # it fails on every one, so its errors mean nothing
    UNPROVEN = auto()  # it does its job on none, but that may not be its own fault
    PROVEN = auto()  # it does its job on at least one


class _Success(IntEnum):
    """How sure it is that a stage did its job on a valid case."""

    NONE = 0
    POSSIBLE = 1
    LIKELY = 2
    SURE = 3


@dataclass(frozen=True)
class Habit:
    """With nothing to learn from, a stage is expected to be silent and to end with status 0."""

    basis: Basis
    statuses: frozenset[int | None] = frozenset([0])
    output: StreamHabit = field(default_factory=lambda: StreamHabit([]))
    errors: StreamHabit = field(default_factory=lambda: StreamHabit([]))
    crashes: frozenset[str] = frozenset()  # their shapes; some programs always crash at the end
    code: frozenset[CodeLeft] = frozenset()

    def is_code(self, left: CodeLeft) -> bool:
        """Whether what a compiler left is code. A rejection may leave only a log."""
        if left.certainty is Certainty.POSSIBLE and self.basis is Basis.PROVEN:
            return any(left.suffix == usual.suffix for usual in self.code)
        return left.certainty is not Certainty.NO_CODE

    def is_only_part_of_code(self, left: CodeLeft) -> bool:
        """Whether a compiler whose code is always complete left code that is not."""
        is_always_complete = bool(self.code) and all(usual.is_complete for usual in self.code)
        return is_always_complete and not left.is_complete

    def has_crashed(self, stage: StageEvidence, evidence: Evidence) -> bool:
        """Whether a stage crashed in a way in which it does not crash on valid cases."""
        return stage.crash is not None and _crash_shape(stage, evidence) not in self.crashes


class Habits:
    """The habits of one student. Each is learnt when it is first needed."""

    def __init__(self, all_evidence: list[Evidence]) -> None:
        self._valid = [
            evidence
            for evidence in all_evidence
            if evidence.expectation.is_valid and not evidence.obstacle
        ]
        self._learnt: dict[Stage, Habit] = {}

    def of(self, stage: Stage) -> Habit:
        """The habit of one stage. Our own tools need none."""
        if stage.is_ours or not self._valid:
            return Habit(Basis.NO_VALID_CASE)
        if stage not in self._learnt:
            self._learnt[stage] = _learn(stage, self._valid)
        return self._learnt[stage]


_Sample = tuple[StageEvidence, Evidence]


def _learn(stage: Stage, valid: list[Evidence]) -> Habit:
    samples = [
        (own, evidence) for evidence in valid for own in evidence.stages if own.stage is stage
    ]
    is_any_output_expected = any(evidence.expectation.has_output for evidence in valid)
    successes = [_success(own, evidence, is_any_output_expected) for own, evidence in samples]
    best = max(successes, default=_Success.NONE)
    if best is _Success.NONE:
        refuses_all = bool(samples) and all(_is_refusal(*sample) for sample in samples)
        return Habit(Basis.REFUSES_THEM if refuses_all else Basis.UNPROVEN)
    # Only the surest runs are used. An error message with half a program must not become habit.
    return _habit_from(
        [s for s, success in zip(samples, successes, strict=True) if success is best]
    )


def _habit_from(samples: list[_Sample]) -> Habit:
    statuses = Counter(own.exit.status for own, _ in samples)
    usual_status = max(statuses, key=lambda status: (statuses[status], status == 0))
    # A run with another status may have met an error after its last result.
    usual = [(own, evidence) for own, evidence in samples if own.exit.status == usual_status]
    return Habit(
        Basis.PROVEN,
        statuses=frozenset(own.exit.status for own, _ in samples if _is_usual(own, usual_status)),
        output=StreamHabit([(own.output_lines, evidence.echoes) for own, evidence in usual]),
        errors=StreamHabit([(own.error_lines, evidence.echoes) for own, evidence in usual]),
        crashes=frozenset(_crash_shape(*sample) for sample in usual if sample[0].crash is not None),
        code=frozenset(own.code for own, _ in samples),
    )


def _is_usual(own: StageEvidence, commonest_status: int | None) -> bool:
    """Whether a valid run's status belongs to the habit. That of a rare crash does not."""
    return own.exit.status == commonest_status or own.crash is None


def _success(own: StageEvidence, evidence: Evidence, is_any_output_expected: bool) -> _Success:
    second = evidence.second
    if second is None or own.exit.status is None or own.exit.fault:
        return _Success.NONE
    has_run = second.stage not in (Stage.OUR_ASSEMBLER, Stage.OUR_LOADER)
    is_right = has_run and second.exit.status is not None and not evidence.diff
    if is_right and evidence.expectation.has_output:
        return _Success.SURE
    if own.stage is Stage.COMPILER and own.code.certainty is not Certainty.NO_CODE:
        return _Success.LIKELY if own.exit.status == 0 else _Success.POSSIBLE
    # Printing nothing is easy, so it counts only where nothing better was asked for.
    if is_right and own.exit.status == 0 and not is_any_output_expected:
        return _Success.POSSIBLE
    return _Success.NONE


def _is_refusal(own: StageEvidence, evidence: Evidence) -> bool:
    """Whether a stage that did not do its job on a valid case has only itself to blame."""
    if own.exit.fault or own.advice or evidence.remedies:
        return False
    return own.stage is Stage.COMPILER or own.exit.status != 0 or bool(own.error_lines)


def _crash_shape(own: StageEvidence, evidence: Evidence) -> str:
    return read_line(own.crash or "", evidence.echoes).shape
