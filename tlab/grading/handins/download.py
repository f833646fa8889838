"""Finds the hand-ins of a class, in a folder or in one archive.

Everybody who handed something in gets one `HandIn`, even if it cannot be graded.
"""

import os
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from tlab.grading.cases.finding import Warn
from tlab.grading.causes import Cause, Reason, cause
from tlab.grading.folders import listing, natural_order, scratch_folder, walk
from tlab.grading.handins.handin import ARCHIVE, DOCUMENT, HandIn
from tlab.grading.handins.platforms import (
    GRADESCOPE_NAMES,
    Entries,
    Upload,
    canvas_name,
    read_uploads,
)
from tvm.base.errors import CommandError
from tvm.base.files import readable
from tvm.base.limits import MIB

_MAX_FILES_COPIED, _MAX_BYTES_COPIED = 20_000, 512 * MIB
_SYSTEM_FILES = ("desktop.ini", "thumbs.db", GRADESCOPE_NAMES)


class DownloadReader:
    """Reads one download.

    `is_own_file` tells the files that the grader itself reads or writes, such as the class's file.
    `is_library` tells those that are probably the teacher's, such as a jar that a command names.
    """

    def __init__(
        self,
        download: Path,
        is_own_file: Callable[[Path], bool],
        is_library: Callable[[str], bool],
        warn: Warn,
    ) -> None:
        self._download = download
        self._is_own_file = is_own_file
        self._is_library = is_library
        self._warn = warn

    @contextmanager
    def hand_ins(self) -> Iterator[list[HandIn]]:
        """The hand-ins, in order of name. An archive stays unpacked until the `with` ends."""
        if self._download.is_dir():
            yield self._hand_ins_in(self._download)
            return
        from tlab.grading.handins.archives import Unpacker

        with scratch_folder() as scratch:
            top = scratch / "class"
            problems = Unpacker().unpack_what_is_sound(self._download, top)
            for path in problems:
                _leave_a_trace(path)
            hand_ins = self._hand_ins_in(_within_wrapper(top))
            yield [_with_problem(hand_in, problems) for hand_in in hand_ins]

    def _hand_ins_in(self, home: Path) -> list[HandIn]:
        folders, files = listing(home)
        files = sorted(name for name in files if not self._is_own_file(home / name))
        uploads = read_uploads(Entries(home, folders, files))
        for upload in uploads:
            _check_holds_a_program(upload, needs_archive=False)
        claimed = {entry for upload in uploads for entry in upload.entries}
        uploads += self._plain_uploads(
            [name for name in folders if name not in claimed],
            [name for name in files if name not in claimed and name.lower() not in _SYSTEM_FILES],
        )
        if all(upload.problem for upload in uploads):
            raise CommandError(f"{self._download} needs a subfolder or an archive for each student")
        hand_ins = [
            self._hand_in(upload, name, home)
            for upload, name in zip(uploads, _unique_names(uploads), strict=True)
        ]
        return sorted(hand_ins, key=lambda hand_in: natural_order(hand_in.name or ""))

    def _plain_uploads(self, folders: list[str], files: list[str]) -> list[Upload]:
        """The entries that no platform named: a folder or an archive for each student."""
        uploads = {name: Upload(name, entries=[name], folder=name) for name in folders}
        for file in sorted(files, key=lambda name: not ARCHIVE.search(name)):  # archives first
            name = _stem(file)
            if name in folders:
                if not ARCHIVE.search(file):  # such as a report beside its project
                    continue
                name = file
            if not ARCHIVE.search(file) and name not in uploads and self._is_library(file):
                self._warn(f"{self._download / file} is not taken for a submission")
                continue
            upload = uploads.setdefault(name, Upload(name))
            upload.entries.append(file)
            upload.add_file(file, file)
        for upload in uploads.values():
            _check_holds_a_program(upload, needs_archive=True)
        return list(uploads.values())

    def _hand_in(self, upload: Upload, name: str, home: Path) -> HandIn:
        stems = [
            _stem(entry) if entry in upload.files.values() else entry for entry in upload.entries
        ]
        other_names = [*stems, *filter(None, map(canvas_name, upload.entries))]
        return HandIn(
            readable(name),
            place=self._download / (upload.folder or name),
            folder=home / upload.folder if upload.folder else None,
            loose_files={own_name: home / entry for own_name, entry in upload.files.items()},
            problem=upload.problem,
            other_names=tuple(dict.fromkeys(map(readable, other_names))),
            identifiers=tuple(filter(None, upload.identifiers)),
            notes=tuple(upload.notes),
        )


def _stem(file: str) -> str:
    return ARCHIVE.sub("", file) if ARCHIVE.search(file) else os.path.splitext(file)[0]


def _check_holds_a_program(upload: Upload, *, needs_archive: bool) -> None:
    """Note the problem if an upload is only loose files, and none of them can be a program."""
    if upload.folder and upload.files:
        upload.problem = cause(Reason.RIVAL_FILES, upload.folder)
    if upload.folder or any(map(ARCHIVE.search, upload.files)):
        return
    if needs_archive or all(map(DOCUMENT.search, upload.files)):
        upload.problem = cause(Reason.LOOSE_FILE, ", ".join(upload.files or upload.entries))


def _unique_names(uploads: list[Upload]) -> list[str]:
    """A name for each upload. It is also the name of a file, so it has no slash."""
    counts = Counter(upload.name for upload in uploads)
    names: list[str] = []
    for upload in uploads:
        name = upload.name
        if counts[name] > 1 and upload.number:
            is_one_archive = len(upload.entries) == 1 and ARCHIVE.search(upload.entries[0])
            name = _stem(upload.entries[0]) if is_one_archive else f"{name}_{upload.number}"
        if name not in upload.entries:  # it comes from a platform's file, and may hold anything
            name = name.replace("/", "_").replace("\\", "_").replace("\0", "").lstrip(".")
        names.append(name if name and name not in names else upload.entries[0])
    return names


def _within_wrapper(top: Path) -> Path:
    """A lone folder in an archive is the class, unless it looks more like one student's work."""
    folders, files = listing(top)
    if len(folders) != 1 or not all(map(DOCUMENT.search, files)):
        return top
    if read_uploads(Entries(top, folders, files)):
        return top
    inner = top / folders[0]
    folders, files = listing(inner)
    if read_uploads(Entries(inner, folders, files)):
        return inner
    archives = [name for name in files if ARCHIVE.search(name)]
    programs = [name for name in files if not (ARCHIVE.search(name) or DOCUMENT.search(name))]
    return inner if len(folders) + len(archives) > len(programs) else top


def _leave_a_trace(path: Path) -> None:
    """Put something in the place of a member that was not unpacked, so that its owner has a row."""
    if not os.path.lexists(path) and os.path.realpath(path) == str(path):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
        except OSError:  # its name is too long, but then a folder above it is there
            pass


def _with_problem(hand_in: HandIn, problems: dict[Path, Cause]) -> HandIn:
    """The hand-in, marked as unusable if one of its files could not be unpacked."""
    own_paths = {hand_in.folder, *hand_in.loose_files.values()}
    for path, problem in problems.items():
        if not own_paths.isdisjoint([path, *path.parents]):
            return replace(hand_in, problem=problem)
    return hand_in


def is_too_large_to_copy(folder: Path) -> bool:
    """Whether a working folder holds too much to copy. It may be somebody's whole home."""
    size = 0
    for count, entry in enumerate(walk(folder, lambda name: name == ".git")):
        if entry.is_file(follow_symlinks=False):
            size += entry.stat().st_size
        if count >= _MAX_FILES_COPIED or size > _MAX_BYTES_COPIED:
            return True
    return False
