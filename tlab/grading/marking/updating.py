"""--update: records what a case printed as its expected output."""

from dataclasses import replace

from tlab.grading.cases.case import Case
from tlab.grading.cases.expectations import ErrorKind
from tlab.grading.causes import cause_of
from tlab.grading.evidence.records import Evidence
from tlab.grading.execution.records import Stage
from tlab.grading.marking.grades import Grade, StageSummary, Verdict
from tvm.base.errors import CommandError, Status
from tvm.base.files import write_file


def update(case: Case, evidence: Evidence, grade: Grade) -> Grade:
    """Write a case's X.out and X.exit, and return its new grade."""
    if grade.verdict in (Verdict.PASSED, Verdict.NOT_GRADED) or not _is_worth_recording(evidence):
        return grade
    last = evidence.stages[-1]
    try:
        case.stem.parent.mkdir(parents=True, exist_ok=True)
        write_file(f"{case.stem}.out", evidence.whole_output.encode())
        if not _is_exit_file_right(evidence):
            _write_exit_file(case, last.exit.status)
    except (CommandError, OSError) as error:
        return Grade(grade.case, Verdict.NOT_GRADED, causes=(cause_of(error),))
    errors = "\n".join(last.error_lines)
    if any(part not in errors for part in evidence.expectation.message_parts):
        return grade  # X.err is never rewritten, so the case still fails
    updated = Grade(grade.case, Verdict.UPDATED)
    if last.exit.status:
        return replace(updated, stages=(StageSummary(last.stage, last.exit, last.error_lines),))
    return updated


def _is_worth_recording(evidence: Evidence) -> bool:
    """Whether the result is the program's own, and not only that of a broken tool or a limit."""
    first, last = evidence.stages[0], evidence.stages[-1]
    if first.stage is Stage.BUILD:
        return False
    has_run = last.stage in (Stage.OUR_VM, Stage.VM)
    if first.stage is Stage.COMPILER and (first.exit.status or not has_run):
        return False
    if last.crash is not None and evidence.expectation.error:
        return False
    return last.exit.status in (Status.DONE, Status.WRONG_PROGRAM)


def _is_exit_file_right(evidence: Evidence) -> bool:
    expectation, last = evidence.expectation, evidence.stages[-1]
    if not expectation.error:
        return last.exit.status == expectation.status
    was_rejected = last.stage is Stage.OUR_ASSEMBLER
    is_that_kind = was_rejected == (expectation.error is ErrorKind.REJECTED)
    return bool(last.exit.status) and (is_that_kind or last.stage is Stage.COMMAND)


def _write_exit_file(case: Case, status: int | None) -> None:
    if status:
        write_file(f"{case.stem}.exit", f"{status}\n".encode())
    elif ".exit" in case.companions:
        case.companions[".exit"].unlink()
