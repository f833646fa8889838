"""Tries recipes on one submission, exactly as grading would run them. It is for `tlab setup`."""

from dataclasses import dataclass, replace
from pathlib import Path

from tlab.grading.cases.case import Case
from tlab.grading.cases.expectations import read_case
from tlab.grading.causes import cause_of
from tlab.grading.comparison.options import Comparison
from tlab.grading.evidence.gathering import Extras, Gatherer
from tlab.grading.evidence.records import Evidence
from tlab.grading.execution.attempts import CaseRunner
from tlab.grading.execution.commands import Command
from tlab.grading.execution.recipe import Recipe
from tlab.grading.execution.records import Attempt, Limit, Run
from tlab.grading.execution.workspace import Host, Workspace
from tlab.grading.handins.handin import HandIn
from tlab.grading.marking.grades import Grade
from tlab.grading.marking.marker import Marker, MarkingScheme

_MAX_TIME_LIMITS = 3  # after so many, the rest of the cases are not worth the wait


@dataclass(frozen=True)
class Tried:
    """What a recipe did on one case, and the grade that it would earn."""

    case: Case
    attempt: Attempt
    evidence: Evidence
    grade: Grade


@dataclass(frozen=True)
class BuiltCopy:
    """A copy of the submission, after a recipe's build."""

    root: Path
    built_files: list[Path]
    failure: Run | None


class Tryout:
    """One submission that is being tried. Recipes that have the same build share one copy of it."""

    def __init__(self, hand_in: HandIn, host: Host) -> None:
        self._hand_in = hand_in
        self._host = host
        self._workspaces: dict[tuple[str, Command], Workspace] = {}

    def close(self) -> None:
        """Remove the copies."""
        for workspace in self._workspaces.values():
            workspace.close()
        self._workspaces = {}

    def build(self, recipe: Recipe) -> BuiltCopy:
        """Copy and build the whole submission, if that has not been done."""
        workspace = self._workspace_for(recipe)
        # A recipe that names a folder, even `.`, is never moved down into a lone subfolder.
        failure = workspace.prepare(replace(recipe, folder=self._folder_of_build(recipe)))
        return BuiltCopy(workspace.root, workspace.built_files, failure)

    def try_recipe(self, recipe: Recipe, comparison: Comparison, cases: list[Case]) -> list[Tried]:
        """Run and mark some cases. It may stop early, if several reach the time limit."""
        workspace = self._workspace_for(recipe)
        runner = CaseRunner(workspace, recipe)
        gatherer = Gatherer(recipe, comparison, workspace.own_code, Extras())
        attempts: list[Attempt] = []
        evidence: list[Evidence] = []
        for case in cases:
            if sum(map(_has_reached_the_time_limit, attempts)) >= _MAX_TIME_LIMITS:
                break
            try:
                contents = read_case(case)
                attempt = runner.attempt(contents)
                evidence.append(gatherer.gather(contents, attempt))
            except Exception as error:
                attempt = Attempt(obstacle=cause_of(error))
                evidence.append(Evidence(case.name, obstacle=attempt.obstacle))
            attempts.append(attempt)
        grades = Marker(MarkingScheme(), {}, comparison.ignore_status).mark(evidence)
        return list(map(Tried, cases, attempts, evidence, grades))

    def _workspace_for(self, recipe: Recipe) -> Workspace:
        key = self._folder_of_build(recipe), recipe.build
        if key not in self._workspaces:
            self._workspaces[key] = Workspace(self._hand_in, self._host)
        return self._workspaces[key]

    @staticmethod
    def _folder_of_build(recipe: Recipe) -> str:
        return recipe.folder if recipe.build and recipe.folder else "."


def _has_reached_the_time_limit(attempt: Attempt) -> bool:
    return any(run.exit.limit is Limit.TIME for run in attempt.runs)
