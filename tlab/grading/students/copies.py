"""A private copy of a submission, which goes back to one state after every command.

Copying again for each case would cost more than most commands. So each file and folder has a
stamp, and only those whose stamps have changed are looked into and put back.
"""

import os
import shutil
import stat
import time
from contextlib import suppress
from functools import partial
from itertools import compress
from operator import attrgetter, ne
from pathlib import Path

from tassembler.languages.detection import SUFFIXES
from tlab.grading.plan import Sandbox
from tvm.base.limits import MIB

Stamp = tuple[int, int, int]
_STAMP = attrgetter("st_mtime_ns", "st_ctime_ns", "st_size")
_WRITING = attrgetter("st_mtime_ns", "st_size")
_LONG_AGO = (946_684_800, 946_684_800)
_CLOCK_TICK = 0.02  # seconds; two writes within one can get the same time
_CODE_SUFFIXES = (*SUFFIXES, ".tbc", ".bc", ".asm")
_BINARY = getattr(os, "O_BINARY", 0)


class PrivateCopy:
    """`root` stands at the submission's own path under `scratch`, among links to its neighbours.

    That keeps a path such as ../../antlr.jar working, in a command and in a student's own scripts.
    In a sandbox, there are only the links that lead to what it may read.
    """

    def __init__(self, origin: Path, place: Path, scratch: Path, sandbox: Sandbox | None) -> None:
        self._sandbox = sandbox
        self.top = scratch / "root"
        self._spares = scratch / "spares"
        self._scratch = scratch
        self._place = place = place.resolve()
        self.root = self.top.joinpath(*place.parts[1:])
        self.has_neighbours = True
        self._folders: dict[str, dict[str, str]] = {}  # each name in it, with a link's target
        self._originals: dict[str, str] = {}  # where each file can be had again
        self._stamps: dict[str, Stamp | None] = {}  # a folder comes before what it holds
        self.root.mkdir(parents=True)
        self._link_neighbours()
        self._copy_tree(str(origin.resolve()), str(self.root))
        self._take_stock()

    def _link_neighbours(self) -> None:
        for real, own in zip(self._place.parents, self.root.parents, strict=False):
            with suppress(OSError):  # it may not be ours to list
                for name in set(os.listdir(real)) - set(os.listdir(own)):
                    if self._sandbox and not _leads_to_any(real / name, self._sandbox.readable):
                        continue
                    try:
                        is_code = name.endswith(_CODE_SUFFIXES) and (real / name).is_file()
                        if is_code and not self._sandbox:
                            with suppress(OSError):  # a compiler may be about to write it again
                                _copy_file(str(real / name), str(own / name))
                        else:
                            os.symlink(real / name, own / name)
                    except OSError:  # Windows allows links only in developer mode
                        self.has_neighbours = False
                        return

    def _copy_tree(self, source: str, target: str) -> None:
        with os.scandir(source) as listed:
            entries = list(listed)
        for entry in entries:
            try:
                self._copy_entry(entry, f"{target}{os.sep}{entry.name}")
            except (PermissionError, FileNotFoundError):
                if os.access(entry, os.R_OK):  # else no command could have read it either
                    raise

    def _copy_entry(self, entry: os.DirEntry[str], path: str) -> None:
        if self._sandbox and entry.path in self._sandbox.hidden:
            return
        if entry.is_symlink():
            points_at = Path(os.readlink(entry))
            if points_at.is_relative_to(self._place):
                points_at = self.root / points_at.relative_to(self._place)
            os.symlink(points_at, path)
        elif entry.is_file():
            self._stamps[path] = _copy_file(entry.path, path)
            self._originals[path] = entry.path
        elif entry.is_dir() and entry.name != ".git" and not self._holds_copies(entry):
            os.mkdir(path)
            self._copy_tree(entry.path, path)

    def _holds_copies(self, folder: os.DirEntry[str]) -> bool:
        return folder.name.startswith("tlab-") and self._scratch.is_relative_to(
            os.path.realpath(folder)
        )

    def _take_stock(self) -> None:
        self._survey(str(self.top))
        self._writings = {stamp[::2] for stamp in self._stamps.values() if stamp}
        self._short_paths = [
            os.fsencode(p.removeprefix(f"{self.root}{os.sep}")) for p in self._stamps
        ]

    def _survey(self, folder: str) -> None:
        """Note the folders, and put aside any file that the submission cannot give back."""
        os.utime(folder, _LONG_AGO)  # so that even a change within this tick shows
        self._stamps[folder] = _stamp(folder)
        names = self._folders[folder] = {}
        with os.scandir(folder) as listed:
            entries = list(listed)
        for entry in entries:
            names[entry.name] = os.readlink(entry) if entry.is_symlink() else ""
            if entry.is_dir(follow_symlinks=False):
                self._survey(entry.path)
            elif entry.is_file(follow_symlinks=False) and entry.path not in self._originals:
                self._spares.mkdir(exist_ok=True)
                spare = self._originals[entry.path] = str(self._spares / os.urandom(8).hex())
                _copy_file(entry.path, spare)
                self._stamps[entry.path] = _stamp(entry.path)

    def keep(self) -> None:
        """Make the present state the one to go back to."""
        for path in self.changes():
            del self._stamps[path]
            self._originals.pop(path, None)
            self._folders.pop(path, None)
        self._take_stock()
        time.sleep(_CLOCK_TICK)

    def changes(self) -> list[str]:
        changes = None
        if os.stat in os.supports_dir_fd:
            with suppress(OSError):  # something is gone
                changes = self._quick_changes()
        if changes is None:
            changes = [path for path, stamp in self._stamps.items() if _stamp(path) != stamp]
        # What is seen through a link that has taken a folder's place only looks unchanged.
        if lost := tuple(path + os.sep for path in changes if self._is_lost_folder(path)):
            known = set(changes)
            changes = [path for path in self._stamps if path in known or path.startswith(lost)]
        return changes

    def _is_lost_folder(self, path: str) -> bool:
        return path in self._folders and (os.path.islink(path) or not os.path.isdir(path))

    def _quick_changes(self) -> list[str]:
        """This is most of a case's cost. Short paths, and a loop that stays in C, halve it."""
        root = os.open(self.root, os.O_RDONLY)
        try:
            stamps = list(map(_STAMP, map(partial(os.lstat, dir_fd=root), self._short_paths)))
        finally:
            os.close(root)
        return list(compress(self._stamps, map(ne, stamps, self._stamps.values())))

    def written(self, changes: list[str]) -> list[Path]:
        """The files that have been written to. One given a new mode, name or link has not."""
        lost = tuple(path + os.sep for path in changes if self._is_lost_folder(path))
        paths = []
        for path in changes:
            if not (path + os.sep).startswith(lost):
                paths += self._strangers(path) if path in self._folders else [path]
        files = [file for path in paths for file in files_in(Path(path))]
        return [file for file in files if _WRITING(file.stat()) not in self._writings]

    def restore(self, changes: list[str]) -> None:
        folders = sorted(filter(self._folders.__contains__, changes))
        for folder in folders:
            if self._is_lost_folder(folder):
                remove(folder)
                os.mkdir(folder)
            os.chmod(folder, 0o700)
            for path in self._strangers(folder):
                remove(path)
            for name, target in self._folders[folder].items():
                if target and not os.path.lexists(path := os.path.join(folder, name)):
                    os.symlink(target, path)
        for path in filter(self._originals.__contains__, changes):
            remove(path)
            self._stamps[path] = _copy_file(self._originals[path], path)
            folders.append(os.path.dirname(path))
        for folder in folders:
            os.utime(folder, _LONG_AGO)
            self._stamps[folder] = _stamp(folder)

    def _strangers(self, folder: str) -> list[str]:
        """What is in the folder and should not be."""
        known, found = self._folders[folder], []
        with suppress(OSError), os.scandir(folder) as entries:
            for entry in entries:
                if known.get(entry.name) != (os.readlink(entry) if entry.is_symlink() else ""):
                    found.append(entry.path)
        return found


def _leads_to_any(path: Path, targets: list[Path]) -> bool:
    real = os.path.realpath(path) + os.sep
    ways = (f"{target}{os.sep}" for target in targets)
    return any(way.startswith(real) or real.startswith(way) for way in ways)


def _stamp(path: str) -> Stamp | None:
    try:
        return _STAMP(os.lstat(path))
    except OSError:
        return None


def _copy_file(source: str, target: str) -> Stamp | None:
    """Takes a third of the time of shutil.copy2 on small files, which nearly all are."""
    reader = os.open(source, os.O_RDONLY | _BINARY)
    try:
        status = os.fstat(reader)
        flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | _BINARY
        writer = os.open(target, flags, stat.S_IMODE(status.st_mode) | stat.S_IWUSR)
        try:
            while data := os.read(reader, min(status.st_size + 1, MIB)):
                while data:
                    data = data[os.write(writer, data) :]
        finally:
            os.close(writer)
    finally:
        os.close(reader)
    os.utime(target, ns=(status.st_atime_ns, status.st_mtime_ns))
    return _stamp(target)


def files_in(path: Path) -> list[Path]:
    """The plain files at or under a path."""
    if path.is_symlink():
        return []
    found = [Path(parent, name) for parent, _, names in os.walk(path) for name in names] or [path]
    return [file for file in found if file.is_file() and not file.is_symlink()]


def remove(path: str | Path) -> None:
    """Remove whatever is there, even if a command has taken away the permission."""
    if os.path.islink(path) or not os.path.isdir(path):
        try:
            Path(path).unlink(missing_ok=True)
        except PermissionError:  # read-only, on Windows
            if not os.path.islink(path):
                os.chmod(path, 0o600)
            os.unlink(path)
        return
    shutil.rmtree(path, ignore_errors=True)
    if os.path.exists(path):
        os.chmod(path, 0o700)
        for name in os.listdir(path):
            remove(os.path.join(path, name))
        os.rmdir(path)
