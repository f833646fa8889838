"""Puts together the evidence on one attempt."""

import re
from dataclasses import dataclass, replace

from tlab.grading.cases.expectations import CaseContents, ErrorKind, Expectation
from tlab.grading.causes import Reason, cause
from tlab.grading.comparison.comparing import drops_every_line
from tlab.grading.comparison.options import Comparison
from tlab.grading.evidence import attachments
from tlab.grading.evidence.outputs import OutputCheck, check_output, match_output
from tlab.grading.evidence.records import Evidence, StageEvidence
from tlab.grading.evidence.stages import compiler_evidence, echoes_of_source, stage_evidence
from tlab.grading.execution.attempts import source_of, vm_job
from tlab.grading.execution.our_tools import VmJob
from tlab.grading.execution.own_code import OwnCode
from tlab.grading.execution.recipe import Recipe
from tlab.grading.execution.records import Attempt, Run, Stage
from tvm.base.encoding import decode


@dataclass(frozen=True)
class Extras:
    """What the reports need that a mark does not."""

    diagnosis: bool = False
    listings: bool = False
    files: bool = False
    whole_output: bool = False


@dataclass(frozen=True)
class Gatherer:
    """Gathers the evidence on one student's attempts."""

    recipe: Recipe
    comparison: Comparison
    own_code: OwnCode
    extras: Extras

    def gather(self, contents: CaseContents, attempt: Attempt) -> Evidence:
        """The evidence on one attempt."""
        evidence = Evidence(
            contents.case.name, contents.expectation, attempt.obstacle, seconds=attempt.seconds
        )
        if attempt.obstacle:
            return evidence
        if attempt.reference:
            if unusable := self._with_unusable_reference(evidence, contents, attempt.reference):
                return unusable
            contents = _expecting_the_same(contents, attempt.reference, self.recipe)

        job = self._vm_job(contents, attempt)
        check = self._check(contents, attempt, job)
        first = self._first_stage(contents, attempt)
        second = self._second_stage(contents, attempt, check)
        evidence = replace(
            evidence,
            expectation=contents.expectation,
            first=first,
            second=second,
            diff=check.diff,
            remedies=check.remedies,
            needs_extra_lines_ignored=check.needs_extra_lines_ignored,
            is_nothing_compared=drops_every_line(decode(contents.output), self.comparison),
            next_result=check.next_result,
            is_code_misplaced=attempt.product is not None and attempt.product.is_misplaced,
            echoes=echoes_of_source(contents, [stage for stage in (first, second) if stage]),
            vm_warnings=attempt.second.warnings if first and attempt.second else "",
            whole_output=attempt.runs[-1].output if self.extras.whole_output else "",
        )
        if _surely_passes(evidence):
            return evidence
        if self.extras.diagnosis and job and attempt.second and _has_failed_on_our_vm(evidence):
            from tlab.grading.evidence.diagnosis import diagnose  # slow to import

            evidence = replace(evidence, diagnosis=diagnose(job, attempt.second, check))
        if self.extras.files:
            evidence = replace(evidence, files=attachments.files_to_keep(contents, attempt))
        if self.extras.listings and attempt.runs[0].stage is not Stage.BUILD:
            listings = attachments.listings_of(contents, attempt, job, check.blame, self.comparison)
            evidence = replace(evidence, listings=listings)
        return evidence

    def _with_unusable_reference(
        self, evidence: Evidence, contents: CaseContents, reference: Run
    ) -> Evidence | None:
        """The evidence with an obstacle, if our own tools cannot serve as the model answer."""
        is_stack_too_small = re.search("--stack-size|--call-depth", reference.errors)
        if reference.exit.limit or is_stack_too_small:
            return replace(
                evidence, obstacle=cause(Reason.OUR_TOOLS_REACH_A_LIMIT, reference.errors)
            )
        expected_file = contents.case.companions.get(".out")
        if expected_file and (diff := match_output(contents, reference, self.comparison).diff):
            obstacle = cause(Reason.OUR_OUTPUT_DIFFERS, expected_file.name)
            return replace(evidence, obstacle=obstacle, diff=diff)
        return None

    def _vm_job(self, contents: CaseContents, attempt: Attempt) -> VmJob | None:
        """What our own tools were given, if it was they that ran the code."""
        if not self.recipe.command:
            return vm_job(source_of(contents, self.recipe), contents, self.recipe)
        if attempt.code and not self.recipe.execute:
            return vm_job(attempt.code, contents, self.recipe)
        return None

    def _check(self, contents: CaseContents, attempt: Attempt, job: VmJob | None) -> OutputCheck:
        """Compare the output of whichever stage the case is about."""
        expectation, first, second = contents.expectation, attempt.first, attempt.second
        is_about_rejection = expectation.error is ErrorKind.REJECTED or second is None
        if first and not expectation.is_valid and is_about_rejection:
            # What is printed about a rejected source is free, unless an X.out says otherwise.
            if not expectation.has_output or first.stage is Stage.BUILD:
                return OutputCheck()
            return OutputCheck(match_output(contents, first, self.comparison).diff)
        if second is None or not expectation.is_checked:
            return OutputCheck()
        if second.stage is Stage.OUR_VM:
            return check_output(contents, second, self.comparison, job)
        if second.stage.is_ours or second.exit.status is None:  # nothing ran to its end
            return OutputCheck()
        return check_output(contents, second, self.comparison, None)

    def _first_stage(self, contents: CaseContents, attempt: Attempt) -> StageEvidence | None:
        run, seeks_message = attempt.first, _seeks_message(contents.expectation)
        if run is None:
            return None
        if attempt.product is None:
            return stage_evidence(run, run.output, self.own_code, seeks_message=seeks_message)
        return compiler_evidence(
            run,
            attempt.product,
            self.own_code,
            is_for_our_vm=not self.recipe.execute,
            seeks_message=seeks_message,
        )

    def _second_stage(
        self, contents: CaseContents, attempt: Attempt, check: OutputCheck
    ) -> StageEvidence | None:
        run, expectation = attempt.second, contents.expectation
        if run is None:
            return None
        was_not_checked = attempt.first and expectation.error is ErrorKind.REJECTED
        output = run.output if was_not_checked else check.other_text
        evidence = stage_evidence(
            run, output, self.own_code, seeks_message=_seeks_message(expectation)
        )
        if check.blame and check.blame.note:
            return replace(evidence, notes=(*evidence.notes, check.blame.note))
        return evidence


def _expecting_the_same(contents: CaseContents, reference: Run, recipe: Recipe) -> CaseContents:
    """The case, changed to expect what our own tools did."""
    expectation = Expectation(has_output=bool(reference.output.strip()))
    if reference.exit.status:
        expectation = replace(
            expectation,
            error=ErrorKind.RUN_TIME if reference.stage is Stage.OUR_VM else ErrorKind.REJECTED,
            status=None,
            output_holds_message=recipe.vm.course or contents.expects_course_messages,
        )
    return replace(contents, output=reference.output.encode(), expectation=expectation)


def _seeks_message(expectation: Expectation) -> bool:
    return not expectation.is_valid or bool(expectation.message_parts)


def _has_failed_on_our_vm(evidence: Evidence) -> bool:
    """Whether our VM ran the code, and its output or its ending was not the expected one."""
    second, expectation = evidence.second, evidence.expectation
    if second is None or second.stage is not Stage.OUR_VM:
        return False
    if expectation.error is ErrorKind.REJECTED:  # the compiler is to blame, and not its code
        return False
    has_ended_well = second.exit.status == 0
    return bool(evidence.diff or second.exit.limit) or has_ended_well != expectation.is_valid


def _surely_passes(evidence: Evidence) -> bool:
    """Whether a case needs no attachments, since there will be no failure to explain."""
    if evidence.second is None or evidence.diff or _seeks_message(evidence.expectation):
        return False
    return all(stage.exit.status == 0 for stage in evidence.stages)
