"""Learns the habit of each of a student's stages: what it does when all is well."""

from collections import Counter
from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto

from tlab.grading.causes import Cause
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
    writes_error_file: bool = False
    harmless_faults: frozenset[Cause | None] = frozenset()  # it does its job in spite of these

    def is_code(self, left: CodeLeft) -> bool:
        """Whether what a compiler left is code. A rejection may leave only a log."""
        if left.certainty is Certainty.POSSIBLE and self.basis is Basis.PROVEN:
            return any(left.suffix == usual.suffix for usual in self.code)
        return left.certainty is not Certainty.NO_CODE

    def is_only_part_of_code(self, left: CodeLeft) -> bool:
        """Whether a compiler whose code is always complete left code that is not."""
        is_always_complete = bool(self.code) and all(usual.is_complete for usual in self.code)
        return is_always_complete and not left.is_complete

    def fault_in(self, stage: StageEvidence) -> Cause | None:
        """The fault of this computer that may have harmed a run, if there is one."""
        if stage.exit.fault:
            return stage.exit.fault
        return None if stage.suspected_fault in self.harmless_faults else stage.suspected_fault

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
        (run, evidence) for evidence in valid for run in evidence.stages if run.stage is stage
    ]
    is_any_output_expected = any(evidence.expectation.has_output for evidence in valid)
    successes = [_success(run, evidence, is_any_output_expected) for run, evidence in samples]
    best = max(successes, default=_Success.NONE)
    if best is _Success.NONE:
        refuses_all = bool(samples) and all(_is_refusal(*sample) for sample in samples)
        return Habit(Basis.REFUSES_THEM if refuses_all else Basis.UNPROVEN)
    # Only the surest runs are used. In the others, it may have printed an error message.
    return _habit_from(
        [s for s, success in zip(samples, successes, strict=True) if success is best]
    )


def _habit_from(samples: list[_Sample]) -> Habit:
    statuses = Counter(run.exit.status for run, _ in samples)
    usual_status = max(statuses, key=lambda status: (statuses[status], status == 0))
    # A run with another status may have met an error after its last result.
    usual = [(run, evidence) for run, evidence in samples if run.exit.status == usual_status]
    return Habit(
        Basis.PROVEN,
        statuses=frozenset(run.exit.status for run, _ in samples if _is_usual(run, usual_status)),
        output=StreamHabit([(run.output_lines, evidence.echoes) for run, evidence in usual]),
        errors=StreamHabit([(run.error_lines, evidence.echoes) for run, evidence in usual]),
        crashes=frozenset(_crash_shape(*sample) for sample in usual if sample[0].crash is not None),
        writes_error_file=any(run.wrote_error_file for run, _ in samples),
        code=frozenset(run.code for run, _ in samples),
        harmless_faults=frozenset(run.suspected_fault for run, _ in samples),
    )


def _is_usual(run: StageEvidence, commonest_status: int | None) -> bool:
    """Whether a valid run's status belongs to the habit. That of a rare crash does not."""
    return run.exit.status == commonest_status or run.crash is None


def _success(run: StageEvidence, evidence: Evidence, is_any_output_expected: bool) -> _Success:
    second = evidence.second
    if second is None or run.exit.status is None or run.exit.fault:
        return _Success.NONE
    has_run = second.stage not in (Stage.OUR_ASSEMBLER, Stage.OUR_LOADER)
    is_right = has_run and second.exit.status is not None and not evidence.diff
    if is_right and evidence.expectation.has_output:
        return _Success.SURE
    if run.stage is Stage.COMPILER and run.code.certainty is not Certainty.NO_CODE:
        return _Success.LIKELY if run.exit.status == 0 else _Success.POSSIBLE
    # Printing nothing is easy, so it counts only where nothing better was asked for.
    if is_right and run.exit.status == 0 and not is_any_output_expected:
        return _Success.POSSIBLE
    return _Success.NONE


def _is_refusal(run: StageEvidence, evidence: Evidence) -> bool:
    """Whether a stage refused a valid source, and neither this computer nor an option is why."""
    if run.exit.fault or run.suspected_fault or run.advice or evidence.remedies:
        return False
    return run.stage is Stage.COMPILER or run.exit.status != 0 or bool(run.error_lines)


def _crash_shape(run: StageEvidence, evidence: Evidence) -> str:
    return read_line(run.crash or "", evidence.echoes).shape
