"""Searches one submission for the command that starts its compiler.

`__init__.py` explains the words that are used here. The programs are taken with the likeliest
first. Each way to start a program is screened on two small probes. A way that makes code is
completed, with a cut, a product or a VM, and is then weighed on all the probes. A guess counts if
its code follows the source, which a demo's fixed code does not. Of those, the one that does best
wins.
"""

import glob
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from tlab.grading.execution.records import Limit
from tlab.setup import banners, setbacks
from tlab.setup.candidates import make, ways
from tlab.setup.candidates.programs import Files, Name, Program
from tlab.setup.candidates.proposing import Tools, propose
from tlab.setup.candidates.ways import Way
from tlab.setup.findings import Check, Doubt, Rival, Setback, changes_between
from tlab.setup.pairs import VmFinder
from tlab.setup.probes import SMALL_PROBES, Probes
from tlab.setup.trials import (
    BudgetSpent,
    Guess,
    Score,
    Trial,
    TrialRunner,
    code_varies,
    follows_the_source,
    printed_code,
    score,
)

_FAR_LESS_LIKELY = 5  # the likelihoods of a compiler and of other homework differ by about this
_MAX_WAYS_BEFORE_HINTS_END = 20  # after so many failures, a new one suggests no further way
_NO_VM_YET = ("tlab-has-found-no-vm-yet", "{code}")  # no such program starts


@dataclass(frozen=True)
class Task:
    """What is the same in every student's search."""

    probes: Probes
    tools: Tools
    wants_pair: bool  # an assembler and a VM, and not a compiler for our VM


@dataclass(frozen=True)
class Winner:
    """The best guess, and any doubts that the search leaves."""

    guess: Guess
    checks: tuple[Check, ...]


@dataclass(frozen=True)
class _Candidate:
    """A guess whose code follows the source."""

    guess: Guess
    score: Score
    refused: int  # how many of the wrong sources it made no code of
    behaviour: tuple[object, ...]  # equal for two guesses that did just the same

    @property
    def rank(self) -> tuple[Score, int, int, int]:
        """Among guesses that do equally well, the likeliest and then the simplest is the best."""
        program, way = self.guess.program, self.guess.way
        words = (*program.build, *way.command(program), *self.guess.vm, str(program.folder))
        options = way.source_as, way.product, way.code_after, way.code_before, way.makes_folder
        return self.score, self.refused, round(program.likelihood), -len("".join(words + options))


class Search:
    """A search is used once."""

    def __init__(self, runner: TrialRunner, task: Task) -> None:
        self._runner = runner
        self._probes = task.probes
        self._wants_pair = task.wants_pair
        self._files = Files(runner.build(Name(), ()).root)
        self._programs = propose(self._files, task.tools, wants_pair=task.wants_pair)
        self._vm_finder = VmFinder(runner, self._files, task.tools, self._programs)
        self._candidates: list[_Candidate] = []
        self._setbacks: list[Setback] = []

    def result(self) -> Winner | Setback:
        """The winner, or the likeliest reason why there is none."""
        with suppress(BudgetSpent):
            for program in self._programs:
                if self._is_worth_trying(program):
                    for built in self._built(program):
                        self._try_ways(built)
        if not self._candidates:
            return setbacks.of_submission(self._setbacks, self._files)
        best = max(self._candidates, key=lambda candidate: candidate.rank)
        likelier = self._setbacks_likelier_than(best.guess.program)
        for setback in likelier:
            if setback.may_hide_a_right_program and not best.score.near:
                return setback
        checks = [Check(Doubt.LIKELIER_PROGRAM, setback=setback) for setback in likelier[:1]]
        return Winner(best.guess, (*checks, *self._rivals_of(best)))

    def _setbacks_likelier_than(self, program: Program) -> list[Setback]:
        used = {program.file, *self._vm_finder.vm_files}  # a VM rightly fails as an assembler
        return [
            x for x in self._setbacks if x.likelihood > program.likelihood and x.file not in used
        ]

    def _rivals_of(self, best: _Candidate) -> Iterator[Check]:
        """Another version of the program may be the one that the student meant to hand in."""
        for rival in sorted(self._candidates, key=lambda candidate: candidate.rank, reverse=True):
            guess = rival.guess
            is_another = (guess.program.file, guess.vm) != (best.guess.program.file, best.guess.vm)
            is_serious = 2 * rival.score.near >= best.score.near
            if is_another and is_serious and rival.behaviour != best.behaviour:
                recipe_for = self._runner.recipe_for
                changes = changes_between(recipe_for(best.guess), recipe_for(guess))
                yield Check(Doubt.RIVAL, rival=Rival(guess.program.file, changes))
                return

    # Choosing what to try

    def _is_worth_trying(self, program: Program) -> bool:
        for taken in (x.guess.program for x in self._candidates if x.score.near):
            is_its_partner = self._wants_pair and program.file.parent == taken.file.parent
            is_far_less_likely = program.likelihood < taken.likelihood - _FAR_LESS_LIKELY
            if program.file == taken.file or is_its_partner or is_far_less_likely:
                return False
        return True

    def _built(self, program: Program) -> list[Program]:
        """The program with the first of its builds that works. A Makefile may give several."""
        failures = []
        for build in program.builds:
            built, copy = (
                replace(program, builds=(build,)),
                self._runner.build(program.folder, build),
            )
            if copy.failure:
                failures.append(setbacks.of_build(built, copy.failure))
            elif program.start:
                return [built]
            else:
                return list(make.built(built, copy.root, copy.built_files))
        self._setbacks.append(failures[-1] if program.start else failures[0])
        return []

    def _try_ways(self, program: Program) -> None:
        """Try ways to start a program until one works. A failure may suggest the next way."""
        suffix = self._probes.suffix
        waiting = deque(ways.for_source(program, self._files, suffix))
        failures: dict[Way, setbacks.Failure] = {}
        while waiting:
            way = waiting.popleft()
            if way in failures:
                continue
            guess = Guess(program, way, _NO_VM_YET if self._wants_pair else ())
            trials = self._screen(guess)
            if self._complete(guess, trials):
                return
            failures[way] = way.command(program), trials
            if trials[-1].fault or trials[-1].exit.limit is Limit.TIME:  # any way would end so
                break
            if len(failures) < _MAX_WAYS_BEFORE_HINTS_END:
                hints = ways.suggested_by(trials[0].said, way, program, self._files, suffix)
                waiting.extendleft(reversed([*_with_products(way, trials), *hints]))
        self._setbacks.append(setbacks.of_program(program, list(failures.values())))

    def _screen(self, guess: Guess) -> list[Trial]:
        """Run a guess on small probes, until there is code or the source makes no difference."""
        trials: list[Trial] = []
        for probe in self._probes.valid[:SMALL_PROBES]:
            trial = self._runner.run(guess, probe)
            trials.append(trial)
            if trial.exit.status is None or trial.fault:
                break
            if len(trials) > 1 and (trial.code or trial.said == trials[0].said):
                break
        return trials

    # Completing and weighing a guess

    def _complete(self, guess: Guess, screening: list[Trial]) -> bool:
        """Weigh each completion of a guess that makes code. Return whether any is surely right."""
        with_code = [trial.probe for trial in screening if trial.code]
        if not with_code or (len(screening) > 1 and not code_varies(screening)):
            return False
        if self._wants_pair:
            pairs = self._vm_finder.completions(guess, [with_code[-1], *self._probes.valid[:2]])
            return any([self._weigh(pair, []) for pair in pairs])  # noqa: C419, since all are weighed

        trials = self._on_all_probes(guess, screening)
        printed = printed_code(trials)
        mixed = sum(map(banners.is_mixed, printed))
        others = _with_products(guess.way, trials) if printed else []
        if mixed and (cut := banners.cut_for(printed)):
            others.append(replace(guess.way, code_after=cut[0], code_before=cut[1]))
        are_right = [self._weigh(replace(guess, way=way), []) for way in others]
        if 2 * mixed <= len(printed):
            are_right.append(self._weigh(guess, trials))
        return any(are_right)

    def _on_all_probes(self, guess: Guess, done: list[Trial]) -> list[Trial]:
        return done + [self._runner.run(guess, probe) for probe in self._probes.valid[len(done) :]]

    def _weigh(self, guess: Guess, done: list[Trial]) -> bool:
        """Keep a guess if its code follows the source. Return whether it is surely right."""
        trials = self._on_all_probes(guess, done)
        if not (follows_the_source(trials) and self._works_on_original_case(guess, trials)):
            return False
        refusals = [not self._runner.run(guess, case).code for case in self._probes.wrong]
        behaviour = (*((trial.output, trial.passes) for trial in trials), *refusals)
        self._candidates.append(_Candidate(guess, score(trials), sum(refusals), behaviour))
        return score(trials).near > 0

    def _works_on_original_case(self, guess: Guess, trials: list[Trial]) -> bool:
        """What was worked out under the probes' one name must also work for a real case."""
        best = max(trials, key=lambda trial: (trial.is_near, trial.assembles, bool(trial.code)))
        if (guess.way.code_after or guess.way.code_before) and not best.assembles:
            return False
        again = self._runner.run(guess, self._probes.originals[best.probe.source])
        return bool(again.code) and again.assembles == best.assembles


def _with_products(way: Way, trials: list[Trial]) -> list[Way]:
    """If a program wrote several files, or printed code too, any of the files may be its code."""
    first = trials[0]
    has_a_choice = len(first.written) > 1 or printed_code([first])
    is_given_nothing = not (way.source_as or way.arguments)
    ignores_its_input = is_given_nothing and len(trials) > 1 and first.said == trials[1].said
    if way.product or not has_a_choice or (ignores_its_input and not code_varies(trials)):
        return []
    if not (first.code or first.has_rival_products):
        return []
    stem = Path(way.source_as or ways.STEM).stem.replace("{stem}", ways.STEM)
    names = sorted(first.written, key=lambda name: stem not in name)[:2]
    return [replace(way, product=glob.escape(x).replace(ways.STEM, "{stem}")) for x in names]
