"""Checks a plan against the real files before anything is run, and settles what it leaves open."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from tassembler.source.spelling import nearest
from tlab.grading.cases.case import Case, matches
from tlab.grading.cases.finding import Warn, find_cases
from tlab.grading.cases.needs import Dependencies, read_dependencies
from tlab.grading.execution import access
from tlab.grading.execution.sandbox import Sandbox
from tlab.grading.marking.decisions import Mark, cases_named
from tlab.grading.marking.marker import MarkingScheme
from tlab.grading.plan import Plan
from tlab.grading.reports.wording import roster_warnings
from tlab.grading.students import Enrolment, Student, chosen_students, enrol
from tvm.base.errors import CommandError


@dataclass(frozen=True)
class Course:
    """The students and the cases of one run."""

    enrolment: Enrolment
    students: list[Student]  # those who are in the reports
    chosen: list[Student]  # those that --student names
    dependencies: Dependencies
    case_count: int  # for each student
    sandbox: Sandbox | None


@contextmanager
def open_course(plan: Plan, warn: Warn) -> Iterator[Course]:
    """Find the students and the cases, or raise an error that says what is wrong."""
    with enrol(plan.students, plan.own_paths, warn) as enrolment:
        everybody = enrolment.students
        chosen = chosen_students(everybody, plan.students.chosen)
        # Kept results make it cheap to report on the whole class after one student's appeal.
        is_for_one = "gradescope" in plan.reports.paths
        has_whole_class = not chosen or (plan.running.results and not is_for_one)
        students = everybody if has_whole_class else chosen
        _check_students(students, plan)
        count, has_needs = _survey_cases(plan, warn)
        _check_marks(students, plan, warn)
        dependencies = read_dependencies(plan.cases) if has_needs else Dependencies({}, plan.cases)
        sandbox = complete_sandbox(plan, everybody, [], warn)
        for warning in roster_warnings(enrolment.matching) if enrolment.matching else ():
            warn(warning)
        count += len(dependencies.unreported)
        yield Course(enrolment, students, chosen, dependencies, count, sandbox)


def complete_sandbox(
    plan: Plan, students: list[Student], more_programs: list[str], warn: Warn
) -> Sandbox | None:
    """The sandbox for these students' commands, if the plan has one."""
    if plan.running.sandbox is None:
        return None
    if any(student.hand_in.is_too_large_to_copy for student in students):
        raise CommandError("the sandbox needs a copy", "grade from the submission's own folder")
    programs = set(more_programs)
    for student in students:
        programs.update(access.programs_of(student.settings.recipe, student.hand_in))
    sandbox = access.complete_sandbox(plan.running.sandbox, programs, find_cases(plan.cases), warn)
    if plan.students.download:
        hand_ins = [student.hand_in for student in students]
        access.check_class_is_hidden(sandbox, plan.students.download, hand_ins)
    return sandbox


def _check_students(students: list[Student], plan: Plan) -> None:
    for student in students:
        if student.name is not None and not (student.settings.recipe.command or student.obstacle):
            who = f" for {student.name}" if plan.students.tables else ""
            raise CommandError(f"--submissions needs --compile, --run or --against{who}")
    if "gradescope" in plan.reports.paths and len(students) > 1:
        raise CommandError(f"--gradescope is for one submission, and there are {len(students)}")


def _survey_cases(plan: Plan, warn: Warn) -> tuple[int, bool]:
    """Count the cases, and tell whether any needs another. Only this walk gives warnings."""
    count, has_needs = 0, False
    unused_patterns = [*plan.scheme.points, *plan.reports.hidden]
    for case in find_cases(plan.cases, warn):
        count += 1
        if _has_empty_exit_file(case):
            warn(f"{case.companions['.exit']} is empty, so {case.name} must end with status 0")
        has_needs |= ".needs" in case.companions
        unused_patterns = [x for x in unused_patterns if not matches(x, case.name)]
        if case.name in plan.scheme.items:
            raise CommandError(f"{case.name} is the name of a case, so it cannot be under [items]")
    if not count:
        help = "" if plan.cases.source_patterns else "name the sources' pattern with --sources"
        raise CommandError(f"found no case in {', '.join(map(str, plan.cases.paths))}", help)
    for pattern in unused_patterns:
        _complain_of_pattern(pattern, plan, warn)
    return count, has_needs


def _has_empty_exit_file(case: Case) -> bool:
    """Whether the teacher has made an X.exit, and has probably forgotten to fill it in."""
    try:
        return ".exit" in case.companions and not case.lines(".exit")
    except CommandError:  # the case itself will say that the file cannot be read
        return False


def _complain_of_pattern(pattern: str, plan: Plan, warn: Warn) -> None:
    where = "under [points]" if pattern in plan.scheme.points else "of --hide"
    message = f"the pattern {pattern} {where} matches no case"
    if pattern in plan.reports.hidden and plan.reports.reach_students:
        # A secret case might otherwise go out to the students.
        help = "names start below the folder that is graded; --hide '' hides nothing"
        raise CommandError(message, help)
    warn(message)


def _check_marks(students: list[Student], plan: Plan, warn: Warn) -> None:
    marked = [student for student in students if student.settings.decisions.marks]
    case_names = [case.name for case in find_cases(plan.cases)] if marked else []
    has_only_single_sources = not any(path.is_dir() for path in plan.cases.paths)
    for student in marked:
        where = f"[students.{student.table_name}.marks]"
        for key, mark in student.settings.decisions.marks.items():
            names = [key] if key in plan.scheme.items else cases_named(key, case_names)
            if names:
                _check_points(mark, names, plan.scheme, where)
            elif has_only_single_sources or mark.evidence_id:
                warn(f"{where}: {key} is not among the cases named")
            else:
                hint = nearest(key, [*case_names, *plan.scheme.items])
                raise CommandError(f"{where}: there is no case {key}", hint)


def _check_points(mark: Mark, names: list[str], scheme: MarkingScheme, where: str) -> None:
    for name in names:
        most = scheme.items[name] if name in scheme.items else scheme.max_points(name)
        if mark.points is not None and mark.points > most:
            raise CommandError(f"{where}: {name} is worth at most {most}")
