"""Notices when the user saves a file that a run of the grader depends on. It is for --watch.

The watchfiles library reports every change in a folder. Most are no saves: our own reports, an
editor's backup, the code from a compiler that was started by hand. A round that they started could
start another, for ever. So there are two filters:

    Listener    leaves out the files that can be told by their names
    SaveFinder  leaves out any other file that every round writes, such as a compiler's own log

Each folder is watched by itself, and not with all that is under it. That keeps large folders such
as .git and node_modules from using up the system's limit on watched folders.
"""

import os
from collections.abc import Generator, Iterator
from fnmatch import fnmatch
from pathlib import Path

import watchfiles

from tassembler.languages import detection
from tlab.grading.cases.companions import BYTECODE_SUFFIXES
from tlab.grading.execution.own_code import is_library_folder
from tlab.grading.execution.products import BY_PRODUCT
from tlab.grading.folders import MAX_LEVELS, SCRATCH_PREFIX, entries_in, is_hidden
from tlab.grading.plan import Plan
from tlab.grading.students import OwnPaths
from tvm.base.errors import CommandError
from tvm.base.files import is_open_as, reason
from tvm.cli.terminal import print_warning

_QUIET_MILLISECONDS = 100  # an editor saves in several steps; they are over after this much quiet
_WAIT_MILLISECONDS = 300  # for a change, before the answer is that there is none
_TRIES_TO_START = 5
_Changes = Generator[set[tuple[watchfiles.Change, str]], None, None]
_is_no_backup = watchfiles.DefaultFilter(ignore_dirs=())


class Listener:
    """Collects the changes to a plan's files, from the moment at which it is made."""

    def __init__(self, plan: Plan) -> None:
        self._has_compiler = bool(plan.students.shared.recipe.command)
        self._source_patterns = plan.cases.source_patterns
        self._cases = [path.resolve() for path in plan.cases.paths]
        inputs = [*self._cases, plan.cases.expected, plan.class_file]
        if self._has_compiler:
            inputs.append(plan.students.working_folder)
        self._inputs = [path.resolve() for path in inputs if path]
        self._outputs = [path.resolve() for path in plan.own_paths if path != plan.class_file]
        self._own_paths = OwnPaths(self._outputs)
        self._changes = self._start()

    def _start(self) -> _Changes:
        """Start to listen. If a folder vanishes just then, the folders are listed again."""
        tries_left = _TRIES_TO_START
        while True:
            changes = watchfiles.watch(
                *set(self._folders()),
                watch_filter=self._may_be_a_save,
                recursive=False,
                step=_QUIET_MILLISECONDS,
                rust_timeout=_WAIT_MILLISECONDS,
                yield_on_timeout=True,
                ignore_permission_denied=True,
            )
            try:
                _next_paths(changes)  # watchfiles starts when it is first asked
            except CommandError:
                tries_left -= 1
                if not tries_left:
                    raise
            else:
                return changes

    def close(self) -> None:
        """Stop listening."""
        self._changes.close()

    def changes_so_far(self) -> set[Path]:
        """The paths that have changed since the last call. It waits a moment if there are none."""
        return _next_paths(self._changes)

    def _folders(self) -> Iterator[Path]:
        for path in self._inputs:
            # The folder above shows when a path is removed, and when it comes back.
            yield from [folder for folder in path.parents if os.path.isdir(folder)][:1]
            if os.path.isdir(path):
                yield from self._folders_under(path, MAX_LEVELS)

    def _folders_under(self, folder: Path, levels: int) -> Iterator[Path]:
        yield folder
        for entry in entries_in(folder) if levels else ():
            if entry.is_dir(follow_symlinks=False) and self._may_hold_saves(Path(entry.path)):
                yield from self._folders_under(Path(entry.path), levels - 1)

    def _may_hold_saves(self, folder: Path) -> bool:
        is_ours = str(folder) in self._own_paths or folder.name.startswith(SCRATCH_PREFIX)
        return not (is_ours or is_library_folder(folder.name))

    def _may_be_a_save(self, change: watchfiles.Change, name: str) -> bool:
        path = Path(name)
        if any(own.is_relative_to(path) for own in self._inputs):  # an input, or a folder above one
            return change is not watchfiles.Change.modified or not os.path.isdir(path)
        if not any(path.is_relative_to(own) or _is_companion(path, own) for own in self._inputs):
            return False
        if os.path.isdir(path):
            leads_to_a_report = any(own.is_relative_to(path) for own in self._outputs)
            is_new = change is not watchfiles.Change.modified and not leads_to_a_report
            return is_new and self._may_hold_saves(path)
        if is_hidden(path.name) or not _is_no_backup(change, name):
            return False
        was_a_library = is_library_folder(path.name)  # such as a __pycache__ that has been removed
        return not (was_a_library or name in self._own_paths or self._is_output(path))

    def _is_output(self, path: Path) -> bool:
        """Whether a file is a log, or something that a compiler or an assembler writes."""
        if path.suffix == ".log" or BY_PRODUCT.search(path.name) or _takes_our_output(path):
            return True
        is_code = detection.by_suffix(path.name) or path.suffix in BYTECODE_SUFFIXES
        return bool(is_code) and self._has_compiler and not self._is_source(path)

    def _is_source(self, path: Path) -> bool:
        if self._source_patterns:
            return any(fnmatch(path.name, x) or path.match(x) for x in self._source_patterns)
        return any(path.is_relative_to(own) for own in self._cases)


def _next_paths(changes: _Changes) -> set[Path]:
    try:
        return {Path(path) for _, path in next(changes)}
    except (OSError, RuntimeError) as error:
        why = reason(error) if isinstance(error, OSError) else error
        raise CommandError(f"cannot watch the files: {why}") from None


def _is_companion(path: Path, source: Path) -> bool:
    """Whether a file may be one such as X.2.in, of a source that was named by itself."""
    is_beside = path.parent == source.parent and not os.path.isdir(source)
    return is_beside and path.name.startswith(f"{source.stem}.")


def _takes_our_output(path: Path) -> bool:
    return any(is_open_as(path, stream) for stream in (1, 2))


class SaveFinder:
    """Tells saves from outputs, by when they happen.

    A file that changes while nothing runs is the user's. Any other file that changes in two rounds
    in a row is taken to be written by those rounds.
    """

    def __init__(self) -> None:
        self._users_files: set[Path] = set()
        self._changed_in_last_round: set[Path] = set()
        self.outputs: set[Path] = set()  # of the last round

    def among_changes_while_grading(self, changed: set[Path]) -> set[Path]:
        """The saves among the changes that were made during a round."""
        outputs = (changed & self._changed_in_last_round) - self._users_files
        for path in sorted(outputs - self.outputs):
            print_warning(
                f"{path} changes in every round, so it is taken for an output;"
                " if you have just edited it, save it again"
            )
        self._changed_in_last_round, self.outputs = changed, outputs
        return changed - outputs

    def among_changes_while_waiting(self, changed: set[Path]) -> set[Path]:
        """The saves among the changes that were made between rounds."""
        self._users_files |= changed
        return changed
