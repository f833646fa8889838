"""Grades the cases of one source: gets an attempt at each, and has it marked."""

import time
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from tlab.grading import marking
from tlab.grading.cases import Task
from tlab.grading.code import Code
from tlab.grading.expectations import Case, Expectation
from tlab.grading.grades import Attempt, Grade, Verdict, not_graded
from tlab.grading.marking import Mark
from tlab.grading.plan import Plan
from tlab.grading.students.commands import fill
from tlab.grading.students.workbench import Workbench
from tvm.base.encoding import decode, printable, shorten
from tvm.base.errors import Status
from tvm.base.files import read_file, readable
from tvm.base.limits import MAX_BYTECODE_BYTES
from tvm.bytecode.marks import beside
from tvm.runtime.options import EDITIONS, Options

_FIRST_LINES, _LAST_LINES = 14, 4  # of a message; the help comes last
_MOST_STEPS_RETRIED = 1_000_000


class Judge:
    def __init__(self, task: Task, plan: Plan, bench: Workbench) -> None:
        self.task = task
        self.plan = plan
        self.bench = bench
        self.recipe = bench.student.recipe

    def grades(self) -> Iterator[Grade]:
        for case in self.task.cases:
            started = time.monotonic()
            try:
                attempt, mark = self._grade(case)
            except Exception as error:
                attempt = not_graded(error)
                mark = Mark(attempt.verdict, attempt.message)
            message = _presentable(self.bench.without_own_paths(mark.message))
            yield Grade(
                case.name,
                self.bench.student.name,
                mark.verdict,
                message,
                mark.diff,
                attempt.steps,
                seconds=round(time.monotonic() - started, 4),
                never_ran=attempt.never_ran and mark.verdict.is_failure,
                is_bare_error=mark.is_bare_error,
                command_works=mark.command_works,
            )

    def _grade(self, case: Case) -> tuple[Attempt, Mark]:
        if failure := self.recipe.command and self.bench.prepare():
            return failure, Mark(failure.verdict, failure.message)
        expected = Expectation(case)
        if self.recipe.against:
            return self._against(expected)
        attempt = self._theirs(expected) if self.recipe.run else self._ours(expected)
        mark = marking.against_files(attempt, expected, self.recipe.comparison)
        has_proof = bool(expected.text or expected.error_lines)
        mark.weigh(attempt, is_valid=expected.status == Status.DONE, has_proof=has_proof)
        is_recordable = attempt.status in (Status.DONE, Status.WRONG_PROGRAM) and not attempt.doubt
        if self.plan.update and mark.verdict is not Verdict.PASSED and is_recordable:
            if attempt.verdict is not Verdict.COMPILER_FAILED:
                expected.record(attempt)
                if all(line in attempt.warnings + attempt.message for line in expected.error_lines):
                    mark = Mark(Verdict.UPDATED, attempt.message)
        elif mark.verdict in (Verdict.WRONG_OUTPUT, Verdict.RUNTIME_ERROR):
            mark.add(self._option_that_mends(attempt, expected))
        return attempt, mark

    def _against(self, expected: Expectation) -> tuple[Attempt, Mark]:
        ours, how = self._ours(expected), self.recipe.comparison
        if ours.status == Status.LIMIT:
            return ours, Mark(ours.verdict, ours.message)
        if ".out" in expected.case.files and (
            diff := marking.compare(expected.output, ours.output, how)[0]
        ):
            message = f"our own output differs from {expected.case.files['.out'].name}"
            return ours, Mark(Verdict.NOT_GRADED, message, diff)
        theirs = self._theirs(expected)
        mark = marking.against_ours(theirs, ours, how)
        mark.weigh(theirs, is_valid=ours.status == Status.DONE, has_proof=bool(ours.output))
        return theirs, mark

    def _theirs(self, expected: Expectation) -> Attempt:
        return self.bench.run(self._source, expected)

    def _ours(self, expected: Expectation) -> Attempt:
        if isinstance(self._code, Attempt):
            attempt = self._code
        else:
            typed, options = expected.case.read(".in"), self._options(expected)
            attempt = self._code.run(typed, options, warnings=bool(expected.error_lines))
        if not (self.recipe.compile and attempt.never_ran):
            return attempt
        if isinstance(self._code, Code):  # a compiler that writes bad code has rejected nothing
            attempt = replace(attempt, endings=())
        doubt = f"a broken compiler also ends with status {attempt.status}"
        return attempt if expected.word else replace(attempt, doubt=doubt)

    @cached_property
    def _source(self) -> Code:
        path = self.task.source.absolute()
        data = read_file(str(path), MAX_BYTECODE_BYTES)
        return Code(path.name, data, self.recipe.settings, path.parent.name)

    @cached_property
    def _code(self) -> Code | Attempt:
        if not self.recipe.compile:
            self._source.read_source = beside(str(self.task.source))
            return self._source
        code = self.bench.compile(self._source)
        if isinstance(code, Code):  # a student's marks may show the source, and no other file
            given = Path(fill(self.recipe.source_as, {"stem": self.task.source.stem})).name
            names = self._source.name, given
            code.read_source = lambda name: decode(self._source.data) if name in names else None
        return code

    def _options(self, expected: Expectation) -> Options:
        options = copy(self.recipe.options)
        options.course |= expected.is_course
        options.trace, options.maze = expected.is_trace, True
        options.edition = options.edition or self.task.edition
        return options

    def _option_that_mends(self, attempt: Attempt, expected: Expectation) -> str:
        """Try a short run again under each other edition or profile."""
        if attempt.steps is None or attempt.steps > _MOST_STEPS_RETRIED:
            return ""
        code, options = self._code, self._options(expected)
        if not (isinstance(code, Code) and code.program and expected.case.has_expectation):
            return ""
        options.limits = copy(options.limits)
        options.limits.max_steps, options.limits.timeout = _MOST_STEPS_RETRIED, 1
        program, trials = code.program, {}
        for profile in reversed(program.table.profiles):  # the most used is last
            if profile and profile != program.profile:
                trials[f"--profile {profile}"] = code.with_profile(profile), options.edition
        if program.profile not in program.table.profiles:  # an S file
            trials = {f"--edition {edition}": (code, edition) for edition in EDITIONS}
        for flag, (other, options.edition) in trials.items():
            retried = other.run(expected.case.read(".in"), options)
            if not marking.against_files(
                retried, expected, self.recipe.comparison
            ).verdict.is_failure:
                return f"help: it would pass with {flag}"
        return ""


def _presentable(message: str) -> str:
    lines = readable(message).strip("\n").split("\n")
    if len(lines) > _FIRST_LINES + _LAST_LINES + 1:
        lines[_FIRST_LINES:-_LAST_LINES] = ["..."]
    return "\n".join(printable(shorten(line.expandtabs(4), 300)) for line in lines)
