"""A private copy of a submission, which goes back to one state after every command.

Copying the submission again for each case would cost more than most commands do. So each file and
folder has a stamp: its times and its size. After a command, only those whose stamps have changed
are looked into and put back.

The copy stands at the submission's own path under a scratch folder, among links to the
submission's neighbours. That keeps a path such as ../../antlr.jar working, both in a command and in
a student's own scripts. In a sandbox, there are only the links that lead to what it may read.
Windows mostly allows no links, so there the nearest libraries are copied in their place.
"""

import os
import stat
import time
from contextlib import suppress
from functools import partial
from itertools import compress, islice
from operator import attrgetter, ne
from pathlib import Path

from tassembler.languages.detection import SUFFIXES
from tlab.grading.execution.sandbox import Sandbox
from tlab.grading.folders import MAX_LEVELS, SCRATCH_PREFIX, entries_in, files_in, remove
from tvm.base.limits import MIB

Stamp = tuple[int, int, int]
_stamp_of = attrgetter("st_mtime_ns", "st_ctime_ns", "st_size")
_LONG_AGO = (946_684_800, 946_684_800)  # the year 2000, as the two times of a file
_CLOCK_TICK = 0.02  # seconds; two writes within one tick can get the same time
_CODE_SUFFIXES = (*SUFFIXES, ".tbc", ".bc", ".asm")
_LIBRARY_SUFFIXES = (".py", ".js", ".jar", ".h")
_LIBRARY_FOLDERS = ("lib", "libs", "include")
_LEVELS_WITH_LIBRARIES = 2  # the folder of the submissions, and the one that holds it
_BINARY = getattr(os, "O_BINARY", 0)


class PrivateCopy:
    """`origin` is the submission, and `place` is where the teacher sees it."""

    def __init__(self, origin: Path, place: Path, scratch: Path, sandbox: Sandbox | None) -> None:
        self._place = place.resolve()
        self._scratch = scratch
        self._sandbox = sandbox
        self.top = scratch / "root"  # stands for the root of the file system
        self.root = self.top.joinpath(*self._place.parts[1:])  # the copy itself
        self._folders: dict[str, dict[str, str]] = {}  # each name in it, with a link's target
        self._originals: dict[str, str] = {}  # where each file can be had again
        self._stamps: dict[str, Stamp | None] = {}  # a folder comes before what it holds
        self.root.mkdir(parents=True)
        self.has_neighbours = _allows_links(scratch)
        if self.has_neighbours:
            self._link_neighbours()
        else:
            self._copy_libraries()
        self._copy_folder(str(origin.resolve()), str(self.root), level=0)
        self._record_state()

    # Making the copy

    def _link_neighbours(self) -> None:
        for real, own in zip(self._place.parents, self.root.parents, strict=False):
            present = set(os.listdir(own))
            for entry in entries_in(real):
                if entry.name not in present:
                    with suppress(PermissionError):  # then no command could read it either
                        self._link_neighbour(real / entry.name, own / entry.name)

    def _copy_libraries(self) -> None:
        folders = zip(self._place.parents, self.root.parents, strict=False)
        for real, own in islice(folders, _LEVELS_WITH_LIBRARIES):
            for entry in filter(is_library, entries_in(real)):
                target = own / entry.name
                if not target.exists():  # the submission itself may have a library's name
                    with suppress(OSError):  # if a command needs the library, it will say so
                        self._copy_entry(entry, str(target), level=0)

    def _link_neighbour(self, real: Path, own: Path) -> None:
        if self._sandbox:
            if _leads_to_any(real, self._sandbox.readable):
                os.symlink(real, own)
        elif real.name.endswith(_CODE_SUFFIXES) and real.is_file():
            with suppress(OSError):  # a compiler may write this file again, so it gets a copy
                _copy_file(str(real), str(own))
        else:
            os.symlink(real, own)

    def _copy_folder(self, source: str, target: str, level: int) -> None:
        with os.scandir(source) as listed:
            entries = list(listed)
        for entry in entries:
            try:
                self._copy_entry(entry, f"{target}{os.sep}{entry.name}", level)
            except (PermissionError, FileNotFoundError):
                if os.access(entry, os.R_OK):  # else no command could have read it either
                    raise

    def _copy_entry(self, entry: os.DirEntry[str], target: str, level: int) -> None:
        if self._sandbox and entry.path in self._sandbox.hidden:
            return
        if entry.is_symlink():
            points_at = Path(os.readlink(entry))
            if points_at.is_relative_to(self._place):
                points_at = self.root / points_at.relative_to(self._place)
            os.symlink(points_at, target)
        elif entry.is_file():
            self._stamps[target] = _copy_file(entry.path, target)
            self._originals[target] = entry.path
        elif entry.is_dir() and level < MAX_LEVELS and not self._is_left_out(entry):
            os.mkdir(target)
            self._copy_folder(entry.path, target, level + 1)

    def _is_left_out(self, folder: os.DirEntry[str]) -> bool:
        """Git's history is not needed, and a folder that holds this very copy would never end."""
        if folder.name.startswith(SCRATCH_PREFIX):
            return self._scratch.is_relative_to(os.path.realpath(folder))
        return folder.name == ".git"

    # Recording the state to go back to

    def keep(self) -> None:
        """Make the present state the one to go back to, as after a build."""
        for path in self.changes():
            del self._stamps[path]
            self._originals.pop(path, None)
            self._folders.pop(path, None)
        self._record_state()
        time.sleep(_CLOCK_TICK)

    def _record_state(self) -> None:
        self._record_folder(str(self.top), levels_left=len(self._place.parts) + MAX_LEVELS)
        # Renaming a file, or changing its mode, keeps its time of writing and its size.
        self._known_writes = {(stamp[0], stamp[2]) for stamp in self._stamps.values() if stamp}
        prefix = f"{self.root}{os.sep}"
        self._short_paths = [os.fsencode(path.removeprefix(prefix)) for path in self._stamps]

    def _record_folder(self, folder: str, levels_left: int) -> None:
        """Note what is in a folder, and keep a spare of any file that the submission lacks."""
        os.utime(folder, _LONG_AGO)  # so that even a change within this tick shows
        self._stamps[folder] = _stamp(folder)
        names = self._folders[folder] = {}
        for entry in entries_in(folder):
            names[entry.name] = _link_target(entry)
            if entry.is_dir(follow_symlinks=False) and levels_left:
                self._record_folder(entry.path, levels_left - 1)
            elif entry.is_file(follow_symlinks=False) and entry.path not in self._originals:
                spare = self._scratch / "spares" / os.urandom(8).hex()
                spare.parent.mkdir(exist_ok=True)
                _copy_file(entry.path, str(spare))
                self._originals[entry.path] = str(spare)
                self._stamps[entry.path] = _stamp(entry.path)

    # Finding what a command changed

    def changes(self) -> list[str]:
        """The known files and folders that have changed. A new file changes its folder."""
        changed = self._changed_stamps()
        # What is seen through a link that has taken a folder's place only looks unchanged.
        if lost_folders := self._lost_folders(changed):
            known = set(changed)
            return [path for path in self._stamps if path in known or path.startswith(lost_folders)]
        return changed

    def _changed_stamps(self) -> list[str]:
        if os.stat in os.supports_dir_fd:
            with suppress(OSError):  # something is gone, so each path is tried by itself below
                return self._changed_stamps_quickly()
        return [path for path, stamp in self._stamps.items() if _stamp(path) != stamp]

    def _changed_stamps_quickly(self) -> list[str]:
        """This is most of a case's cost. Short paths, and a loop that stays in C, halve it."""
        root = os.open(self.root, os.O_RDONLY)
        try:
            stamps = list(map(_stamp_of, map(partial(os.lstat, dir_fd=root), self._short_paths)))
        finally:
            os.close(root)
        return list(compress(self._stamps, map(ne, stamps, self._stamps.values())))

    def _lost_folders(self, changes: list[str]) -> tuple[str, ...]:
        """The prefixes of the paths that were in a folder which is a folder no more."""
        return tuple(path + os.sep for path in changes if self._is_lost_folder(path))

    def _is_lost_folder(self, path: str) -> bool:
        return path in self._folders and (os.path.islink(path) or not os.path.isdir(path))

    def written(self, changes: list[str]) -> list[Path]:
        """The files that a command wrote to. Renaming a file, or linking to it, does not count."""
        lost_folders = self._lost_folders(changes)
        paths = []
        for path in changes:
            if (path + os.sep).startswith(lost_folders):
                continue
            if path in self._folders:
                paths += self._new_entries(path)
            else:
                paths.append(path)
        files = [file for path in paths for file in files_in(Path(path))]
        return [file for file in files if not self._is_known_write(file)]

    def _is_known_write(self, file: Path) -> bool:
        status = file.stat()
        return (status.st_mtime_ns, status.st_size) in self._known_writes

    def _new_entries(self, folder: str) -> list[str]:
        """What is in a folder now, and was not in the recorded state."""
        known = self._folders[folder]
        entries = entries_in(folder)
        return [entry.path for entry in entries if known.get(entry.name) != _link_target(entry)]

    # Going back

    def restore(self, changes: list[str]) -> None:
        """Go back to the recorded state."""
        folders = sorted(path for path in changes if path in self._folders)
        for folder in folders:
            self._restore_folder(folder)
        for path in changes:
            if path in self._originals:
                remove(path)
                self._stamps[path] = _copy_file(self._originals[path], path)
                folders.append(os.path.dirname(path))
        for folder in folders:
            os.utime(folder, _LONG_AGO)
            self._stamps[folder] = _stamp(folder)

    def _restore_folder(self, folder: str) -> None:
        if self._is_lost_folder(folder):
            remove(folder)
            os.mkdir(folder)
        os.chmod(folder, stat.S_IRWXU)
        for path in self._new_entries(folder):
            remove(path)
        for name, target in self._folders[folder].items():
            path = os.path.join(folder, name)
            if target and not os.path.lexists(path):
                os.symlink(target, path)


def _allows_links(folder: Path) -> bool:
    """Whether we can make a link in a folder. Windows allows that only in its developer mode."""
    link = folder / "link"
    try:
        os.symlink("target", link)
        os.unlink(link)  # Wine reports success without making the link, so this fails there
    except OSError:
        return False
    return True


def is_library(entry: os.DirEntry[str]) -> bool:
    """Whether a file or a folder above a submission may be code that the submission uses."""
    if entry.is_dir():
        return entry.name.lower() in _LIBRARY_FOLDERS
    return entry.name.endswith(_LIBRARY_SUFFIXES)


def _link_target(entry: os.DirEntry[str]) -> str:
    return os.readlink(entry) if entry.is_symlink() else ""


def _leads_to_any(path: Path, targets: tuple[Path, ...]) -> bool:
    """Whether a path is above or below any of the targets."""
    real = os.path.realpath(path) + os.sep
    prefixes = (f"{target}{os.sep}" for target in targets)
    return any(prefix.startswith(real) or real.startswith(prefix) for prefix in prefixes)


def _stamp(path: str) -> Stamp | None:
    try:
        return _stamp_of(os.lstat(path))
    except OSError:
        return None


def _copy_file(source: str, target: str) -> Stamp | None:
    """Copy a file with its mode and times, and return the copy's stamp.

    On small files, which nearly all are, this takes a third of the time of `shutil.copy2`.
    """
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
