"""Unpacks a student's zip, or says why not."""

import os
import stat
import time
from contextlib import suppress
from pathlib import Path
from shutil import copyfileobj
from zipfile import ZipFile, ZipInfo

from tvm.base.errors import CommandError
from tvm.base.limits import MIB

MOST_BYTES, MOST_FILES = 1024 * MIB, 100_000
_NAME_IS_UTF8 = 0x800


def unpack(archive: Path, folder: Path) -> Path:
    """The submission's root within `folder`."""
    try:
        with ZipFile(archive) as zipped:
            _extract(zipped, folder)
    except Exception as error:  # each decompressor has errors of its own
        raise CommandError(f"cannot unpack {archive.name}: {error}") from None
    shown = [entry for entry in folder.iterdir() if not entry.name.startswith(".")]
    is_wrapped = len(shown) == 1 and shown[0].is_dir() and not shown[0].is_symlink()
    return shown[0] if is_wrapped else folder


def _extract(zipped: ZipFile, folder: Path) -> None:
    members = {member: _path_of(member) for member in zipped.infolist()}
    if sum(not member.is_dir() for member in members) > MOST_FILES:
        raise ValueError(f"it holds more than {MOST_FILES:,} files")
    if sum(member.file_size for member in members) > MOST_BYTES:  # none is read past its size
        raise ValueError("it unpacks to more than 1 GiB")
    folder.mkdir()
    links = {}
    for member, parts in members.items():
        if not parts or "__MACOSX" in parts or parts[-1].startswith("._"):
            continue
        path, mode = folder.joinpath(*parts), member.external_attr >> 16
        is_folder = member.filename.endswith(("/", "\\"))
        (path if is_folder else path.parent).mkdir(parents=True, exist_ok=True)
        if stat.S_ISLNK(mode):
            links[path] = os.fsdecode(zipped.read(member))
        elif not is_folder:
            with zipped.open(member) as packed, path.open("wb") as file:
                copyfileobj(packed, file)
            path.chmod(0o644 if mode and not mode & 0o111 else 0o755)  # Windows records none
            os.utime(path, (time.mktime((*member.date_time, 0, 0, -1)),) * 2)  # make goes by it
    for path, target in links.items():  # last, so that nothing is written through one
        with suppress(OSError):  # Windows may not allow links
            path.symlink_to(target)


def _path_of(member: ZipInfo) -> list[str]:
    name = member.filename.replace("\\", "/")
    if not member.flag_bits & _NAME_IS_UTF8:
        with suppress(UnicodeError):  # macOS writes UTF-8 without saying so
            name = name.encode("cp437").decode()
    parts = [part for part in name.split("/") if part not in ("", ".")]
    has_drive = name[1:2] == ":" or any(Path(part).drive for part in parts)
    if name.startswith("/") or has_drive or ".." in parts:
        raise ValueError(f"the path {name} leaves the zip")
    return parts
