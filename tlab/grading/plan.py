"""What a grading run has been asked to do.

A `Plan` is made from the command line and the class's file. Only the top of the grader sees all of
it. Every other part is given the one piece that it needs.
"""

from dataclasses import dataclass, field
from pathlib import Path

from tlab.grading.cases.finding import CaseSelection
from tlab.grading.comparison.options import Comparison
from tlab.grading.execution.recipe import Recipe
from tlab.grading.execution.sandbox import Sandbox
from tlab.grading.marking.decisions import Decisions
from tlab.grading.marking.marker import MarkingScheme
from tlab.grading.reports.settings import ReportSettings


@dataclass(frozen=True)
class StudentSettings:
    """All that may differ from one student to another."""

    recipe: Recipe
    comparison: Comparison
    skip: str = ""  # the teacher's reason for running nothing
    decisions: Decisions = field(default_factory=Decisions)


@dataclass(frozen=True)
class ClassSettings:
    """Who is graded."""

    shared: StudentSettings
    tables: dict[str, StudentSettings]  # of the students who differ, by name
    download: Path | None  # None if there is no class
    working_folder: Path  # the one submission, if there is no class
    roster: Path | None = None
    chosen: tuple[str, ...] = ()  # the patterns of --student


@dataclass(frozen=True)
class RunSettings:
    """How the cases are run."""

    workers: int | None = None
    sandbox: Sandbox | None = None  # with only the paths and variables that the teacher allowed
    results: Path | None = None
    is_fresh: bool = False  # no kept result is used
    is_update: bool = False
    fails_fast: bool = False
    is_watching: bool = False
    run_first: frozenset[str] = frozenset()  # the names of the cases that failed the last time


@dataclass(frozen=True)
class Plan:
    """The whole of what was asked."""

    cases: CaseSelection
    students: ClassSettings
    running: RunSettings
    scheme: MarkingScheme
    reports: ReportSettings
    class_file: Path | None = None
    libraries: tuple[Path, ...] = ()  # the teacher's files that may lie among the hand-ins
    has_other_cases: bool = False  # the command line names cases in place of those of the file

    @property
    def own_paths(self) -> list[Path]:
        """The files and folders that the grader itself reads or writes.

        None is a student's work.
        """
        paths = [self.class_file, self.students.roster, *self.libraries, *self.reports.destinations]
        if results := self.running.results:  # SQLite keeps its logs beside the file
            paths += (Path(f"{results}{ending}") for ending in ("", "-wal", "-journal"))
        return [path for path in paths if path]
