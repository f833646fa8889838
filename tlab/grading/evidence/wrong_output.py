"""Finds the instruction that is to blame for a wrong output, when our VM ran the code.

The program is run again, with a limit on its output: it may print only the characters that were
right. The instruction that passes the limit is the one that printed the first wrong character.
"""

from dataclasses import dataclass

from tlab.grading.causes import Cause, Reason, cause
from tlab.grading.execution.our_tools import VmJob, program_of, run_once, with_limits
from tlab.grading.execution.records import Limit, Run
from tvm.bytecode.places import position


@dataclass(frozen=True)
class Blame:
    """A step of a run."""

    address: int
    steps_before: int
    note: Cause | None = None  # a run-time error needs none, since its message gives the place


def find_blame(job: VmJob, run: Run, right_characters: int) -> Blame | None:
    """The step at which a run went wrong, after printing this many right characters."""
    program = program_of(job.code)
    if program is None or run.steps is None or job.trace:
        return None
    if right_characters < len(run.output):
        right_bytes = len(run.output[:right_characters].encode())
        again = run_once(with_limits(job, max_output=right_bytes))
        is_in_the_courses_preamble = job.settings.course and not again.steps
        if again.exit.limit is not Limit.OUTPUT or is_in_the_courses_preamble:
            return None
        return _blame(Reason.WRONG_CHARACTER, job, again)
    if run.exit.limit in (Limit.TIME, Limit.STEPS):  # where it was stopped is only chance
        return None
    if run.exit.status:
        has_run_off_the_end = run.address == len(program.code)  # that is not a step
        return Blame(run.address, max(0, run.steps - has_run_off_the_end))
    again = run_once(with_limits(job, max_steps=max(0, run.steps - 1)))
    if again.exit.limit is not Limit.STEPS:
        return None
    return _blame(Reason.OUTPUT_STOPS_SHORT, job, again)


def _blame(reason: Reason, job: VmJob, stopped: Run) -> Blame:
    """Blame the instruction before which a run was stopped."""
    program = program_of(job.code)
    assert program and stopped.steps is not None
    place = [position(program, stopped.address)]
    if program.marks:
        program.marks.read_from(job.read_source)
        place += program.marks.origin(stopped.address)
    return Blame(
        stopped.address, stopped.steps, cause(reason, stopped.steps + 1, "\n  ".join(place))
    )
