"""`--keep`: a folder for each failure, with all that is needed to look into it."""

import glob
import os

from tlab.grading.expectations import Case
from tlab.grading.grades import Grade
from tlab.grading.plan import Plan
from tlab.grading.students.commands import join_command
from tvm.base.errors import CommandError
from tvm.base.files import reason, write_file


def keep(grade: Grade, case: Case, files: dict[str, bytes], plan: Plan) -> CommandError | None:
    """An error is given back, since it must not cost the marks."""
    folder = os.path.join(plan.keep, grade.student or "", grade.case)
    command = ["tlab", "grade", os.path.abspath(case.source), *plan.options_to_repeat]
    if plan.expected:
        command.append(f"--expected={case.stem.parent}")
    if grade.student is not None:
        command.append(f"--student={glob.escape(grade.student)}")
    script = f"{join_command(['cd', os.getcwd()])}\n{join_command(command)}\n"
    try:
        os.makedirs(folder, exist_ok=True)
        for name, data in (files | {"command": os.fsencode(script)}).items():
            write_file(os.path.join(folder, name), data)
    except OSError as error:
        return CommandError(f"cannot write {folder}: {reason(error)}")
    except CommandError as error:
        return error
    return None
