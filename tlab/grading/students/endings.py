"""Tells what the end of a student's command means."""

import re

from tlab.grading.grades import LIMITS, Attempt, Verdict
from tlab.grading.plan import Command
from tlab.grading.students.commands import shell_advice
from tlab.grading.students.launcher import Allowance, Ending
from tvm.base.encoding import decode

_LINES_SHOWN = 12
# How Python, Java and Node say that a program could not start, and that it broke while running.
_NEVER_STARTED = re.compile(
    r"(?m)can't open file|No module named|^ImportError|\A  File \"|Cannot find module"
    r"|Could not find or load main class|NoClassDefFoundError|Unable to access jarfile"
)
_CRASHED = re.compile(r"(?m)^Traceback \(most recent call last\)|^Exception in thread ")
# How a shell reports no program or a signal, and Windows a fault. exit(-1) is above both.
_CRASH_STATUSES = (range(126, 193), range(0xC0000000, 0xD0000000))


def as_attempt(
    who: str, command: Command, ending: Ending, allowance: Allowance, failure: Verdict
) -> Attempt:
    """`failure` is the verdict for any status but 0."""
    status, output, errors = ending.status, decode(ending.output), decode(ending.errors)
    if status == 0:
        return Attempt(Verdict.PASSED, status, output, warnings=errors, is_students=True)
    said = excerpt(errors or output * (failure is not Verdict.RUNTIME_ERROR))
    if ending.limit:
        message = f"{who} was stopped at {allowance.describe(ending.limit)}\n{said}"
        return Attempt(LIMITS[ending.limit], None, message=message)
    if status is None:
        return Attempt(
            failure,
            None,
            message=f"{errors}\n{ending.folder_holds}",
            never_ran=True,
            is_students=True,
        )
    if failure is Verdict.BUILD_FAILED:  # build tools share their log between the two streams
        said = excerpt(output + errors, first=0)
    how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
    message = "\n".join(filter(None, [f"{who} {how}", said, shell_advice(command)]))
    attempt = Attempt(failure, status, output, message, errors, is_students=True)
    attempt.never_ran = bool(_NEVER_STARTED.search(errors))
    if attempt.never_ran:
        attempt.message += f"\n{ending.folder_holds}"
        attempt.doubt = f"{who} seems not to have started"
    return attempt


def has_crashed(attempt: Attempt) -> bool:
    status = attempt.status
    return status is None or status < 0 or any(status in crashes for crashes in _CRASH_STATUSES)


def doubt_of_error(attempt: Attempt) -> str:
    """Why a failing command cannot be taken to have found an error, and reported it."""
    if _CRASHED.search(attempt.warnings + attempt.output):
        return "a crash is not taken for a reported error"
    is_silent = not (attempt.output.strip() or attempt.warnings.strip())
    return attempt.doubt or "it printed no message, just as a broken program might" * is_silent


def excerpt(text: str, first: int = _LINES_SHOWN // 2) -> str:
    """Some first lines and some last. A traceback loses its heading, lest it be taken for ours."""
    lines = text.replace("Traceback (most recent call last):\n", "").strip("\n").split("\n")
    if len(lines) > _LINES_SHOWN:
        lines[first : first - _LINES_SHOWN] = ["..."]
    return "\n".join(lines)
