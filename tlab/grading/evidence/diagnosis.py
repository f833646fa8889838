"""Says what may have caused a failure, when our VM ran the code. It never affects a mark.

A diagnosis has up to three parts, in this order:

1. the warnings of the assembler and of the VM about the code;
2. the places where its stack goes out of balance, which `tassembler --lint` finds;
3. where the wrong value came from, which `tlab run --why` shows.
"""

from tassembler.checker import lint
from tassembler.checker.balance.wording import describe
from tlab.grading.evidence.outputs import OutputCheck
from tlab.grading.evidence.wrong_output import find_blame
from tlab.grading.execution.our_tools import VmJob, options_of, program_of, warnings_about
from tlab.grading.execution.records import Limit, Run
from tlab.inspection.why import explain_by_running_again
from tvm.bytecode.program import Program

_MAX_LINES_OF_WARNINGS = 20
_MAX_FINDINGS = 4
_STEP_IN_AN_ENDLESS_LOOP = 10_000  # most such loops have begun by then
_SECONDS_FOR_TRACKING = 5  # added to the time limit, since following values is slow


def diagnose(job: VmJob, run: Run, check: OutputCheck) -> str:
    """The diagnosis of a run that went wrong."""
    program = program_of(job.code)
    if program is None:
        return ""
    lines = warnings_about(job)
    if len(lines) > _MAX_LINES_OF_WARNINGS:
        lines[_MAX_LINES_OF_WARNINGS:] = ["... tassembler --check shows all the warnings"]
    if not run.exit.status:  # otherwise they are shown with the run's error
        lines += run.warnings.splitlines()
    lines += _findings(program)
    if step := _step_to_explain(job, run, check):
        options = options_of(job)
        options.limits.timeout = job.limits.timeout + _SECONDS_FOR_TRACKING
        lines += explain_by_running_again(program, options, job.input, step)
    return "\n".join(lines)


def _findings(program: Program) -> list[str]:
    """The lines for the first few places where the stack goes out of balance."""
    findings = lint(program)
    lines = [str(describe(finding, program)) for finding in findings[:_MAX_FINDINGS]]
    if len(findings) > _MAX_FINDINGS:
        lines.append(f"... tassembler --lint shows all {len(findings)} of these")
    return lines


def _step_to_explain(job: VmJob, run: Run, check: OutputCheck) -> int:
    """The number of the step that shows the failure best, or 0 if there is none."""
    blame = check.blame
    if check.end_of_short_word is not None:  # whatever was printed after that word is innocent
        blame = find_blame(job, run, check.end_of_short_word)
    if blame is not None:
        return blame.steps_before + 1
    if run.exit.limit in (Limit.STEPS, Limit.TIME):
        return min(run.steps or 0, _STEP_IN_AN_ENDLESS_LOOP)
    return 0
