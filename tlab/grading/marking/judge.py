"""Rules on one case: it passes, it fails, or it gets no mark.

An error case passes if the right stage stopped, with a message that counts. It fails if the program
went on as for a valid case, said nothing new, crashed without a message, or stopped in the wrong
stage. In every other situation the teacher decides. The two tables below say this exactly.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto

from tlab.grading.cases.expectations import ErrorKind
from tlab.grading.causes import Cause, Reason, cause
from tlab.grading.evidence.records import EMPTY_VALUES, Evidence
from tlab.grading.execution.records import Stage
from tlab.grading.marking.endings import Ending, ending_of, said_by
from tlab.grading.marking.habits import Basis, Habits
from tlab.grading.marking.streams import without_file_names


class Outcome(Enum):
    """The three things that the judge can say."""

    PASS = auto()
    FAIL = auto()
    NO_MARK = auto()


@dataclass(frozen=True)
class Ruling:
    """An outcome, and its causes where the runs do not speak for themselves."""

    outcome: Outcome
    causes: tuple[Cause, ...] = ()
    is_ending_wrong: bool = False  # it fails by how a stage ended, and not by what it printed


def _fail(reason: Reason, *details: object) -> Ruling:
    return Ruling(Outcome.FAIL, (cause(reason, *details),), is_ending_wrong=True)


def _no_mark(reason: Reason) -> Ruling:
    return Ruling(Outcome.NO_MARK, (cause(reason),))


PASS = Ruling(Outcome.PASS)
_WENT_ON = Ending.WENT_ON | Ending.WENT_ON_AFTER_MESSAGE
_VALUES_THAT_MAY_REPORT = ("Infinity", "-Infinity", "NaN")  # many languages divide by zero so

_SIGNS_OF_MISSED_CODE = {
    Reason.CUT_DROPS_CODE,
    Reason.CUT_MATCHES_NOTHING,
    Reason.PRODUCT_MISSES_CODE,
}

# By how the stage that should report the error ended.
_RULINGS = {
    Ending.REPORTED: PASS,
    Ending.WENT_ON: _fail(Reason.NOTHING_SAID),
    Ending.WENT_ON_AFTER_MESSAGE: _fail(Reason.CODE_ALL_THE_SAME),
    Ending.SILENT: _fail(Reason.NOTHING_SAID),
    Ending.NOT_RUN: _fail(Reason.NOTHING_SAID),
    Ending.CRASHED: _fail(Reason.CRASHED),
    Ending.OVER_A_LIMIT: _fail(Reason.REACHED_A_LIMIT),
    Ending.PARTIAL_CODE: _no_mark(Reason.MESSAGE_AND_PART_OF_CODE),
    Ending.UNCLEAR: _no_mark(Reason.MAY_BE_A_MESSAGE),
    Ending.UNCLEAR_RESULT: _no_mark(Reason.MAY_BE_A_RESULT),
    Ending.CRASHED_AFTER_MESSAGE: _no_mark(Reason.MESSAGE_THEN_CRASH),
}
# By how the first stage ended, when it should have accepted a program that fails at run time.
_RULINGS_ON_EARLY_STOP = {
    Ending.CRASHED: _fail(Reason.CRASHED),
    Ending.CRASHED_AFTER_MESSAGE: _fail(Reason.CRASHED),
    Ending.OVER_A_LIMIT: _fail(Reason.REACHED_A_LIMIT),
    Ending.SILENT: _fail(Reason.NOTHING_SAID),
}


def rule_on_endings(expected: ErrorKind, first: Ending, second: Ending) -> Ruling:
    """The ruling on an error case, from the endings of its two stages alone."""
    if expected is ErrorKind.REJECTED:
        if first is Ending.WENT_ON and second is Ending.REPORTED:
            return _fail(Reason.WRONG_STAGE)
        return _RULINGS[first]
    if first in _WENT_ON:
        return _RULINGS[second]
    return _RULINGS_ON_EARLY_STOP.get(first, _fail(Reason.WRONG_STAGE))


def rule(evidence: Evidence, habits: Habits, *, ignore_status: bool) -> Ruling:
    """The ruling on any case that was run."""
    ruling = _rule_on_conduct(evidence, habits, ignore_status)
    # Only a right output proves that a fault of this computer did no harm.
    is_proven_right = ruling.outcome is Outcome.PASS and evidence.expectation.is_valid
    for stage in evidence.judged_stages:
        if not is_proven_right and (fault := habits.of(stage.stage).fault_in(stage)):
            return Ruling(Outcome.NO_MARK, (fault,))
    if is_proven_right and evidence.is_nothing_compared:
        return _no_mark(Reason.NOTHING_COMPARED)
    if ruling.outcome is Outcome.FAIL and _has_code_that_was_not_run(evidence):
        return _no_mark(Reason.CODE_WAS_MISSED)
    return ruling


def _has_code_that_was_not_run(evidence: Evidence) -> bool:
    """Whether the recipe's cut or product, and not the compiler, may be why a case failed."""
    if evidence.first is None or evidence.expectation.error is ErrorKind.REJECTED:
        return False
    reasons = {advice.reason for advice in evidence.first.advice}
    return bool(reasons & _SIGNS_OF_MISSED_CODE)


def _rule_on_conduct(evidence: Evidence, habits: Habits, ignore_status: bool) -> Ruling:
    expectation = evidence.expectation
    if expectation.error:
        ruling = _rule_on_error(evidence, expectation.error, habits)
    elif expectation.is_valid:
        ruling = _rule_on_valid(evidence, ignore_status)
    else:
        ruling = _rule_on_status(evidence)
    if ruling.outcome is Outcome.FAIL:
        return ruling

    # Each further test can turn a pass into no mark, and either of those into a fail.
    rulings = [ruling, _rule_on_basis(evidence, habits), _rule_on_words(evidence, habits)]
    if evidence.diff:
        rulings.append(Ruling(Outcome.FAIL))
    for outcome in (Outcome.FAIL, Outcome.NO_MARK):
        for candidate in rulings:
            if candidate.outcome is outcome:
                return replace(candidate, is_ending_wrong=False)
    return PASS


def _rule_on_valid(evidence: Evidence, ignore_status: bool) -> Ruling:
    for stage in evidence.stages:
        is_excused = ignore_status and not stage.stage.is_ours and stage.exit.status is not None
        if stage.exit.status != 0 and not is_excused:
            return Ruling(Outcome.FAIL, is_ending_wrong=True)
    return PASS if evidence.second else Ruling(Outcome.FAIL, is_ending_wrong=True)


def _rule_on_status(evidence: Evidence) -> Ruling:
    """For a case whose X.exit is a number other than 0."""
    expectation, stages = evidence.expectation, evidence.stages
    if any(stage.exit.status is None for stage in stages):
        return Ruling(Outcome.FAIL, is_ending_wrong=True)
    ended = next((stage for stage in stages if stage.exit.status), stages[-1])
    if ended.exit.status != expectation.status:
        return _fail(Reason.WRONG_STATUS, ended.exit.status, expectation.status)
    has_run = stages[0].stage is not Stage.COMPILER or ended.stage in (Stage.OUR_VM, Stage.VM)
    if not (has_run or expectation.has_output or expectation.message_parts):
        return _fail(Reason.STATUS_PROVES_NOTHING, ended.exit.status)
    return PASS


def _rule_on_error(evidence: Evidence, expected: ErrorKind, habits: Habits) -> Ruling:
    first, second = Ending.WENT_ON, Ending.NOT_RUN
    if evidence.first:
        first = ending_of(evidence.first, habits.of(evidence.first.stage), evidence)
    else:  # with one command, a rejection is an error that has no output before it
        expected = ErrorKind.RUN_TIME
    # If our assembler refuses a compiler's code, the compiler has still found no error.
    if evidence.second and evidence.second.stage not in (Stage.OUR_ASSEMBLER, Stage.OUR_LOADER):
        second = ending_of(evidence.second, habits.of(evidence.second.stage), evidence)

    ruling = rule_on_endings(expected, first, second)
    if (
        expected is ErrorKind.RUN_TIME
        and evidence.next_result
        and ruling.outcome is not Outcome.FAIL
    ):
        if evidence.next_result in EMPTY_VALUES:  # perhaps it went on with no value
            return _no_mark(Reason.MAY_BE_A_RESULT)
        may_be_its_report = evidence.next_result in _VALUES_THAT_MAY_REPORT
        if ruling.outcome is Outcome.PASS or not may_be_its_report:
            return _fail(Reason.FURTHER_RESULTS)
    return ruling


def _rule_on_basis(evidence: Evidence, habits: Habits) -> Ruling:
    """An error means little from a program that has not been seen to accept a valid source."""
    expectation, stages = evidence.expectation, evidence.judged_stages
    if expectation.is_valid:
        return PASS
    bases = {habits.of(stage.stage).basis for stage in stages if not stage.stage.is_ours}
    if Basis.REFUSES_THEM in bases:
        return _fail(Reason.REFUSES_VALID_SOURCES)
    if Basis.UNPROVEN in bases:
        return _no_mark(Reason.NO_VALID_CASE_IS_RIGHT)
    has_other_proof = stages[-1].exit.status or expectation.has_output or expectation.message_parts
    if Basis.NO_VALID_CASE in bases and not has_other_proof:
        return _no_mark(Reason.NO_VALID_CASE)
    return PASS


def _rule_on_words(evidence: Evidence, habits: Habits) -> Ruling:
    """Each line of X.err must occur in the messages."""
    parts = evidence.expectation.message_parts
    if not parts:
        return PASS
    messages, doubts = [], []
    for stage in evidence.judged_stages:
        if stage.stage.is_ours or evidence.expectation.is_valid:
            messages += [*stage.error_lines, *stage.output_lines]
        else:
            said = said_by(stage, habits.of(stage.stage), evidence)
            messages += said.messages
            doubts += said.all_doubts

    def lacking_in(lines: list[str]) -> list[str]:
        text = without_file_names("\n".join(lines), evidence.echoes.stem)
        return [
            part for part in parts if without_file_names(part, evidence.echoes.stem) not in text
        ]

    if lacking := lacking_in(messages + doubts):
        return Ruling(Outcome.FAIL, tuple(cause(Reason.MESSAGES_LACK, part) for part in lacking))
    return _no_mark(Reason.WORDS_ONLY_IN_DOUBTFUL_LINES) if lacking_in(messages) else PASS
