"""Chooses the probes: the few cases on which each guess is tested."""

from dataclasses import dataclass, replace
from pathlib import Path

from tlab.grading.cases.case import Case
from tlab.grading.cases.expectations import CaseContents, ErrorKind, read_case
from tlab.grading.cases.finding import CaseSelection, find_cases
from tlab.grading.causes import Obstacle
from tlab.setup.candidates.ways import STEM
from tvm.base.errors import CommandError

SMALL_PROBES = 4
_LARGER_PROBES = 6
_WRONG_SOURCES = 4


@dataclass(frozen=True)
class Probes:
    """All the valid probes have copies of their sources under one name."""

    valid: list[Case]  # the smallest come first
    originals: dict[Path, Case]  # the case that each of them is a copy of, by the copy's source
    wrong: list[Case]  # these tell a whole compiler from its parser alone
    all_cases: list[Case]

    @property
    def suffix(self) -> str:
        """The suffix of the sources."""
        return self.valid[0].source.suffix


def choose_probes(selection: CaseSelection, scratch: Path) -> Probes:
    """The smallest valid cases whose outputs differ, some of every size, and some wrong ones."""
    cases = list(find_cases(selection))
    by_output: dict[bytes, Case] = {}
    wrong = []
    for case in sorted(_first_runs(cases), key=lambda case: case.source.stat().st_size):
        contents = _contents(case)
        if contents and contents.expectation.is_valid and contents.expectation.has_output:
            by_output.setdefault(contents.output, case)
        elif contents and contents.expectation.error is ErrorKind.REJECTED:
            wrong.append(case)
    if not by_output:
        help = "" if selection.source_patterns else "name the sources' pattern with --sources"
        raise CommandError("setup needs a valid case with an expected output, and found none", help)

    valid = list(by_output.values())
    chosen = valid[:SMALL_PROBES] + _spread(valid[SMALL_PROBES:], _LARGER_PROBES)
    sources = [(case, case.source.read_bytes()) for case in chosen]
    if len(chosen) == 1:  # fixed code could pass one case, but it would come of an empty source too
        sources.append((chosen[0], b"\n"))
    copies = [_copy(case, text, scratch / str(n)) for n, (case, text) in enumerate(sources)]
    originals = {copy.source: case for copy, (case, _) in zip(copies, sources, strict=True)}
    return Probes(copies, originals, _spread(wrong, _WRONG_SOURCES), cases)


def _first_runs(cases: list[Case]) -> list[Case]:
    by_source: dict[Path, Case] = {}
    for case in cases:
        by_source.setdefault(case.source, case)
    return list(by_source.values())


def _contents(case: Case) -> CaseContents | None:
    try:
        return read_case(case)
    except Obstacle:  # grading will say what is wrong with it
        return None


def _spread(cases: list[Case], count: int) -> list[Case]:
    """At most so many of the cases, evenly spaced from the first to the last."""
    if len(cases) <= count:
        return cases
    return [cases[(len(cases) - 1) * number // (count - 1)] for number in range(count)]


def _copy(case: Case, text: bytes, folder: Path) -> Case:
    # The name of the case's folder may select a profile.
    source = folder / case.source.absolute().parent.name / (STEM + case.source.suffix)
    source.parent.mkdir(parents=True)
    source.write_bytes(text)
    return replace(case, source=source)
