"""Tries one submission's candidates, through the grader's own machinery, and picks the best."""

import glob
import re
from collections import deque
from collections.abc import Iterator
from copy import copy, deepcopy
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from tlab.grading.accounts import account_of_build
from tlab.grading.cases import Task
from tlab.grading.examiner import Examiner, explained
from tlab.grading.plan import Command, Plan, Recipe
from tlab.grading.students.products import STANDARD_OUTPUT
from tlab.grading.students.roster import Student
from tlab.grading.students.workbench import Workbench
from tlab.setup import banners, evidence
from tlab.setup.candidates import java, make, python, readme, ways
from tlab.setup.candidates.programs import Files, Name, Program
from tlab.setup.candidates.ways import Way
from tlab.setup.evidence import Try
from tlab.setup.findings import NO_ENTRY_POINT, Finding, of_failed_build, of_tries, setback

_MOST_RUNS, _MOST_BUILDS, _MOST_WAITS, _MOST_PROGRAMS = 250, 6, 3, 16
_SECONDS, _MOST_STEPS = 6, 10_000_000
_FAR_LESS = 5  # likelihood; homework is about that far below a compiler
_NO_VM = ["false", "{code}"]  # stands in while only an assembler is sought
_VM_NAME = re.compile(r"(?i)vm|virtual|machine|maquina|exec|interp|run")


@dataclass
class Setting:
    """What is the same for the whole class."""

    probes: list[Task]
    wrong_sources: list[Task]  # they part a whole compiler from its parser alone
    python: str
    jars: list[str]
    wants_pair: bool
    plan: Plan
    scratch: str


class _Spent(Exception):
    """The submission has had all its tries."""


@dataclass
class Search:
    student: Student
    setting: Setting
    runs: int = 0
    waits: int = 0
    benches: dict[tuple[str, ...], Workbench] = field(default_factory=dict)  # by folder and build
    found: list[Finding] = field(default_factory=list)
    taken: list[Program] = field(default_factory=list)
    setbacks: list[Finding] = field(default_factory=list)  # one for each program that failed
    vm_files: set[Name] = field(default_factory=set)  # these rightly fail as assemblers

    def finding(self) -> Finding:
        try:
            self._try_all()
        except _Spent:
            pass
        except Exception as error:
            return Finding(skip=explained(error).replace("\n", ": "))
        finally:
            for bench in self.benches.values():
                bench.close()
        if not self.found:
            return next(iter(self.setbacks), Finding(skip=NO_ENTRY_POINT))
        best = max(self.found, key=lambda finding: finding.rank)
        blocked = [s for s in self.setbacks if s.is_blocked and s.likelihood > best.likelihood]
        if blocked and not best.rank[0]:
            return blocked[0]
        used = {best.file, *self.vm_files}
        unsure = [s for s in self.setbacks if s.likelihood > best.likelihood and s.file not in used]
        best.doubts += (f"{other.file} looks likelier, but: {other.skip}" for other in unsure[:1])
        tied = [f for f in self.found if f.rank[:4] == best.rank[:4] and f.name != best.name]
        best.doubts += (f"{rival.name} did as well" for rival in tied[:1])
        return best

    def _try_all(self) -> None:
        self.files = Files(self._bench(Name(), []).root)
        self.programs = _ranked(self.files, self.setting)
        for program in self.programs:
            if any(program.likelihood < taken.likelihood - _FAR_LESS for taken in self.taken):
                return
            if any(self._is_alike(program, other) for other in self.taken):
                continue
            for built in self._built(program):
                self._try_program(built)

    def _is_alike(self, program: Program, taken: Program) -> bool:
        is_same_project = program.file.parent == taken.file.parent
        return program.file == taken.file or (self.setting.wants_pair and is_same_project)

    def _built(self, program: Program) -> Iterator[Program]:
        """With the one build that works, if it needs any."""
        failures = []
        for build in program.builds or [[]]:
            bench = self._bench(program.folder, build)
            if failure := bench.prepare():
                failures.append((build, account_of_build(failure)))
                continue
            program = replace(program, builds=[build] if build else [])
            yield from [program] if program.start else make.built(program, bench.root, bench.built)
            return
        build, log = failures[0]
        self.setbacks.append(of_failed_build(program, build, log))

    def _try_program(self, program: Program) -> None:
        suffix = self.setting.probes[0].source.suffix
        waiting, tried = deque(ways.for_source(program, self.files, suffix)), set()
        failures: list[tuple[Command, list[Try]]] = []
        while waiting:
            if (way := waiting.popleft()) in tried:
                continue
            tried.add(way)
            tries = self._screen(program, way)
            if any(attempt.made for attempt in tries) and self._settle(program, way, tries):
                return
            failures.append((way.command(program), tries))
            if tries[-1].trial.runs and (
                tries[-1].trial.runs[0].limit == "time"
                or setback(program, failures[-1:]).is_blocked
            ):
                break
            hints = [
                *_products(way, tries),
                *ways.suggested_by(tries[0].said, way, program, self.files, suffix),
            ]
            waiting.extendleft(reversed(hints) if len(tried) < 20 else ())
        self.setbacks.append(setback(program, failures))

    def _screen(self, program: Program, way: Way, vm: Command = _NO_VM) -> list[Try]:
        """A few small sources. It stops once two have made no difference, or two kinds of code."""
        tries: list[Try] = []
        for probe in self.setting.probes[: evidence.SMALLEST]:
            tries.append(last := self._try(program, way, probe, vm))
            if (
                not last.trial.runs
                or last.trial.runs[0].limit
                or not last.trial.runs[0].has_started
            ):
                break
            if len(tries) > 1 and (last.made or last.said == tries[0].said):
                break
        return tries

    def _settle(self, program: Program, way: Way, tries: list[Try]) -> bool:
        """It makes code. Complete the way of starting it, and note that if the code holds up."""
        if len(tries) > 1 and len({attempt.made for attempt in tries}) == 1:
            return False
        if self.setting.wants_pair:
            weighed = [self._weigh(program, way, vm) for vm in self._vms(program, way, tries)]
            return any(weighed)
        tries += (self._try(program, way, probe) for probe in self.setting.probes[len(tries) :])
        printed = evidence.printed_code(tries)
        mixed = sum(map(banners.is_mixed, printed))
        others = list(_products(way, tries)) if any(code.notes for code in printed) else []
        for after, before in banners.cuts(printed) if mixed else ():
            others.append(replace(way, code_after=after, code_before=before))
        weighed = [self._weigh(program, other, []) for other in others]
        return (2 * mixed <= len(printed) and self._weigh(program, way, [], tries)) or any(weighed)

    def _vms(self, assembler: Program, way: Way, tries: list[Try]) -> Iterator[Command]:
        probes = [attempt.probe for attempt in tries if attempt.made][-1:] + self.setting.probes[:2]
        build = assembler.builds[0] if assembler.builds else []
        beside = [
            p
            for p in self.programs
            if p.start and p.folder == assembler.folder and build in (p.builds or [[]])
        ]
        bench = self._bench(assembler.folder, build)
        beside += make.built(assembler, bench.root, bench.built)
        beside.sort(key=lambda p: (p.start == assembler.start, not _VM_NAME.search(p.file.stem)))
        for program in beside[:4]:
            for vm in (form.command(program) for form in dict.fromkeys(ways.for_code(program))):
                if self._runs_it(assembler, way, probes, vm):
                    self.vm_files.add(program.file)
                    yield vm
                    break

    def _runs_it(self, assembler: Program, way: Way, probes: list[Task], vm: Command) -> bool:
        outputs = set()
        for probe in probes:
            attempt = self._try(assembler, way, probe, vm)
            if attempt.is_near or attempt.trial.output in outputs:
                return attempt.is_near
            outputs.add(attempt.trial.output)
        return False

    def _weigh(
        self, program: Program, way: Way, vm: Command, tries: list[Try] | None = None
    ) -> bool:
        tries = tries or [self._try(program, way, probe, vm) for probe in self.setting.probes]
        if not evidence.follows_the_source(tries):
            return False
        # What was worked out under the trials' name must hold under a case's own.
        best = max(
            tries, key=lambda attempt: (attempt.is_near, attempt.assembles, bool(attempt.made))
        )
        again = self._try(program, way, replace(best.probe, source=best.probe.cases[0].source), vm)
        is_cut = way.code_after or way.code_before
        if not again.made or again.assembles != best.assembles or (is_cut and not best.assembles):
            return False
        refused = sum(not self._try(program, way, x, vm).made for x in self.setting.wrong_sources)
        self.found.append(of_tries(program, self._recipe(program, way, vm), tries, refused))
        if is_sure := any(attempt.is_near for attempt in tries):  # else another way may do better
            self.taken.append(program)
        return is_sure

    def _try(self, program: Program, way: Way, probe: Task, vm: Command = _NO_VM) -> Try:
        self.runs += 1
        if self.runs > _MOST_RUNS or self.waits >= _MOST_WAITS:
            raise _Spent
        recipe = self._recipe(program, way, vm)
        bench = self._bench(program.folder, recipe.build)
        bench.recipe = recipe
        examiner = Examiner(probe, bench, self.setting.plan)
        (trial,) = examiner.trials()
        self.waits += bool(trial.first and trial.first.limit == "time")
        return Try(probe, trial, examiner.translation[1] if trial.second else None)

    def _recipe(self, program: Program, way: Way, vm: Command) -> Recipe:
        recipe = copy(self.student.recipe)
        recipe.options = deepcopy(recipe.options)
        recipe.options.limits.timeout, recipe.options.limits.max_steps = _SECONDS, _MOST_STEPS
        recipe.build = program.builds[0] if program.builds else []
        if way.makes_folder and not recipe.build:
            recipe.build = ["mkdir", "-p", "--", way.makes_folder]
        recipe.compile, recipe.run, recipe.against = way.command(program), [], []
        recipe.execute = vm if self.setting.wants_pair else []
        recipe.folder = "/".join(program.folder.parts)
        recipe.source_as, recipe.product = way.source_as, way.product
        recipe.code_after, recipe.code_before = way.code_after, way.code_before
        return recipe

    def _bench(self, folder: Name, build: Command) -> Workbench:
        """All that needs no build shares one copy."""
        key = (str(folder), *build) if build else ()
        if key not in self.benches:
            if len(self.benches) > _MOST_BUILDS:
                raise _Spent
            recipe = replace(
                self.student.recipe,
                build=build,
                compile=["true"],
                folder=str(folder) if build else "",
            )
            student = replace(self.student, recipe=recipe)
            self.benches[key] = Workbench(
                student, self.setting.scratch, lambda _: None, self.setting.plan.sandbox
            )
            self.benches[key].prepare()
        return self.benches[key]


def _ranked(files: Files, setting: Setting) -> list[Program]:
    proposed = [
        *python.programs(files, setting.python),
        *java.programs(files, setting.jars),
        *make.programs(files),
        *readme.programs(files, setting.python),
    ]
    merged: dict[tuple[str, ...], Program] = {}
    for program in proposed:
        first = merged.setdefault((str(program.folder), *program.start), program)
        if first is not program:  # a README shows it too
            first.likelihood += 0 if first.arguments else 1
            first.arguments = [*first.arguments, *program.arguments][:3]

    def order(program: Program) -> float:
        is_vm = setting.wants_pair and _VM_NAME.search(program.file.stem)
        return (2 if is_vm else 0) - program.likelihood

    return sorted(merged.values(), key=order)[:_MOST_PROGRAMS]


def _products(way: Way, tries: list[Try]) -> Iterator[Way]:
    """It wrote several files, or one beside fixed code: any may be the one."""
    first = tries[0].trial.first
    if first and not way.product and (len(first.written) > 1 or first.code == STANDARD_OUTPUT):
        stem = Path(way.source_as or ways.STEM).stem.replace("{stem}", ways.STEM)
        is_fixed = (
            len(tries) > 1
            and not way.source_as
            and tries[0].said == tries[1].said
            and not way.arguments
        )
        names = sorted(first.written, key=lambda name: stem not in name)
        for name in islice(names if first.code and not is_fixed else (), 2):
            yield replace(way, product=glob.escape(name).replace(ways.STEM, "{stem}"))
