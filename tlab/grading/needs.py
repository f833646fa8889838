"""Reads the X.needs files, which name the cases that must pass for X to count."""

import os
from collections.abc import Callable, Iterable
from graphlib import CycleError, TopologicalSorter
from unicodedata import normalize

from tassembler.source.spelling import nearest
from tlab.grading.expectations import Case
from tvm.base.errors import CommandError

Needs = dict[str, list[str]]  # by case; each comes after all that it needs


def read_needs(needy: list[Case], all_cases: Callable[[], Iterable[Case]]) -> Needs:
    if not needy:
        return {}
    known: dict[str, list[str]] = {}  # a source stands for all its runs
    for case in all_cases():
        for name in {case.source.name, case.source.stem, case.name.rpartition("/")[2]}:
            known.setdefault(_place(case, name), []).append(case.name)
    needs: Needs = {case.name: [] for case in needy}
    for case in needy:
        for name in map(str.strip, case.lines(".needs")):
            if (place := _place(case, name)) not in known:
                hint = nearest(os.path.basename(place), list(map(os.path.basename, known)))
                help = "name it among the paths too" if os.path.exists(place) else hint
                raise CommandError(f"{case.files['.needs']}: no case here is called {name}", help)
            needs[case.name] += known[place]
    try:
        return {n: needs[n] for n in TopologicalSorter(needs).static_order() if n in needs}
    except CycleError as error:
        circle = " needs ".join(reversed(error.args[1]))
        raise CommandError(f"the cases need each other in a circle: {circle}") from None


def _place(case: Case, name: str) -> str:
    return normalize("NFC", os.path.abspath(case.source.parent / name.replace("\\", "/")))
