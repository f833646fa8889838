"""Reads the X.needs files, which name the cases that must pass for X to count."""

import os
from collections import defaultdict
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from unicodedata import normalize

from tassembler.source.spelling import nearest
from tlab.grading.cases.case import Case
from tlab.grading.cases.finding import CaseSelection, find_cases
from tvm.base.errors import CommandError

# The names of the cases that each case needs. A case comes after all those that it needs.
Needs = dict[str, list[str]]


@dataclass(frozen=True)
class Dependencies:
    """What the X.needs files say, and what must be run because of them."""

    needs: Needs
    selection: CaseSelection  # it also has the needed sources that lie outside the graded paths
    unreported: frozenset[str] = frozenset()  # the cases of those sources


def read_dependencies(selection: CaseSelection) -> Dependencies:
    """Read every X.needs. A needed source may need another, so this goes on until none is new."""
    cases = list(find_cases(selection))
    asked = {case.name for case in cases}
    while outside := _needed_sources_outside(cases) - set(selection.needed):
        selection = replace(selection, needed=(*selection.needed, *sorted(outside)))
        cases = list(find_cases(selection))
    unreported = frozenset(case.name for case in cases) - asked
    return Dependencies(_in_order(_needs_of(cases)), selection, unreported)


def _needed_sources_outside(cases: list[Case]) -> set[Path]:
    present = {_path_beside(case, case.source.name) for case in cases}
    needed = {_path_beside(case, name) for case in cases for name in _names_needed(case)}
    return {Path(path) for path in needed - present if os.path.isfile(path)}


def _needs_of(cases: list[Case]) -> Needs:
    # A line may name one run, or a source, with or without its suffix. That means all its runs.
    cases_by_path: dict[str, list[str]] = defaultdict(list)
    for case in cases:
        for name in {case.source.name, case.source.stem, case.name.rpartition("/")[2]}:
            cases_by_path[_path_beside(case, name)].append(case.name)

    needs: Needs = defaultdict(list)
    for case in cases:
        for name in _names_needed(case):
            path = _path_beside(case, name)
            if path not in cases_by_path:
                hint = nearest(os.path.basename(path), list(map(os.path.basename, cases_by_path)))
                raise CommandError(f"{case.companions['.needs']}: there is no case {name}", hint)
            needs[case.name] += cases_by_path[path]
    return needs


def _in_order(needs: Needs) -> Needs:
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        circle = " needs ".join(reversed(error.args[1]))
        raise CommandError(f"the cases need each other in a circle: {circle}") from None
    return {name: needs[name] for name in order if name in needs}


def _names_needed(case: Case) -> list[str]:
    return case.lines(".needs")


def _path_beside(case: Case, name: str) -> str:
    """The one spelling of a path that starts at a case's folder."""
    return normalize("NFC", os.path.abspath(case.source.parent / name.replace("\\", "/")))
