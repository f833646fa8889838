"""What `tlab setup` does once its options are understood. Start reading here."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tassembler.languages import detection
from tlab.grading.causes import ABSENCES
from tlab.grading.course import complete_sandbox
from tlab.grading.folders import scratch_folder
from tlab.grading.plan import Plan
from tlab.grading.reports.screen import Screen, with_progress
from tlab.grading.scheduling import patience_with
from tlab.grading.students import Student, enrol
from tlab.grading.workers import pool
from tlab.grading.workers.capacity import processors
from tlab.grading.workers.signals import StopRequest, stop_requests
from tlab.setup import recording, wording
from tlab.setup.candidates.proposing import Tools
from tlab.setup.findings import Finding, Found, Kept, Problem, Setback
from tlab.setup.investigating import Investigator, Job, recover
from tlab.setup.probes import choose_probes
from tlab.setup.search import Task
from tvm.base.encoding import printable
from tvm.base.errors import Status
from tvm.cli.terminal import complain, print_warning


def set_up(plan: Plan, tools: Tools, class_file: Path, header: dict[str, Any]) -> int:
    """Find the students' commands, write the class's file, and return the exit status."""
    screen = Screen(has_standard_output=True)
    with (
        stop_requests() as stop,
        enrol(plan.students, plan.own_paths, print_warning) as enrolment,
        scratch_folder() as scratch,
    ):
        everybody = enrolment.students
        task = task_for(plan, tools, scratch)
        sandbox = complete_sandbox(plan, everybody, [tools.python], print_warning)
        investigator = Investigator(task, sandbox)
        jobs = [Job(x, _is_settled(x)) for x in everybody if _is_setups_business(x)]
        findings = _investigate(jobs, investigator, plan.running.workers, screen, stop)
        table_names = {x.name or "": x.table_name for x in everybody if x.table_name}
        recording.record(class_file, header, findings, table_names)
    for line in wording.summary(findings, len(everybody), str(class_file)):
        screen.say(printable(line) + "\n")
    if screen.failure:
        return complain(screen.failure)
    return Status.INTERRUPTED if stop.has_come else Status.DONE


def task_for(plan: Plan, tools: Tools, scratch: Path) -> Task:
    """What to search for. The probes' files are put under `scratch`."""
    probes = choose_probes(plan.cases, scratch)
    is_assembly = not plan.cases.source_patterns or detection.by_suffix(f"x{probes.suffix}")
    return Task(probes, tools, wants_pair=bool(is_assembly))


def _is_setups_business(student: Student) -> bool:
    """Setup leaves alone those whom the teacher has skipped, and those who handed nothing in."""
    skip, problem = student.settings.skip, student.hand_in.problem
    is_absent = problem is not None and problem.reason in ABSENCES
    return not is_absent and (not skip or skip.startswith(recording.OUR_SKIP))


def _is_settled(student: Student) -> bool:
    settings = student.settings
    return bool(student.table_name and settings.recipe.command and not settings.skip)


def findings_of(
    jobs: list[Job], investigator: Investigator, workers: int | None, stop: StopRequest
) -> Iterator[tuple[Job, Finding]]:
    """Have the workers do the jobs. After an interruption, some findings are missing."""
    work: pool.Work[Job, Finding] = pool.Work(investigator, recover)
    tasks = (pool.Task[Job, Finding](job, patience_with(job.student)) for job in jobs)
    results = pool.Pool(work, workers or processors(), stop).results(tasks)
    return with_progress(results, len(jobs), "trying")


def _investigate(
    jobs: list[Job],
    investigator: Investigator,
    workers: int | None,
    screen: Screen,
    stop: StopRequest,
) -> dict[str, Finding]:
    """A finding for every job. After an interruption, those that are missing say so."""
    findings: dict[str, Finding] = {
        job.student.name or "": Kept() if job.is_settled else Setback(Problem.INTERRUPTED)
        for job in jobs
    }
    for job, finding in findings_of(jobs, investigator, workers, stop):
        findings[job.student.name or ""] = finding
        if not isinstance(finding, Kept):
            outcome = wording.describe_found(finding) if isinstance(finding, Found) else "skipped"
            screen.say(printable(f"{job.student.name}: {outcome}") + "\n")
    return findings
