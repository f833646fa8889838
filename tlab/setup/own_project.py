"""`tlab setup` without a class: it finds the commands of the project in the current folder.

The search is the same as for one student of a class. It starts programs that nobody asked it to
start, such as an old script or a Makefile, and this folder is the user's only copy of their work.
So every trial runs in a private copy, and in the sandbox too wherever the system has one.

The file that it writes asks for no sandbox. Grading starts only the command that the user has seen,
and the file must also work on a partner's computer.
"""

from pathlib import Path
from typing import Any

from tlab.grading.course import complete_sandbox
from tlab.grading.execution.sandbox import Sandbox
from tlab.grading.folders import scratch_folder
from tlab.grading.handins.download import is_too_large_to_copy
from tlab.grading.plan import Plan
from tlab.grading.students import Student, enrol
from tlab.grading.workers.signals import stop_requests
from tlab.setup import recording, wording
from tlab.setup.candidates.proposing import Tools
from tlab.setup.findings import Setback
from tlab.setup.investigating import Investigator, Job
from tlab.setup.setup import findings_of, task_for
from tvm.base.encoding import printable
from tvm.base.errors import CommandError, Status
from tvm.base.files import is_same_file
from tvm.cli.terminal import print_error, print_output, print_warning


def set_up_project(plan: Plan, tools: Tools, file: Path, header: dict[str, Any]) -> int:
    """Find the project's commands, write its file, and return the exit status.

    `header` has the other options for that file. If nothing is found, nothing is written.
    """
    _check_places(plan, file)
    with (
        stop_requests() as stop,
        enrol(plan.students, plan.own_paths, print_warning) as enrolment,
        scratch_folder() as scratch,
    ):
        (student,) = enrolment.students
        task = task_for(plan, tools, scratch)
        sandbox = _sandbox_for(plan, student, tools, is_required="sandbox" in header)
        job = Job(student, is_settled=bool(student.settings.recipe.command))
        results = list(findings_of([job], Investigator(task, sandbox), 1, stop))
    if stop.has_come:
        return Status.INTERRUPTED

    ((_, finding),) = results
    if isinstance(finding, Setback):
        lines = wording.project_setback(finding, was_sandboxed=sandbox is not None)
    else:
        recording.record_project(file, header, finding)
        lines = wording.project_summary(finding, str(file))
    print_output("".join(printable(line) + "\n" for line in lines))
    return Status.WRONG_PROGRAM if isinstance(finding, Setback) else Status.DONE


def _check_places(plan: Plan, file: Path) -> None:
    if plan.students.download:
        help = "to set that class up again, give --submissions; for a project, choose another -o"
        raise CommandError(f"{file} is the file of a class", help)
    if not is_same_file(file.absolute().parent, Path()):
        help = "its commands run in the folder that it is in, so give -o a name without a folder"
        raise CommandError(f"{file} must be in the project's folder, which is this one", help)
    if is_too_large_to_copy(Path()):
        help = "run setup in the project's own folder, or move its large files out of it"
        raise CommandError(f"{Path.cwd()} is too large to copy, and setup tries only a copy", help)


def _sandbox_for(
    plan: Plan, student: Student, tools: Tools, *, is_required: bool
) -> Sandbox | None:
    """The sandbox for the trials. Unless the user asked for it, they can do without."""
    if is_required:
        return complete_sandbox(plan, [student], [tools.python], print_warning)
    try:
        return complete_sandbox(plan, [student], [tools.python], lambda _gap_in_sandbox: None)
    except CommandError:
        print_error("note: there is no sandbox here, so your programs are tried with your rights\n")
        return None
