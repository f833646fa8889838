"""Checks what the second stage of a case printed against the expected output."""

import re
from dataclasses import dataclass, replace

from tlab.grading.cases.expectations import CaseContents
from tlab.grading.causes import Suggestion
from tlab.grading.comparison.comparing import Match, compare
from tlab.grading.comparison.echoes import Reads
from tlab.grading.comparison.loosening import options_that_match
from tlab.grading.comparison.options import Comparison
from tlab.grading.evidence import remedies
from tlab.grading.evidence.records import EMPTY_VALUES
from tlab.grading.evidence.wrong_output import Blame, find_blame
from tlab.grading.execution.our_tools import VmJob, run_once, with_limits
from tlab.grading.execution.records import Run
from tvm.base.encoding import decode

_VALUE = re.compile(r"[-+]?\d[\d.]*(?:[eE][-+]?\d+)?|true|false|-?Infinity|NaN")
_SLOWNESS_OF_RECORDING_READS = 5


@dataclass(frozen=True)
class OutputCheck:
    """What an output shows. The fields that `Evidence` also has are explained there."""

    diff: str = ""
    other_text: str = ""  # the part of the output in which a message may be
    remedies: tuple[Suggestion, ...] = ()
    needs_extra_lines_ignored: bool = False
    next_result: str = ""
    blame: Blame | None = None
    # If a word or a number ends too soon, as 12 does for 120: where its last character is.
    end_of_short_word: int | None = None


def match_output(
    contents: CaseContents, run: Run, how: Comparison, reads: Reads = (), *, may_go_on: bool = False
) -> Match:
    """Compare a run's output with the one that a case expects."""
    if run.output.encode() == contents.output:  # a real CR matches only as it was recorded
        return Match()
    return compare(decode(contents.output), run.output, how, reads, may_go_on=may_go_on)


def check_output(
    contents: CaseContents, run: Run, how: Comparison, job: VmJob | None
) -> OutputCheck:
    """Check the output of the stage that executed. `job` is given if that stage was our VM."""
    expectation = contents.expectation
    # A student's VM may print its message after the expected results.
    may_go_on = bool(expectation.error) and not (job or expectation.output_holds_message)
    match = match_output(contents, run, how, may_go_on=may_go_on)
    reads: Reads = ()
    if match.diff and job:
        reads = _reads_of(job, run, how)
        if reads and how.ignore_echo:
            match = match_output(contents, run, how, reads)

    check = OutputCheck(match.diff, _other_text(contents, run, match))
    if match.diff or (job and run.exit.status and expectation.is_valid):
        check = replace(check, remedies=_remedies(contents, run, how, job, reads, may_go_on))
    elif how.ignore_extra_lines and not expectation.error:
        strict = match_output(contents, run, replace(how, ignore_extra_lines=False), reads)
        check = replace(check, needs_extra_lines_ignored=bool(strict.diff))
    if may_go_on:
        check = replace(check, next_result=_result_at_start(match.rest, decode(contents.source)))
    if job and (match.diff or run.exit.status):
        right_characters = match.right_characters if match.diff else len(run.output)
        check = replace(check, blame=find_blame(job, run, right_characters))
    if match.diff and _ends_a_word_too_soon(match, run, decode(contents.output)):
        check = replace(check, end_of_short_word=match.right_characters - 1)
    return check


def _ends_a_word_too_soon(match: Match, run: Run, expected: str) -> bool:
    """Whether the output first goes wrong by ending a word or a number that should go on."""
    right = match.right_characters
    last_right, first_wrong = run.output[:right][-1:], run.output[right : right + 1]
    if not first_wrong and run.exit.status:  # an error has cut the output short
        return False
    should_go_on = re.match(r"\.?\w", expected[match.expected_characters :][:2])
    return bool(should_go_on) and last_right.isalnum() and not first_wrong.isalnum()


def _is_short(run: Run) -> bool:
    return run.steps is not None and run.steps <= remedies.MAX_STEPS


def _reads_of(job: VmJob, run: Run, how: Comparison) -> Reads:
    """Where a program read its input. That takes a slower run, so it is done only when needed."""
    if not job.input or run.exit.limit or not (how.ignore_echo or _is_short(run)):
        return ()
    patient = with_limits(job, timeout=job.limits.timeout * _SLOWNESS_OF_RECORDING_READS)
    return run_once(replace(patient, records_reads=True)).reads


def _other_text(contents: CaseContents, run: Run, match: Match) -> str:
    expectation = contents.expectation
    if not expectation.error:
        return run.output if expectation.message_parts else match.rest
    if expectation.output_holds_message or match.diff:
        return run.output
    return match.rest if match.rest.strip() else expectation.possible_message


def _remedies(
    contents: CaseContents,
    run: Run,
    how: Comparison,
    job: VmJob | None,
    reads: Reads,
    may_go_on: bool,
) -> tuple[Suggestion, ...]:
    if run.exit.limit:
        return ()
    expected, stem = decode(contents.output), contents.case.source.stem
    looser = options_that_match(
        expected, run.output, how, reads, source_stem=stem, may_go_on=may_go_on
    )
    is_fault_on_our_vm = job and run.exit.status and contents.expectation.is_valid
    found = [looser] if looser and not is_fault_on_our_vm else []
    if job and _is_short(run) and contents.expectation.is_valid:
        other = remedies.other_machine_that_matches(job, expected, how)
        # Another machine is worth a word only if it spares some of the looser options.
        if other and not (found and set(found[0]) <= set(other)):
            found.append(other)
    return tuple(found)


def _result_at_start(text: str, source: str) -> str:
    """The first line of a text, if it is a value or one of the source's strings with values."""
    line = text.strip().partition("\n")[0].strip()
    if _VALUE.fullmatch(line) or line in EMPTY_VALUES:
        return line
    words = _VALUE.sub("", line).strip()[:1000]
    is_quoted_in_source = words and re.search(rf"""(["']) *{re.escape(words)} *\1""", source)
    return line[:1000] if is_quoted_in_source else ""
