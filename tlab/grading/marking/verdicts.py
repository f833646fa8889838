"""Turns the judge's ruling on a case into a grade: its verdict, and what a reader should know."""

from dataclasses import replace

from tlab.grading.cases.expectations import ErrorKind
from tlab.grading.causes import Cause, Option, Reason, Suggestion, cause
from tlab.grading.evidence.records import Evidence, StageEvidence
from tlab.grading.execution.records import Certainty, Limit, Stage
from tlab.grading.marking.grades import Grade, StageSummary, Verdict
from tlab.grading.marking.habits import Habits
from tlab.grading.marking.judge import Outcome, Ruling, rule
from tlab.grading.marking.messages import new_lines

_VERDICTS_BY_LIMIT = {
    Limit.TIME: Verdict.TIME_LIMIT,
    Limit.STEPS: Verdict.STEP_LIMIT,
    Limit.MEMORY: Verdict.MEMORY_LIMIT,
    Limit.OUTPUT: Verdict.OUTPUT_LIMIT,
}
_VERDICTS_BY_STAGE = {
    Stage.BUILD: Verdict.BUILD_FAILED,
    Stage.COMPILER: Verdict.COMPILER_FAILED,
    Stage.OUR_ASSEMBLER: Verdict.REJECTED,
    Stage.OUR_LOADER: Verdict.INVALID_BYTECODE,
}


def grade_case(evidence: Evidence, habits: Habits, *, ignore_status: bool) -> Grade:
    """The grade that the evidence earns, before points and the teacher's own marks."""
    if evidence.obstacle:
        return Grade(
            evidence.case, Verdict.NOT_GRADED, causes=(evidence.obstacle,), diff=evidence.diff
        )
    if evidence.stages[0].stage is Stage.BUILD:
        return _grade_failed_build(evidence.case, evidence.stages[0])
    ruling = rule(evidence, habits, ignore_status=ignore_status)
    if ruling.outcome is Outcome.PASS:
        return _grade_pass(evidence)

    is_status_excused = ignore_status and evidence.expectation.is_valid
    stages = [
        _with_status_excused(stage) if is_status_excused else stage for stage in evidence.stages
    ]
    has_fault = any(stage.exit.fault for stage in evidence.judged_stages)
    return Grade(
        evidence.case,
        _verdict(ruling, stages),
        causes=ruling.causes,
        stages=tuple(_summaries(stages, evidence, habits)),
        expected_error=evidence.expectation.error,
        diff="" if has_fault else evidence.diff,
        suggestions=tuple(_suggestions(evidence, habits, ignore_status)),
        advice=tuple(_advice(evidence, ruling)),
    )


def _grade_pass(evidence: Evidence) -> Grade:
    verdict = Verdict.PASSED if evidence.expectation.is_checked else Verdict.UNCHECKED
    if evidence.needs_extra_lines_ignored:
        return Grade(evidence.case, verdict, causes=(cause(Reason.PASSES_BY_EXTRA_LINES),))
    return Grade(evidence.case, verdict)


def _grade_failed_build(case: str, build: StageEvidence) -> Grade:
    summary = StageSummary(
        build.stage, build.exit, build.output_lines + build.error_lines, notes=build.notes
    )
    grade = Grade(case, Verdict.BUILD_FAILED, stages=(summary,), advice=build.advice)
    if fault := build.exit.fault or build.suspected_fault:
        return replace(grade, verdict=Verdict.NOT_GRADED, causes=(fault,))
    if build.exit.limit:
        return replace(grade, verdict=_VERDICTS_BY_LIMIT[build.exit.limit])
    return grade


def _with_status_excused(stage: StageEvidence) -> StageEvidence:
    if stage.exit.status and not stage.stage.is_ours:
        return replace(stage, exit=replace(stage.exit, status=0))
    return stage


def _verdict(ruling: Ruling, stages: list[StageEvidence]) -> Verdict:
    """A failure is named after the first stage that did not end well."""
    if ruling.outcome is Outcome.NO_MARK:
        return Verdict.NOT_GRADED
    if not ruling.is_ending_wrong:
        return Verdict.WRONG_OUTPUT
    for stage in stages:
        if stage.exit.limit:
            return _VERDICTS_BY_LIMIT[stage.exit.limit]
        left_nothing_to_run = stage.stage is Stage.COMPILER and len(stages) == 1
        if stage.exit.status != 0 or left_nothing_to_run:
            return _VERDICTS_BY_STAGE.get(stage.stage, Verdict.RUNTIME_ERROR)
    return Verdict.WRONG_OUTPUT


def _summaries(
    stages: list[StageEvidence], evidence: Evidence, habits: Habits
) -> list[StageSummary]:
    summaries = []
    for stage in stages:
        is_after_rejection = (
            evidence.expectation.error is ErrorKind.REJECTED and stage is not stages[0]
        )
        if is_after_rejection and stage.exit.status == 0:
            break
        summaries.append(_summary(stage, evidence, habits))
        if stage.exit.status:  # what the next stage made of its code tells nothing more
            break
    return summaries


def _summary(stage: StageEvidence, evidence: Evidence, habits: Habits) -> StageSummary:
    if not stage.stage.is_ours:
        lines = tuple(new_lines(stage, habits.of(stage.stage), evidence.echoes))
    elif stage.exit.status or evidence.expectation.message_parts:
        lines = stage.error_lines
    else:
        lines = ()
    left_code = stage.code.certainty is not Certainty.NO_CODE
    return StageSummary(stage.stage, stage.exit, lines, stage.crash, left_code, stage.notes)


def _suggestions(evidence: Evidence, habits: Habits, ignore_status: bool) -> list[Suggestion]:
    """Each set of options under which the case would pass."""
    if evidence.remedies:
        candidates, mended = evidence.remedies, _with_right_output(evidence)
    else:
        candidates, mended = ((),), evidence
    if (
        evidence.remedies
        and rule(mended, habits, ignore_status=ignore_status).outcome is Outcome.PASS
    ):
        return list(candidates)
    if rule(mended, habits, ignore_status=True).outcome is Outcome.PASS:
        return [(Option("ignore_status"), *options) for options in candidates]
    return []


def _with_right_output(evidence: Evidence) -> Evidence:
    """The evidence as it would be under one of its remedies."""
    second = evidence.second
    if second and second.stage is Stage.OUR_VM and evidence.expectation.is_valid:
        second = replace(second, exit=replace(second.exit, status=0))  # on another profile
    return replace(evidence, diff="", second=second)


def _advice(evidence: Evidence, ruling: Ruling) -> list[Cause]:
    """For a wrong source, advice on finding the code would only mislead."""
    if evidence.expectation.error is ErrorKind.REJECTED and ruling.outcome is Outcome.FAIL:
        return []
    return [advice for stage in evidence.stages for advice in stage.advice]
