"""Tries the cases of one source, and notes what happens. It gives no marks."""

import re
import time
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from tlab.compiler.for_machines import is_c
from tlab.grading import comparing, culprits, exhibits, retrying
from tlab.grading.cases import Task
from tlab.grading.code import Code
from tlab.grading.comparing import match_output
from tlab.grading.culprits import Culprit
from tlab.grading.expectations import REJECTED, RUN_TIME_ERROR, Expectation, read_expectation
from tlab.grading.grades import Verdict
from tlab.grading.plan import Plan, as_flag
from tlab.grading.runs import Run, Stage, Trial
from tlab.grading.students.commands import fill
from tlab.grading.students.workbench import Leavings, Workbench
from tvm.base.encoding import decode
from tvm.base.errors import CommandError, InternalError, Status
from tvm.base.files import read_file, reason
from tvm.base.limits import MAX_BYTECODE_BYTES
from tvm.bytecode.marks import beside
from tvm.runtime.options import Options

_MOST_KEPT = 1 << 17  # characters at each end of a stream that no message is sought in
_A_RESULT = re.compile(r"[-+]?\d[\d.]*(?:[eE][-+]?\d+)?|true|false|-?Infinity|NaN")


class Examiner:
    def __init__(self, task: Task, bench: Workbench, plan: Plan) -> None:
        self.task = task
        self.bench = bench
        self.recipe = bench.recipe
        self.plan = plan
        self._culprit: Culprit | None = None  # of the case in hand

    def trials(self) -> Iterator[Trial]:
        for case in self.task.cases:
            started = time.monotonic()
            trial = Trial(self.bench.student.name, Expectation(case))
            try:
                self._try(trial)
            except Exception as error:
                trial.obstacle = Verdict.NOT_GRADED, self.bench.without_own_paths(explained(error))
            trial.expected.output = b""  # a student's trials are all held at once
            trial.seconds = round(time.monotonic() - started, 4)
            yield trial

    def _try(self, trial: Trial) -> None:
        recipe, case = self.recipe, trial.expected.case
        if failed_build := self.bench.prepare():
            trial.first = failed_build
            trial.files = exhibits.to_keep(trial, self._source, None) if self.plan.keep else {}
            return
        trial.expected = read_expectation(case, self._source.data)
        is_for_us = recipe.execute and not case.has_expectation and self._source.is_for_a_machine
        if recipe.against or is_for_us:
            trial.expected = self._as_our_tools_do(trial)
        expected, self._culprit = trial.expected, None
        if recipe.compile:
            trial.first, code = self.translation
            if isinstance(code, Leavings):
                trial.second = self.bench.execute(self._source, case.read(".in"), code)
            elif code:
                trial.second = self._run_ours(code, expected)
        elif recipe.command:
            trial.second = self.bench.execute(self._source, case.read(".in"))
        else:
            self._source.read_source = beside(str(self.task.source))
            run = self._run_ours(self._source, expected)
            is_assembled = run.stage is Stage.OUR_VM
            trial.first, trial.second = (
                (Run(Stage.OUR_ASSEMBLER), run) if is_assembled else (run, None)
            )
        files = exhibits.to_keep(trial, self._source, self._code) if self.plan.keep else {}
        self._compare(trial)
        is_well = trial.second and not (trial.diff or any(run.status != 0 for run in trial.runs))
        if not (is_well and expected.is_valid and not expected.error_lines):  # else it has passed
            trial.files = files
            if self.plan.has_pages:
                trial.exhibit = exhibits.for_page(
                    trial, self._source, self._code, self._culprit, recipe.options.seed
                )
        self._sift(trial)

    @property
    def _code(self) -> Code | Leavings | None:
        if self.recipe.compile:
            return self.translation[1]
        return None if self.recipe.command else self._source

    def _as_our_tools_do(self, trial: Trial) -> Expectation:
        case, options = trial.expected.case, self._options(trial.expected)
        ours = self._source.run(case.read(".in"), options)
        if (
            ours.limit
            or ours.status == Status.LIMIT
            or re.search("--stack-size|--call-depth", ours.errors)
        ):
            raise CommandError(f"our own tools reach a limit on this source\n{ours.errors}")
        if ".out" in case.files:
            trial.diff = match_output(trial.expected, ours, self.recipe.comparison).diff
            if trial.diff:
                raise CommandError(f"our own output differs from {case.files['.out'].name}")
        expected = Expectation(case, ours.output.encode(), has_output=bool(ours.output.strip()))
        if ours.status:
            expected.error = RUN_TIME_ERROR if ours.stage is Stage.OUR_VM else REJECTED
            expected.status, expected.output_holds_message = None, options.course
        return expected

    def _compare(self, trial: Trial) -> None:
        expected, first, second = trial.expected, trial.first, trial.second
        trial.output = trial.runs[-1].output if self.plan.update or self.plan.keeps_output else ""
        if first and not expected.is_valid and (expected.error == REJECTED or not second):
            # What is printed about a rejected source is free, unless an X.out says.
            if expected.has_output:
                trial.diff = match_output(expected, first, self.recipe.comparison).diff
        elif second and (not second.stage.is_ours or second.stage is Stage.OUR_VM):
            self._compare_results(trial, second)

    def _compare_results(self, trial: Trial, run: Run) -> None:
        """Leaves in the run only what its output holds besides the expected results."""
        expected, how = trial.expected, self.recipe.comparison
        if not expected.is_checked or (run.status is None and not run.stage.is_ours):
            run.output = ""
            return
        is_open = expected.error and not (run.stage.is_ours or expected.output_holds_message)
        match = match_output(expected, run, how, may_go_on=bool(is_open))
        trial.diff = match.diff
        if isinstance(self._code, Code) and (match.diff or run.status):
            place, typed = match.place if match.diff else len(run.output), expected.case.read(".in")
            self._culprit = culprits.find(self._code, run, place, typed, self._options(expected))
            run.notes += [self._culprit.account] if self._culprit else []
        if expected.error:
            trial.went_on = bool(is_open) and self._is_result(match.rest.strip().partition("\n")[0])
            match.rest = match.rest if match.rest.strip() else expected.possible_message
        elif match.diff:
            run.advice += self._options_that_mend(run, expected) if expected.is_valid else []
        elif how.ignore_extra_lines:
            is_risky = match_output(expected, run, replace(how, ignore_extra_lines=False)).diff
            trial.remark = "it passes only because of --ignore-extra-lines" if is_risky else ""
        if expected.error:
            may_hold_message = expected.output_holds_message or bool(match.diff)
        else:
            may_hold_message = bool(expected.error_lines)
        run.output = run.output if may_hold_message else match.rest

    def _is_result(self, line: str) -> bool:
        """A value, or one of the source's own strings with values around it."""
        words = _A_RESULT.sub("", line).strip()
        is_quoted = words and re.search(rf"""(["']) *{re.escape(words[:1000])} *\1""", self._text)
        return bool(is_quoted or _A_RESULT.fullmatch(line.strip()))

    def _sift(self, trial: Trial) -> None:
        """Part the crashes from the messages, and drop what no judgement needs."""

        def sifted(run: Run | None) -> Run | None:
            if run is None or run.stage.is_ours:
                return run and replace(run, output="", reads=[])
            run = self.bench.without_crash(run)
            if run.limit or (trial.expected.is_valid and not trial.expected.error_lines):
                run.output, run.errors = _shortened(run.output), _shortened(run.errors)
            said = map(str.strip, f"{run.output}\n{run.errors}".split("\n"))
            trial.source_lines |= self._lines.intersection(said)
            return run

        trial.first, trial.second = sifted(trial.first), sifted(trial.second)

    @cached_property
    def _source(self) -> Code:
        path = self.task.source.absolute()
        data = read_file(str(path), MAX_BYTECODE_BYTES)
        source = Code(path.name, data, self.recipe.settings, path.parent.name)
        source.is_c = is_c(path.name) and not self.recipe.command
        return source

    @cached_property
    def _text(self) -> str:
        return decode(self._source.data)

    @cached_property
    def _lines(self) -> frozenset[str]:
        return frozenset(filter(None, map(str.strip, self._text.split("\n"))))

    @cached_property
    def translation(self) -> tuple[Run, Code | Leavings | None]:
        run, code = self.bench.translate(self._source)
        if isinstance(code, Code):  # a student's marks may show the source, and no other file
            given = Path(fill(self.recipe.source_as, {"stem": self.task.source.stem})).name
            names = self._source.name, given
            code.read_source = lambda name: self._text if name in names else None
        return run, code

    def _run_ours(self, code: Code, expected: Expectation) -> Run:
        return code.run(
            expected.case.read(".in"),
            self._options(expected),
            warnings=bool(expected.error_lines),
            by_lines=self.recipe.comparison.ignore_echo,
        )

    def _options(self, expected: Expectation) -> Options:
        options = copy(self.recipe.options)
        options.course |= expected.is_course
        options.trace, options.maze = expected.is_trace, True
        options.edition = options.edition or self.task.edition
        return options

    def _options_that_mend(self, run: Run, expected: Expectation) -> list[str]:
        how, flag, option = self.recipe.comparison, "", None
        code = self._code
        if isinstance(code, Code) and run.steps is not None and run.steps <= retrying.MOST_STEPS:
            flag = retrying.flag_that_mends(code, expected, self._options(expected), how)
        is_ended_well = run.status == 0 or (how.ignore_status and not run.stage.is_ours)
        if is_ended_well and flag != "--ignore-echo":
            option = comparing.mending_option(decode(expected.output), run.output, how)
        advice = [f"it would match with {as_flag(*option)}"] if option else []
        return [*advice, f"it would pass with {flag}"] if flag else advice


def explained(error: Exception) -> str:
    if isinstance(error, OSError):
        return f"{error.filename}: {reason(error)}" if error.filename else reason(error)
    return (error if isinstance(error, CommandError) else InternalError(error)).message


def _shortened(stream: str) -> str:
    """Each line once, and of a flood only the ends."""
    if len(stream) > 2 * _MOST_KEPT:
        stream = "\n".join(dict.fromkeys(stream.split("\n")))
    if len(stream) > 2 * _MOST_KEPT:
        head, tail = (
            stream[:_MOST_KEPT].rpartition("\n")[0],
            stream[-_MOST_KEPT:].partition("\n")[2],
        )
        return f"{head}\n{tail}"
    return stream
