"""Joins the hand-ins, the roster and the class's file into one list of students."""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING
from unicodedata import normalize

from tassembler.languages import detection
from tassembler.source.spelling import nearest
from tlab.grading.cases.finding import Warn
from tlab.grading.causes import Cause, Reason, cause
from tlab.grading.folders import natural_order
from tlab.grading.handins.download import DownloadReader, is_too_large_to_copy
from tlab.grading.handins.handin import ARCHIVE, HandIn
from tlab.grading.plan import ClassSettings, StudentSettings
from tvm.base.errors import CommandError
from tvm.base.files import identity

if TYPE_CHECKING:
    from tlab.grading.handins.matching import Matching
    from tlab.grading.handins.roster import Roster


@dataclass(frozen=True)
class Student:
    """A student or a group: one row of the class's table."""

    hand_in: HandIn
    settings: StudentSettings
    table_name: str | None = None  # the name of their table in the class's file, if they have one

    @property
    def name(self) -> str | None:
        """None if there is no class."""
        return self.hand_in.name

    @property
    def obstacle(self) -> Cause | None:
        """Why nothing of theirs can be run, if that is so."""
        if self.settings.skip:
            return cause(Reason.SKIPPED, self.settings.skip)
        return self.hand_in.problem


@dataclass(frozen=True)
class Enrolment:
    """Everybody in the class."""

    students: list[Student]
    roster: "Roster | None" = None
    matching: "Matching | None" = None


@contextmanager
def enrol(settings: ClassSettings, own_paths: list[Path], warn: Warn) -> Iterator[Enrolment]:
    """Find the students. A class that came as one archive stays unpacked until the `with` ends."""
    if settings.download is None:
        yield Enrolment([Student(_working_folder(settings, warn), settings.shared)])
        return
    own_files = {identity(str(path)) for path in own_paths}
    reader = DownloadReader(
        settings.download,
        is_own_file=lambda path: identity(str(path)) in own_files,
        is_library=lambda name: _is_library(name, settings),
        warn=warn,
    )
    with reader.hand_ins() as hand_ins:
        if settings.roster is None:
            yield Enrolment(_with_settings(hand_ins, settings, {}, warn))
            return
        from tlab.grading.handins.matching import match
        from tlab.grading.handins.roster import read_roster

        roster = read_roster(settings.roster)
        matching = match(roster, hand_ins)
        absence = cause(Reason.NOT_HANDED_IN)
        if matching.unclaimed:
            absence = cause(Reason.NO_HAND_IN_MATCHED, ", ".join(matching.unclaimed))
        absent = [
            HandIn(name, settings.download / name, problem=absence)
            for name in sorted(matching.absent.values(), key=natural_order)
        ]
        # A table may still have the roster's name for a student who has handed in since.
        student_of = matching.hand_in_of | matching.absent
        aliases = {label: student_of.get(index) for index, label in matching.labels.items()}
        _warn_of_members_tables(settings, matching, warn)
        yield Enrolment(
            _with_settings(hand_ins + absent, settings, aliases, warn), roster, matching
        )


def _warn_of_members_tables(settings: ClassSettings, matching: "Matching", warn: Warn) -> None:
    """A group has one mark, so a table under one member's name counts for all of them."""
    member_counts = Counter(matching.hand_in_of.values())
    for index, group in matching.hand_in_of.items():
        member = matching.labels[index]
        if member in settings.tables and member != group and member_counts[group] > 1:
            warn(f"the table of {member} counts for every member of {group}")


def _working_folder(settings: ClassSettings, warn: Warn) -> HandIn:
    """Without a class, the submission is the folder in which the user works."""
    folder, recipe = settings.working_folder, settings.shared.recipe
    hand_in = HandIn(None, folder, folder)
    if not (recipe.command and is_too_large_to_copy(folder)):
        return hand_in
    problem = f"{folder.absolute()} is too large to copy"
    if recipe.build or recipe.source_as or recipe.product:
        raise CommandError(problem, "grade from the submission's own folder")
    warn(f"{problem}: the command runs in it, and only {{out}} and its output are read")
    return replace(hand_in, is_too_large_to_copy=True)


def _is_library(file: str, settings: ClassSettings) -> bool:
    """Whether a loose file is one that a command names, or code that an earlier run left."""
    recipes = [own.recipe for own in (settings.shared, *settings.tables.values())]
    words = (
        word for recipe in recipes for word in (*recipe.build, *recipe.command, *recipe.execute)
    )
    return bool(detection.by_suffix(file)) or any(f"/{file}" in word for word in words)


def _with_settings(
    hand_ins: list[HandIn], settings: ClassSettings, aliases: dict[str, str | None], warn: Warn
) -> list[Student]:
    students = {hand_in.name: Student(hand_in, settings.shared) for hand_in in hand_ins}
    for table_name, own in settings.tables.items():
        name = table_name if table_name in students else aliases.get(table_name, table_name)
        if name is None:  # the roster's warnings say that it is not sure whose hand-in is theirs
            continue
        hand_in = _hand_in_called(name, hand_ins)
        earlier = students[hand_in.name].table_name
        # Of two tables for one student, that with the student's own name counts, or else the first.
        if earlier is None or table_name == hand_in.name:
            students[hand_in.name] = Student(hand_in, own, table_name)
        if earlier is not None:
            used = students[hand_in.name].table_name
            warn(
                f"the tables of {earlier} and {table_name} are for one hand-in; only {used} counts"
            )
    return list(students.values())


def _hand_in_called(name: str, hand_ins: list[HandIn]) -> HandIn:
    """The hand-in that has this name, or else the only one that has an entry of this name."""
    spellings = [_composed(name), _composed(ARCHIVE.sub("", name))]
    for spelling in spellings:
        for hand_in in hand_ins:
            if _composed(hand_in.name) == spelling:
                return hand_in
    found = [x for x in hand_ins if not set(spellings).isdisjoint(map(_composed, x.other_names))]
    if len(found) == 1:
        return found[0]
    names = [hand_in.name or "" for hand_in in hand_ins]
    raise CommandError(f"the class has no student {name}", nearest(name, names))


def _composed(name: str | None) -> str:
    """One spelling for a name. macOS stores an accent apart from its letter, and editors do not."""
    return normalize("NFC", name or "")


def chosen_students(students: list[Student], patterns: tuple[str, ...]) -> list[Student]:
    """The students that --student names."""
    chosen: set[str | None] = set()
    for pattern in map(_composed, patterns):
        found = [x.name for x in students if _fits(x.name, pattern)]
        found = found or [
            x.name for x in students if any(_fits(name, pattern) for name in x.hand_in.other_names)
        ]
        if not found:
            names = [student.name or "" for student in students]
            raise CommandError(f"the class has no student {pattern}", nearest(pattern, names))
        chosen.update(found)
    return [student for student in students if student.name in chosen]


def _fits(name: str | None, pattern: str) -> bool:
    return _composed(name) == pattern or fnmatchcase(_composed(name), pattern)


class OwnPaths:
    """Tells the grader's own files from the student's, when both are in the working folder."""

    def __init__(self, paths: list[Path]) -> None:
        self._files = {os.path.abspath(path) for path in paths}
        self._folders = tuple(os.path.join(path, "") for path in self._files)

    def __contains__(self, path: str) -> bool:
        path = os.path.abspath(path)
        return path in self._files or path.startswith(self._folders)
