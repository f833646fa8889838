"""Lists, walks and removes folders, including those that a student's program has made.

Such a folder may be thousands of levels deep, because of a runaway recursion. The standard
library's `os.walk` and `shutil.rmtree` call themselves for each level, and fail there.
"""

import os
import re
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import mkdtemp

from tvm.base.errors import CommandError
from tvm.base.files import reason

MAX_LEVELS = 64  # no real project is deeper; what lies below is not looked at
SCRATCH_PREFIX = "tlab-"
_LEVELS_REMOVED_IN_PLACE = 8


def natural_order(name: str) -> str:
    """A sort key that puts case2 before case10."""
    padded = re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)
    return f"{padded}\0{name}"


def listing(folder: Path) -> tuple[list[str], list[str]]:
    """The names of the folders and of the files in a folder, without the hidden ones."""
    folders: list[str] = []
    files: list[str] = []
    try:
        with os.scandir(folder) as entries:
            for entry in entries:
                if is_hidden(entry.name):
                    continue
                if entry.is_dir():
                    folders.append(entry.name)
                elif entry.is_file():  # reading a pipe or a device could block for ever
                    files.append(entry.name)
    except OSError as error:
        raise CommandError(f"cannot read {folder}: {reason(error)}") from None
    return sorted(folders, key=natural_order), files


def is_hidden(name: str) -> bool:
    """Whether a file manager would hide this file or folder."""
    return name.startswith(".") or name == "__MACOSX"


def entries_in(folder: str | Path) -> list[os.DirEntry[str]]:
    """Everything that is directly in a folder, or nothing if it cannot be read."""
    try:
        with os.scandir(folder) as entries:
            return list(entries)
    except OSError:
        return []


def walk(
    folder: str | Path,
    is_skipped: Callable[[str], bool] = lambda _name: False,
    *,
    with_folders: bool = False,
) -> Iterator[os.DirEntry[str]]:
    """Every entry under a folder that is not itself a folder. No link is followed.

    `is_skipped` is given the name of each subfolder, and says whether to leave it out.
    `with_folders` adds the subfolders themselves.
    """
    waiting = [(folder, 0)]
    while waiting:
        parent, level = waiting.pop()
        for entry in entries_in(parent):
            if not entry.is_dir(follow_symlinks=False):
                yield entry
            elif level < MAX_LEVELS and not is_skipped(entry.name):
                waiting.append((entry.path, level + 1))
                if with_folders:
                    yield entry


def files_in(path: Path) -> list[Path]:
    """The plain files under a folder, or the path itself if it is a plain file."""
    if os.path.islink(path):
        return []
    if os.path.isfile(path):
        return [path]
    return [Path(entry.path) for entry in walk(path) if entry.is_file(follow_symlinks=False)]


def remove(path: str | Path) -> None:
    """Remove whatever is at a path, however deep, even if its permissions were taken away."""
    if not _is_real_folder(path):
        _remove_file(path)
        return
    waiting = [str(path)]
    while waiting:
        waiting += _empty(waiting.pop(), str(path), level=0)
    os.rmdir(path)


def _empty(folder: str, top: str, level: int) -> list[str]:
    """Remove what is in a folder, and the folder too unless it is `top`.

    The system refuses very long paths. So a deep subfolder is not entered: it is moved up into
    `top`, and its new path is returned, to be removed later.
    """
    moved = []
    os.chmod(folder, stat.S_IRWXU)
    for name in os.listdir(folder):
        path = os.path.join(folder, name)
        if not _is_real_folder(path):
            _remove_file(path)
        elif level < _LEVELS_REMOVED_IN_PLACE:
            moved += _empty(path, top, level + 1)
        else:
            os.chmod(path, stat.S_IRWXU)
            moved.append(os.path.join(top, os.urandom(8).hex()))
            os.rename(path, moved[-1])
    if folder != top:
        os.rmdir(folder)
    return moved


def _is_real_folder(path: str | Path) -> bool:
    """Whether it is a folder, and neither a link to one nor one of Windows' junctions."""
    try:
        status = os.lstat(path)
    except OSError:
        return False
    is_junction = getattr(status, "st_reparse_tag", 0) == 0xA0000003
    return stat.S_ISDIR(status.st_mode) and not is_junction


def _remove_file(path: str | Path) -> None:
    try:
        os.unlink(path)
    except (FileNotFoundError, NotADirectoryError):
        pass
    except PermissionError:  # Windows does not remove a read-only file
        if not os.path.islink(path):
            os.chmod(path, stat.S_IRUSR | stat.S_IWUSR)
        os.unlink(path)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder, which is removed at the end with all that is in it."""
    try:
        folder = Path(os.path.realpath(mkdtemp(prefix=SCRATCH_PREFIX)))
    except OSError as error:
        raise CommandError(f"cannot make a temporary folder: {reason(error)}") from None
    try:
        yield folder
    finally:
        with suppress(OSError):
            remove(folder)
