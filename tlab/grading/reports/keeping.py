"""--keep: saves a folder for each failure, with all that is needed to look into it."""

import glob
import os

from tlab.grading.cases.case import Case
from tlab.grading.execution.commands import for_shell
from tlab.grading.reports.entries import Entry
from tlab.grading.reports.settings import ReportSettings
from tvm.base.errors import CommandError
from tvm.base.files import reason, write_file


class FailureKeeper:
    """If a folder cannot be written, that is noted in `failure`. It must not cost the marks."""

    def __init__(self, settings: ReportSettings, *, has_expected_tree: bool) -> None:
        self.failure: CommandError | None = None
        self._settings = settings
        self._has_expected_tree = has_expected_tree

    def keep(self, entry: Entry, case: Case, files: dict[str, bytes]) -> None:
        """Save the files of a case, if it has failed and they were asked for."""
        if self.failure or not (self._settings.keep and entry.verdict.is_failure):
            return
        folder = os.path.join(self._settings.keep, entry.student or "", entry.case)
        try:
            os.makedirs(folder, exist_ok=True)
            ours = {"command": self._script(entry, case), "failure": f"{entry.details}\n".encode()}
            for name, data in (files | ours).items():
                write_file(os.path.join(folder, name), data)
        except OSError as error:
            self.failure = CommandError(f"cannot write {folder}: {reason(error)}")
        except CommandError as error:
            self.failure = error

    def _script(self, entry: Entry, case: Case) -> bytes:
        """The commands that grade this one case again."""
        command = ["tlab", "grade", os.path.abspath(case.source), *self._settings.options_to_repeat]
        if self._has_expected_tree:
            command.append(f"--expected={case.stem.parent}")
        if entry.student is not None:
            command.append(f"--student={glob.escape(entry.student)}")
        return os.fsencode(f"{for_shell(['cd', os.getcwd()])}\n{for_shell(command)}\n")
