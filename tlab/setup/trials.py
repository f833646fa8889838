"""A trial is one run of one guess on one probe. This runs them, and tells what they show."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from tlab.grading.cases.case import Case
from tlab.grading.causes import Cause
from tlab.grading.execution.commands import Command
from tlab.grading.execution.our_tools import program_of
from tlab.grading.execution.printed_code import assembles
from tlab.grading.execution.products import STANDARD_OUTPUT
from tlab.grading.execution.recipe import Recipe
from tlab.grading.execution.records import Certainty, Code, Exit, Limit, Stage
from tlab.grading.marking.grades import Verdict
from tlab.grading.plan import StudentSettings
from tlab.grading.trying import BuiltCopy, Tried, Tryout
from tlab.setup.candidates.programs import Name, Program
from tlab.setup.candidates.ways import Way
from tvm.base.encoding import decode

_MAX_TRIALS, _MAX_BUILDS, _MAX_TIME_LIMITS = 250, 10, 3  # for one student
_SECONDS, _MAX_STEPS = 6, 10_000_000  # for one trial
_STRING_OR_NUMBER = re.compile(r"""(?<=['"])\w[\w ]{2,}|\b[1-9]\d+\b""")


@dataclass(frozen=True)
class Guess:
    """A program with one of its builds, a way to start it, and for a pair the VM's command."""

    program: Program
    way: Way
    vm: Command = ()

    def recipe(self, base: Recipe) -> Recipe:
        """The guess as a recipe. `base` gives the limits and the machine."""
        program, way, build = self.program, self.way, self.program.build
        if way.makes_folder and not build:
            build = "mkdir", "-p", "--", way.makes_folder
        return replace(
            base,
            folder="/".join(program.folder.parts),
            build=build,
            compile=way.command(program),
            execute=self.vm,
            run=(),
            against=(),
            source_as=way.source_as,
            product=way.product,
            code_after=way.code_after,
            code_before=way.code_before,
        )


class Trial:
    """What one trial shows."""

    def __init__(self, tried: Tried, *, is_for_their_vm: bool) -> None:
        self.probe = tried.case
        self.evidence = tried.evidence
        self.passes = tried.grade.verdict is Verdict.PASSED
        self.is_for_their_vm = is_for_their_vm
        self._attempt = tried.attempt

    @property
    def code(self) -> Code | None:
        """What the program left that may be code."""
        product = self._attempt.product
        return product.code if product and product.certainty is not Certainty.NO_CODE else None

    @property
    def has_rival_products(self) -> bool:
        """Whether the program left several files, any of which may be the code."""
        product = self._attempt.product
        return bool(product and product.certainty is not Certainty.NO_CODE and not product.code)

    @cached_property
    def made(self) -> object:
        """The code, without what may differ between two copies of one program. None if none."""
        if self.code is None:
            return None
        if not self.is_for_their_vm and (program := program_of(self.code)):
            return tuple(map(program.text, range(len(program.code)))), tuple(program.pool)
        return self.code.data

    @cached_property
    def assembles(self) -> bool:
        """Whether our assembler takes the code."""
        return self.code is not None and not self.is_for_their_vm and assembles(self.code)

    @property
    def exit(self) -> Exit:
        """How the program that was tried ended."""
        return self._attempt.first.exit if self._attempt.first else Exit(None)

    @property
    def fault(self) -> Cause | None:
        """What kept the program from its work, through no fault of the guess."""
        return self._attempt.obstacle or self.exit.fault

    @property
    def written(self) -> tuple[str, ...]:
        """The files that the program wrote."""
        return self._attempt.product.written if self._attempt.product else ()

    @property
    def said(self) -> str:
        """All that was printed, and the names of the files that were written."""
        streams = (text for run in self._attempt.runs for text in (run.output, run.errors))
        return "\n".join([*self.written, *streams])

    @property
    def output(self) -> str:
        """What the code printed when it was run."""
        return self._attempt.second.output if self._attempt.second else ""

    @cached_property
    def is_near(self) -> bool:
        """Whether the code ran and printed the expected results, if perhaps in another form."""
        second = self._attempt.second
        if second is None or second.stage not in (Stage.VM, Stage.OUR_VM):
            return False
        if second.exit.limit or second.exit.status is None:
            return False
        if not self.evidence.diff or self.evidence.remedies:
            return True
        return "".join(decode(self.probe.read(".out")).split()) == "".join(self.output.split())

    @property
    def quotes_its_source(self) -> bool:
        """Whether the code has a string or a number of the source in it."""
        literals = _STRING_OR_NUMBER.findall(decode(self.probe.source.read_bytes()))
        code = decode(self.code.data) if self.code else ""
        return any(literal in code for literal in literals)


class Score(NamedTuple):
    """Counts of trials. Of two guesses, that with the greater score is the better."""

    near: int  # see `Trial.is_near`
    assembled: int
    passed: int


def score(trials: list[Trial]) -> Score:
    """How well a guess did."""
    return Score(
        sum(trial.is_near for trial in trials),
        sum(trial.assembles for trial in trials),
        sum(trial.passes for trial in trials),
    )


def code_varies(trials: list[Trial]) -> bool:
    """Whether the trials did not all make the same code."""
    return len({trial.made for trial in trials}) > 1


def follows_the_source(trials: list[Trial]) -> bool:
    """Whether a program translates the source that it is given, even if with bugs."""
    if not code_varies(trials):  # a demo makes one program of every source
        return False
    if trials[0].is_for_their_vm:
        return len({trial.output for trial in trials}) > 1 and score(trials).near > 0
    return any(trial.code and (trial.is_near or trial.quotes_its_source) for trial in trials)


def printed_code(trials: list[Trial]) -> list[Code]:
    """The code of the trials in which it came on standard output."""
    return [trial.code for trial in trials if trial.code and trial.code.name == STANDARD_OUTPUT]


class BudgetSpent(Exception):
    """Raised when a submission has had all its trials."""


class TrialRunner:
    """Runs the trials of one submission, within a budget."""

    def __init__(self, tryout: Tryout, settings: StudentSettings) -> None:
        self._tryout = tryout
        self._comparison = settings.comparison
        limits = replace(settings.recipe.limits, timeout=_SECONDS, max_steps=_MAX_STEPS)
        self._base = replace(settings.recipe, limits=limits)
        self._builds: dict[tuple[Name, Command], BuiltCopy] = {}
        self._trials = 0
        self._time_limits = 0

    def build(self, folder: Name, build: Command) -> BuiltCopy:
        """A copy of the submission in which a build has been run."""
        key = folder if build else Name(), build
        if key not in self._builds:
            if len(self._builds) > _MAX_BUILDS:
                raise BudgetSpent
            recipe = replace(self._base, folder="/".join(folder.parts), build=build)
            self._builds[key] = self._tryout.build(recipe)
        return self._builds[key]

    def has_failed(self, folder: Name, build: Command) -> bool:
        """Whether a build has been tried already, and did not work."""
        return (folder, build) in self._builds and bool(self._builds[folder, build].failure)

    def recipe_for(self, guess: Guess) -> Recipe:
        """The recipe with which a guess is tried."""
        return guess.recipe(self._base)

    def run(self, guess: Guess, probe: Case) -> Trial:
        """One trial."""
        self._trials += 1
        if self._trials > _MAX_TRIALS or self._time_limits >= _MAX_TIME_LIMITS:
            raise BudgetSpent
        recipe = self.recipe_for(guess)
        self.build(guess.program.folder, recipe.build)
        (tried,) = self._tryout.try_recipe(recipe, self._comparison, [probe])
        trial = Trial(tried, is_for_their_vm=bool(guess.vm))
        self._time_limits += trial.exit.limit is Limit.TIME
        return trial
