"""Gets at the submission inside what a student handed in."""

import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from tvm.base.errors import CommandError

ARCHIVE = re.compile(r"(?i)\.(?:zip|rar|7z|t[gbx]z2?|tar|(?:tar\.)?(?:gz|bz2|xz))$")
DOCUMENT = re.compile(
    r"(?i)\.(?:pdf|docx?|od[tps]|rtf|txt|md|tex|html?|pptx?|xlsx?|csv|pages|key|numbers|url|ini"
    r"|png|jpe?g|gif|svg|bmp|heic|webp|mp[34]|m4[av]|mov|mkv|avi|webm|wmv)$"
    r"|^(?:readme|licen[sc]e|thumbs\.db)$"
)
_MOST_LEVELS = 8


def opened(folder: Path, loose_files: dict[str, Path], scratch: Path) -> Path:
    """The submission's root. One that came as `loose_files`, by their own names, has no folder."""
    if loose_files:
        folder = scratch / "gathered"
        folder.mkdir()
        for name, path in loose_files.items():
            shutil.copy2(path, folder / name)
    unpacker = None
    for level in range(_MOST_LEVELS):
        if not (archive := _the_archive_in(folder)):
            return folder
        from tlab.grading.students.archives import Unpacker

        unpacker = unpacker or Unpacker()
        unpacker.unpack(archive, folder := scratch / f"unpacked{level}")
        folder = unwrapped(folder)
    raise CommandError(f"it holds archives more than {_MOST_LEVELS} deep")


def unwrapped(folder: Path) -> Path:
    shown = [entry for entry in folder.iterdir() if not entry.name.startswith(".")]
    is_wrapped = len(shown) == 1 and shown[0].is_dir() and not shown[0].is_symlink()
    return shown[0] if is_wrapped else folder


def _the_archive_in(folder: Path) -> Path | None:
    """Beside a program, an archive is only one of that program's files."""
    archives = []
    for path in _files(folder):
        if ARCHIVE.search(path.name) and path.is_file() and not path.is_symlink():
            archives.append(path)
        elif not DOCUMENT.search(path.name):
            return None
    if len(archives) > 1:
        names = " and ".join(sorted(path.name for path in archives))
        raise CommandError(f"there are rival archives\n{names}: leave the one that counts")
    return archives[0] if archives else None


def _files(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = (name for name in folders if name[0] != "." and name != "__MACOSX")
        yield from (Path(parent, name) for name in names if name[0] != ".")
