"""A case: one run of one source, and the names of the files that go with it."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from tvm.base.encoding import decode
from tvm.base.files import read_file
from tvm.base.limits import MIB

EXPECTED_SUFFIXES = (".out", ".exit", ".err")
COMPANION_SUFFIXES = (".in", *EXPECTED_SUFFIXES, ".needs")
_LARGEST_FILE = 1024 * MIB


@dataclass(frozen=True)
class Case:
    """The files X.in, X.out and so on are called the companions of the source X."""

    name: str  # as the reports show it, such as "loops/sum.pas [2]"
    source: Path
    companions: dict[str, Path]  # those that exist, by suffix
    stem: Path  # the path of its expected files, without a suffix
    misnamed: dict[str, str]  # files that are nearly companions, each with the name that it needs
    edition: str | None = None  # of the S machine, if a folder is named after one
    run: str = ""  # the number of a numbered run: "2" for the files X.2.in and X.2.out

    @property
    def has_expectation(self) -> bool:
        """Whether any file says what the source should do."""
        return any(suffix in self.companions for suffix in EXPECTED_SUFFIXES)

    def read(self, suffix: str) -> bytes:
        """The contents of the companion with this suffix, or nothing if there is none."""
        if suffix not in self.companions:
            return b""
        return read_file(str(self.companions[suffix].absolute()), _LARGEST_FILE)

    def lines(self, suffix: str) -> list[str]:
        """The lines of a companion that are not blank, without any spaces at their ends."""
        return [line.strip() for line in decode(self.read(suffix)).split("\n") if line.strip()]


def matches(pattern: str, case_name: str) -> bool:
    """Whether a teacher's pattern, such as `arrays/*`, names a case.

    A pattern for a source also names its numbered runs, such as `sum.pas [2]`.
    """
    if pattern == case_name or fnmatchcase(case_name, pattern):
        return True
    return case_name.endswith("]") and fnmatchcase(case_name.rpartition(" [")[0], pattern)
