"""Sorts the files of one folder into sources and their companions.

The companions of `sum.pas` are `sum.in`, `sum.out`, `sum.exit`, `sum.err` and `sum.needs`. Further
runs of the same source have a number: `sum.2.in` and `sum.2.out`. A file such as `sum.OUT` or
`sum.expected` is misnamed. Passing over it would let a wrong program through, so it is noticed.
"""

import os
import re
from collections import defaultdict
from pathlib import Path

from tassembler.languages import detection
from tlab.grading.cases.case import COMPANION_SUFFIXES, EXPECTED_SUFFIXES
from tlab.grading.folders import listing

BYTECODE_SUFFIXES = (".tbc", ".bc")
_ASSEMBLY_SUFFIXES = (*detection.SUFFIXES, ".asm", ".txt")
_COMPANION = re.compile(r"(?s)(?P<stem>.*?)(?:\.(?P<run>\d+))?\.(?:in|out|exit|err|needs)")
# The name of each group is the suffix that the file should have.
_NEAR_NAME = re.compile(
    r"""(?isx) (?P<stem>.*?) (?P<run>\.\d+)? [._-]
    (?: (?P<out>out|output|stdout|exp|expect|expected|expected[._-]out(?:put)?|ans)
      | (?P<in>in|input|stdin)
      | (?P<err>err|stderr)
      | (?P<exit>exit)
      | (?P<needs>needs)
    ) (?:\.txt)?"""
)


def stem_of(name: str) -> str:
    """A file's name without its suffix."""
    return os.path.splitext(name)[0]


class FolderFiles:
    """The files of one folder of sources.

    `expected_folder` holds the expected files. It is the same folder, unless `--expected` is given.
    """

    def __init__(self, folder: Path, names: list[str], expected_folder: Path) -> None:
        expected_names = names
        if expected_folder != folder:
            expected_names = listing(expected_folder)[1] if expected_folder.is_dir() else []

        # An input may stay beside its source when the expected files are kept apart.
        self._companions = {name: folder for name in names if name.endswith(".in")}
        for name in filter(_COMPANION.fullmatch, expected_names):
            self._companions[name] = expected_folder

        others = [name for name in names if not _COMPANION.fullmatch(name)]
        self._misnamed = _find_misnamed([*names, *expected_names], others, self._companions)
        self.possible_sources = [name for name in others if name not in self._misnamed]
        self._runs = self._find_runs()
        self._assembly_stems = {
            stem_of(name) for name in self.possible_sources if name.endswith(_ASSEMBLY_SUFFIXES)
        }

    def _find_runs(self) -> dict[str, set[str]]:
        """The numbers of each stem's runs. `a.1.out` is no run of `a` if there is an `a.1.pas`."""
        source_stems = {
            stem_of(name) for name in self.possible_sources if not name.endswith(BYTECODE_SUFFIXES)
        }
        runs: dict[str, set[str]] = defaultdict(set)
        for name in [*self._companions, *self._misnamed.values()]:
            parts = _COMPANION.fullmatch(name)
            if parts and parts["run"] and stem_of(name) not in source_stems:
                runs[parts["stem"]].add(parts["run"])
        return runs

    def runs_of(self, stem: str) -> list[str]:
        """The numbers of a source's numbered runs, in order."""
        return sorted(self._runs.get(stem, ()), key=int)

    def companions_of(self, run_stem: str, source_stem: str) -> dict[str, Path]:
        """The companions of one run, by suffix. All the runs of a source may share one X.needs."""
        names = {suffix: run_stem + suffix for suffix in COMPANION_SUFFIXES}
        if names[".needs"] not in self._companions:
            names[".needs"] = source_stem + ".needs"
        return {
            suffix: self._companions[name] / name
            for suffix, name in names.items()
            if name in self._companions
        }

    def misnamed_of(self, run_stem: str) -> dict[str, str]:
        """The misnamed companions of one run, each with the name that it needs."""
        return {name: right for name, right in self._misnamed.items() if stem_of(right) == run_stem}

    def is_assembled_from_another(self, name: str) -> bool:
        """Whether a file is bytecode that has its own assembly beside it."""
        return name.endswith(BYTECODE_SUFFIXES) and stem_of(name) in self._assembly_stems

    def expected_files_without(self, source_stems: set[str]) -> list[str]:
        """The expected files that belong to none of these sources."""
        run_stems = {f"{stem}.{run}" for stem in source_stems for run in self.runs_of(stem)}
        return sorted(
            name
            for name in self._companions
            if name.endswith(EXPECTED_SUFFIXES)
            and stem_of(name) not in source_stems
            and stem_of(name) not in run_stems
            and name not in self._misnamed
        )


def _find_misnamed(
    names: list[str], sources: list[str], companions: dict[str, Path]
) -> dict[str, str]:
    """The files that are nearly named as a missing companion, each with that companion's name."""
    stems = {stem_of(name) for name in sources if not _NEAR_NAME.fullmatch(name)}
    # A source is found by its stem in any case, or by its whole name, as in `sum.pas.out`.
    stem_by_spelling = {name.lower(): stem_of(name) for name in sources}
    stem_by_spelling |= {stem.lower(): stem for stem in stems}

    misnamed = {}
    for name in names:
        parts = _NEAR_NAME.fullmatch(name)
        if not parts or (name in companions and parts["stem"] in stems):
            continue
        stem = stem_by_spelling.get(parts["stem"].lower())
        if stem not in stems:
            continue
        right_name = f"{stem}{parts['run'] or ''}.{parts.lastgroup}"
        if right_name in companions or right_name == name:
            continue
        if stem_of(name) == stem or not _belongs_to_another_case(name, stems, companions):
            misnamed[name] = right_name
    return misnamed


def _belongs_to_another_case(name: str, stems: set[str], companions: dict[str, Path]) -> bool:
    """For example, `sum_in.out` may go with `sum_in.pas`, and `sum_input.txt` may be a source."""
    if stem_of(name) in stems:
        return True
    return name not in companions and f"{stem_of(name)}.out" in companions
