"""Reads the X.needs files, which name the cases that must pass for X to count."""

import os
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from unicodedata import normalize

from tassembler.source.spelling import nearest
from tlab.grading.cases import all_cases
from tlab.grading.expectations import Case
from tlab.grading.plan import Plan
from tvm.base.errors import CommandError

Needs = dict[str, list[str]]  # by case; each comes after all that it needs


def read_needs(plan: Plan) -> tuple[Needs, set[str]]:
    """Also gives the cases outside the paths that must be run, and adds them to the plan."""
    asked = {case.name for case in all_cases(plan)}
    while True:
        cases = list(all_cases(plan))
        sources = {_place(case, case.source.name) for case in cases}
        places = {_place(c, name.strip()) for c in cases for name in c.lines(".needs")} - sources
        outside = {Path(place) for place in places if os.path.isfile(place)} - set(plan.needed)
        if not outside:
            return _resolved(cases), {case.name for case in cases} - asked
        plan.needed += sorted(outside)


def _resolved(cases: list[Case]) -> Needs:
    needy = [case for case in cases if ".needs" in case.files]
    known: dict[str, list[str]] = {}  # a source stands for all its runs
    for case in cases:
        for name in {case.source.name, case.source.stem, case.name.rpartition("/")[2]}:
            known.setdefault(_place(case, name), []).append(case.name)
    needs: Needs = {case.name: [] for case in needy}
    for case in needy:
        for name in map(str.strip, case.lines(".needs")):
            if (place := _place(case, name)) not in known:
                hint = nearest(os.path.basename(place), list(map(os.path.basename, known)))
                raise CommandError(f"{case.files['.needs']}: there is no case {name}", hint)
            needs[case.name] += known[place]
    try:
        return {n: needs[n] for n in TopologicalSorter(needs).static_order() if n in needs}
    except CycleError as error:
        circle = " needs ".join(reversed(error.args[1]))
        raise CommandError(f"the cases need each other in a circle: {circle}") from None


def _place(case: Case, name: str) -> str:
    return normalize("NFC", os.path.abspath(case.source.parent / name.replace("\\", "/")))
