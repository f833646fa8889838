"""Tells the user of `tlab run` or `tlab debug` what their own compiler said, and if it failed.

The grader quotes only the lines that matter for a mark. Here the user is working on the compiler,
so everything is passed on, as if they had started it themselves.
"""

from tlab.grading.causes import Cause
from tlab.grading.execution.products import STANDARD_OUTPUT
from tlab.grading.execution.records import Attempt, Code, Limit, Run, Stage
from tlab.grading.execution.workspace import strip_colours
from tlab.grading.marking.grades import Grade, StageSummary, Verdict
from tlab.grading.reports.explanations import both_ends, explain
from tlab.grading.reports.wording import sentence
from tvm.base.encoding import printable
from tvm.base.errors import CommandError, Status
from tvm.cli.terminal import print_error

_LINES_OF_A_FLOOD = 20  # that are shown from each end, if the compiler was stopped at a limit


class CompilerFailed(CommandError):
    """The user's compiler, or its build, left no code that can be run."""

    def __init__(self, message: str, help: str, status: int) -> None:
        super().__init__(message, help)
        self.status = status


def code_or_error(attempt: Attempt, *, ignore_status: bool) -> Code:
    """Print the compiler's messages. Return its code, or raise an error that says why not."""
    run, code = attempt.first, attempt.code
    if run is None:
        raise CommandError(_in_one_line([attempt.obstacle] if attempt.obstacle else []))
    has_ended_well = run.exit.status == 0 or (ignore_status and run.exit.status is not None)
    is_output_the_code = code is not None and code.name == STANDARD_OUTPUT
    if not (is_output_the_code and has_ended_well):
        _pass_on(run.output, run)
    _pass_on(run.errors, run)
    if code and has_ended_well:
        return code
    raise _failure(run, attempt)


def _pass_on(text: str, run: Run) -> None:
    lines = strip_colours(text).splitlines()
    if run.exit.limit:
        lines = both_ends(lines, _LINES_OF_A_FLOOD, _LINES_OF_A_FLOOD)
    print_error("".join(printable(line.expandtabs()) + "\n" for line in lines))


def _failure(run: Run, attempt: Attempt) -> CompilerFailed:
    notes, advice = list(run.notes), list(run.advice)
    if attempt.product and run.exit.status == 0:  # else the status explains the lack of code
        notes += attempt.product.notes
        advice += attempt.product.advice
    summary = StageSummary(run.stage, run.exit, left_code=bool(attempt.code), notes=tuple(notes))
    causes = (run.exit.fault,) if run.exit.fault else ()
    explanation = explain(Grade("", Verdict.COMPILER_FAILED, causes=causes, stages=(summary,)))

    status = Status.WRONG_PROGRAM
    if run.exit.limit:
        status = Status.LIMIT
    elif run.exit.fault:
        status = Status.USAGE
    help = _in_one_line(advice)
    if run.exit.limit is Limit.TIME and not help:
        option = "--build-timeout" if run.stage is Stage.BUILD else "--timeout"
        help = f"look for a loop that never ends, or give it more time with {option} SECONDS"
    return CompilerFailed(explanation.replace("\n", "; "), help, status)


def _in_one_line(causes: list[Cause]) -> str:
    return "; ".join(sentence(cause).replace("\n", ": ") for cause in causes)
