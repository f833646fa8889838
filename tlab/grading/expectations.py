"""What a case expects: reading its files, and recording them."""

import re
from dataclasses import dataclass
from pathlib import Path

from tlab.grading.grades import REJECTED, RUN_TIME_ERROR, Attempt
from tvm.base.encoding import decode, shorten
from tvm.base.errors import CommandError
from tvm.base.files import read_file, write_file
from tvm.base.limits import MIB

SUFFIXES = (".out", ".exit", ".err")
_LARGEST_FILE = 1024 * MIB
_TRACE_HEADING = "\nTrace while running the code\n"
_COURSE_MARKS = re.compile(
    r"(?m)^(\*\*\* VM output \*\*\*|.* has \d+ semantic errors|runtime error: .*)$"
)


@dataclass
class Case:
    name: str
    files: dict[str, Path]  # those that exist, by suffix
    stem: Path  # where expected files go, less the suffix

    @property
    def has_expectation(self) -> bool:
        return any(suffix in self.files for suffix in SUFFIXES)

    def read(self, suffix: str) -> bytes:
        path = self.files.get(suffix)
        return read_file(str(path.absolute()), _LARGEST_FILE) if path else b""


class Expectation:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.output = case.read(".out")
        self.text = decode(self.output)
        self.error_lines = list(filter(None, decode(case.read(".err")).split("\n")))
        ending = decode(case.read(".exit")).strip().lower() or "0"
        self.word = ending if ending in (REJECTED, RUN_TIME_ERROR) else ""
        if not (self.word or re.fullmatch("[0-9]{1,3}", ending)):
            wanted = f"an exit status, {REJECTED} or {RUN_TIME_ERROR}"
            raise CommandError(f"{case.files['.exit']} must hold {wanted}, not {shorten(ending)}")
        self.status = None if self.word else int(ending)
        # A case has no way to pass flags, so its expected output tells how it was run.
        self.is_trace = _TRACE_HEADING in self.text
        self.is_course = bool(_COURSE_MARKS.search(self.text))

    def is_ended_by(self, attempt: Attempt) -> bool:
        return self.word in attempt.endings if self.word else attempt.status == self.status

    def record(self, attempt: Attempt) -> None:
        stem = self.case.stem
        stem.parent.mkdir(parents=True, exist_ok=True)
        write_file(f"{stem}.out", attempt.output.encode())
        if not self.is_ended_by(attempt):
            if attempt.status:
                write_file(f"{stem}.exit", f"{attempt.status}\n".encode())
            else:
                self.case.files[".exit"].unlink()
