"""Names the way in which one stage of an error case ended."""

from enum import Flag, auto

from tlab.grading.evidence.records import Evidence, StageEvidence
from tlab.grading.execution.records import Stage
from tlab.grading.marking.habits import Habit
from tlab.grading.marking.messages import Said, weigh_stage
from tvm.base.errors import Status


class Ending(Flag):
    """A stage has stopped if it ended with an unusual status, or if a compiler left no code."""

    WENT_ON = auto()  # as for a valid case
    WENT_ON_AFTER_MESSAGE = auto()  # a compiler gave a message, but also code and its usual status
    PARTIAL_CODE = auto()  # the same, but the code is not a whole program
    REPORTED = auto()  # it stopped, with a message that counts
    UNCLEAR = auto()  # it stopped, with new lines that may or may not be a message
    UNCLEAR_RESULT = auto()  # a VM printed something new, but ended with its usual status
    SILENT = auto()  # it stopped, and said nothing new
    CRASHED = auto()  # with no message
    CRASHED_AFTER_MESSAGE = auto()
    OVER_A_LIMIT = auto()
    NOT_RUN = auto()


def said_by(stage: StageEvidence, habit: Habit, evidence: Evidence) -> Said:
    """Weigh the lines of one stage of a case."""
    expectation = evidence.expectation
    # If the case says what the message is, a line that matches it is no result.
    is_message_foretold = expectation.message_parts or expectation.output_holds_message
    is_executing = stage.stage is not Stage.COMPILER
    may_be_result = is_executing and stage.exit.status in habit.statuses and not is_message_foretold
    return weigh_stage(stage, habit, evidence.echoes, output_may_be_result=may_be_result)


def ending_of(stage: StageEvidence, habit: Habit, evidence: Evidence) -> Ending:
    """How a stage ended."""
    if stage.exit.limit:
        return Ending.OVER_A_LIMIT
    if stage.stage.is_ours:
        return _OUR_ENDINGS.get(stage.exit.status, Ending.CRASHED)
    said = said_by(stage, habit, evidence)
    has_usual_status = stage.exit.status in habit.statuses
    is_compiler = stage.stage is Stage.COMPILER
    if is_compiler and has_usual_status and habit.is_code(stage.code):
        return _ending_with_code(stage, habit, said)
    if habit.has_crashed(stage, evidence):
        return Ending.CRASHED_AFTER_MESSAGE if said.messages or said.doubts else Ending.CRASHED
    if said.messages:
        return Ending.REPORTED
    if is_compiler or not has_usual_status:
        may_have_logged_it = stage.wrote_error_file and not habit.writes_error_file
        return Ending.UNCLEAR if said.all_doubts or may_have_logged_it else Ending.SILENT
    return Ending.UNCLEAR_RESULT if said.all_doubts else Ending.WENT_ON


_OUR_ENDINGS: dict[int | None, Ending] = {
    Status.DONE: Ending.WENT_ON,
    Status.WRONG_PROGRAM: Ending.REPORTED,
}


def _ending_with_code(stage: StageEvidence, habit: Habit, said: Said) -> Ending:
    # A compiler that prints its code as it goes cannot take back what came before the error.
    if (said.messages or said.doubts) and habit.is_only_part_of_code(stage.code):
        return Ending.PARTIAL_CODE
    return Ending.WENT_ON_AFTER_MESSAGE if said.messages else Ending.WENT_ON
