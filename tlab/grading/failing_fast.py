"""--fail-fast: stops a run at its first failure.

A mark on an error case depends on the student's habit, which is learnt from all the valid cases
(see `marking/`). So the valid cases are run first. Every case can then be judged as soon as its
evidence comes, and with the same verdict as in a whole run.

The cases after the first failure get no mark, even those that a worker had already finished. So the
result does not depend on the number of workers.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace

from tlab.grading.cases.case import Case
from tlab.grading.cases.expectations import Expectation, read_case
from tlab.grading.causes import Obstacle, Reason, cause
from tlab.grading.evidence.records import Evidence
from tlab.grading.marking.habits import Habits
from tlab.grading.marking.marker import Marker
from tlab.grading.scheduling import Examined
from tlab.grading.workers.signals import StopRequest
from tvm.base.errors import CommandError


def is_error_case(case: Case) -> bool:
    """Whether a case expects an error, and so must wait for the valid cases."""
    return not _expectation_of(case).is_valid


def _expectation_of(case: Case) -> Expectation:
    try:
        return read_case(case).expectation
    except (Obstacle, CommandError):  # the case's own verdict will say what is wrong with it
        return Expectation()


def until_first_failure(
    examined: Iterator[Examined], marker: Marker, unreported: Collection[str], stop: StopRequest
) -> Iterator[Examined]:
    """Pass one student's evidence on. After a failure, stop the workers, and leave the rest out.

    The valid cases must come first. A failure among the `unreported` cases stops nothing, because
    the user would not see it.
    """
    valid: list[Evidence] = []
    habits = Habits([])  # the verdict on a valid case depends on no habit
    has_learnt_habits = False
    for each in examined:
        yield each
        evidence = each.evidence
        if evidence.expectation.is_valid:
            valid.append(evidence)
        elif not has_learnt_habits:
            habits, has_learnt_habits = Habits(valid), True
        if evidence.case not in unreported and marker.grade(evidence, habits).verdict.is_failure:
            stop.has_come = True
            break
    yield from map(_left_out, examined)


def _left_out(examined: Examined) -> Examined:
    case = examined.case
    evidence = Evidence(case.name, _expectation_of(case), obstacle=cause(Reason.INTERRUPTED))
    return replace(examined, evidence=evidence, is_reused=False)
