"""Works out the keys under which results are kept."""

import hashlib
import os
import re
import shutil
import sys
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

import tassembler
import tlab
import tvm
from tlab.grading.cases.case import Case
from tlab.grading.execution.access import programs_of
from tlab.grading.execution.copies import is_library
from tlab.grading.execution.recipe import Recipe
from tlab.grading.execution.sandbox import Sandbox
from tlab.grading.folders import entries_in, walk
from tlab.grading.handins.fingerprints import file_digest
from tlab.grading.handins.handin import HandIn

# These change what Python and Java find, and a command outside the sandbox sees them.
_SEARCH_PATH_VARIABLES = ("PATH", "PYTHONPATH", "CLASSPATH", "JAVA_HOME", "JAVA_TOOL_OPTIONS")
_PATH_OUTSIDE = re.compile(r"(?<![^=:;\s])(?:\.\.[/\\]|/|[A-Za-z]:[/\\])[^:;*]*")
_MAX_FILES_OF_A_LIBRARY = 5000


def key_of(*parts: object) -> str:
    """A hash of some values, which must print the same in every process."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


@cache
def toolchain_key() -> str:
    """Changes with any of our own source files. The version number alone may stay the same."""
    digests = []
    for package in (tassembler, tlab, tvm):
        folder = Path(package.__file__ or "").parent
        entries = walk(folder, lambda name: name in ("__pycache__", "suites", "debugger"))
        digests += sorted(
            file_digest(entry.path) for entry in entries if entry.name.endswith(".py")
        )
    return key_of(sys.platform, digests)


def case_key(case: Case) -> str:
    """Changes with a case's files. X.needs is left out, since it changes no run."""
    files = {**case.companions, "source": case.source}
    digests = sorted(
        (role, file_digest(str(path))) for role, path in files.items() if role != ".needs"
    )
    folder = case.source.absolute().parent.name  # it may select a profile
    return key_of(case.source.name, folder, case.edition, sorted(case.misnamed), digests)


def submission_key(
    hand_in: HandIn, fingerprint: str, recipe: Recipe, allowed: Sandbox | None
) -> str:
    """Changes with a hand-in, its recipe, or the programs and libraries that the recipe uses."""
    outside = [*_paths_outside(hand_in, recipe), *map(str, allowed.readable if allowed else ())]
    if recipe.command and allowed is None:  # in the sandbox, it can read only what is allowed
        outside += _libraries_in(Path(os.path.abspath(hand_in.place)).parent.parent)
    variables = [*_SEARCH_PATH_VARIABLES, *(allowed.variables if allowed else ())]
    environment = [os.environ.get(name) for name in variables] if recipe.command else []
    stamps = [(path, _stamp(path)) for path in outside]
    return key_of(toolchain_key(), fingerprint, recipe, allowed is None, stamps, environment)


def _paths_outside(hand_in: HandIn, recipe: Recipe) -> Iterator[str]:
    """The programs that a recipe starts, and the files that it names outside the submission."""
    yield from filter(None, map(_which, programs_of(recipe, hand_in)))
    place = os.path.abspath(hand_in.place)
    for word in (*recipe.build, *recipe.command, *recipe.execute):
        for named in _PATH_OUTSIDE.findall(word):
            path = os.path.normpath(os.path.join(place, recipe.folder, named))
            if not Path(path).is_relative_to(place) and not Path(place).is_relative_to(path):
                yield path


def _libraries_in(folder: Path) -> list[str]:
    """The libraries beside the class, which a student's script may name as `../../lib`."""
    return sorted(entry.path for entry in entries_in(folder) if is_library(entry))


_which = cache(shutil.which)


@lru_cache(maxsize=256)
def _stamp(path: str) -> str:
    """The sizes and times of a file, or of the files under a folder. Reading them would be slow."""
    paths = [path]
    for entry in walk(path, lambda name: name in (".git", "__pycache__")):
        if len(paths) > _MAX_FILES_OF_A_LIBRARY:
            break
        paths.append(entry.path)
    stamps = []
    for file in sorted(filter(os.path.isfile, paths)):
        status = os.stat(file)
        stamps.append((file, status.st_size, status.st_mtime_ns))
    return key_of(stamps)
