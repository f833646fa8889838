"""Which reports are wanted, and where they go."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from tvm.base.files import STANDARD_STREAM

# Each of these options names a file, except for `feedback`, which names a folder.
REPORT_OPTIONS = ("json", "junit", "csv", "html", "xlsx", "gradescope", "feedback", "filled_roster")
_READ_BY_STUDENTS = ("gradescope", "feedback")


@dataclass(frozen=True)
class ReportSettings:
    """The options of `tlab grade` that change only what is written."""

    paths: dict[str, str] = field(default_factory=dict)  # by the report's option
    hidden: tuple[str, ...] = ()  # the patterns of --hide
    debugger: str = ""
    keep: str = ""
    options_to_repeat: tuple[str, ...] = ()  # with these, one kept case is graded again
    options_to_debug: tuple[str, ...] = ()  # with these, `tlab debug` repeats one case

    def without(self, files: list[str]) -> "ReportSettings":
        """The same settings, but these files are not written."""
        paths = {option: path for option, path in self.paths.items() if path not in files}
        return replace(self, paths=paths)

    @property
    def destinations(self) -> list[Path]:
        """Every file and folder that is written."""
        return [Path(path) for path in (*self.paths.values(), self.keep) if path]

    @property
    def reach_students(self) -> bool:
        """Whether students will read any of the reports."""
        return any(option in self.paths for option in _READ_BY_STUDENTS)

    @property
    def use_standard_output(self) -> bool:
        """Whether one of the reports goes to standard output."""
        return STANDARD_STREAM in self.paths.values()

    @property
    def files_for_the_class(self) -> list[str]:
        """The files that are meant to hold every student."""
        return [
            path
            for option, path in self.paths.items()
            if option not in _READ_BY_STUDENTS and path != STANDARD_STREAM
        ]
