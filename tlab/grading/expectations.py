"""What a case expects: reading its files, and recording them."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from tvm.base.encoding import decode, shorten
from tvm.base.errors import CommandError
from tvm.base.files import read_file, write_file
from tvm.base.limits import MIB

SUFFIXES = (".out", ".exit", ".err")
REJECTED, RUN_TIME_ERROR = "rejected", "run-time error"  # what an X.exit may say
_LARGEST_FILE = 1024 * MIB
_TRACE_HEADING = "\nTrace while running the code\n"
_COURSE_MARKS = re.compile(
    r"(?m)^(\*\*\* VM output \*\*\*|.* has \d+ semantic errors|runtime error: .*)$"
)
_ERROR_WORD = re.compile(r"\w*(?:erro|erreu|exce[pç]|fault|fail|falh|inv[aá]lid|flow|divis|zero)")
_VALUES = "true false verdadeiro falso infinity nan nil"


@dataclass
class Case:
    name: str
    source: Path
    files: dict[str, Path]  # those that exist, by suffix
    stem: Path  # where expected files go, less the suffix
    misnamed: dict[str, str] = field(default_factory=dict)  # each with the name that it needs

    @property
    def has_expectation(self) -> bool:
        return any(suffix in self.files for suffix in SUFFIXES)

    def read(self, suffix: str) -> bytes:
        path = self.files.get(suffix)
        return read_file(str(path.absolute()), _LARGEST_FILE) if path else b""

    def lines(self, suffix: str) -> list[str]:
        return [line for line in decode(self.read(suffix)).split("\n") if line.strip()]


@dataclass
class Expectation:
    case: Case
    output: bytes = b""
    error: str = ""  # REJECTED or RUN_TIME_ERROR, in place of a status
    status: int | None = 0
    error_lines: list[str] = field(default_factory=list)
    is_checked: bool = True
    has_output: bool = False
    output_holds_message: bool = False
    possible_message: str = ""  # the output's last line, if that may be either

    @property
    def is_valid(self) -> bool:
        return self.status == 0

    # A case has no way to pass flags, so its expected output tells how it was run.

    @property
    def is_trace(self) -> bool:
        return _TRACE_HEADING in decode(self.output)

    @property
    def is_course(self) -> bool:
        return bool(_COURSE_MARKS.search(decode(self.output)))


def read_expectation(case: Case, source: bytes) -> Expectation:
    for name, right in case.misnamed.items():
        raise CommandError(f"{name} is not read under that name: call it {right}")
    ending = decode(case.read(".exit")).strip().lower() or "0"
    error = ending if ending in (REJECTED, RUN_TIME_ERROR) else ""
    if not (error or re.fullmatch("[0-9]{1,3}", ending)):
        wanted = f"an exit status, {REJECTED} or {RUN_TIME_ERROR}"
        raise CommandError(f"{case.files['.exit']} must hold {wanted}, not {shorten(ending)}")
    status = None if error else int(ending)
    expected = Expectation(case, case.read(".out"), error, status, case.lines(".err"))
    expected.is_checked = case.has_expectation
    text = decode(expected.output).strip()
    expected.has_output = bool(text)
    if error and text:
        last_line = text.rpartition("\n")[2]
        # A program's own words mostly come from its source or its input. A message brings others.
        known = f"{decode(source)} {decode(case.read('.in'))} {_VALUES}".lower()
        words = [w for w in re.findall(r"[^\W\d_]{3,}", last_line.lower()) if w not in known]
        expected.possible_message = last_line if len(words) > 1 else ""
        expected.output_holds_message = (
            error == REJECTED
            or any(line in last_line for line in expected.error_lines)
            or any(map(_ERROR_WORD.match, words))
        )
    return expected


def record(case: Case, output: str, status: int | None) -> None:
    """Without a status, X.exit stays as it is."""
    case.stem.parent.mkdir(parents=True, exist_ok=True)
    write_file(f"{case.stem}.out", output.encode())
    if status:
        write_file(f"{case.stem}.exit", f"{status}\n".encode())
    elif status == 0 and ".exit" in case.files:
        case.files[".exit"].unlink()
