"""Unpacks a zip or a tar as its maker meant, or says why not."""

import os
import stat
import struct
import tarfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from shutil import copyfileobj
from typing import IO
from unicodedata import normalize
from zipfile import ZipFile, ZipInfo, is_zipfile
from zlib import crc32

from tvm.base.errors import CommandError
from tvm.base.limits import MIB

MOST_BYTES, MOST_FILES = 1024 * MIB, 100_000
_UNREADABLE = {b"Rar!": "rar", b"7z\xbc\xaf": "7z"}
_NAME_IS_UTF8 = 0x800
_UNICODE_PATH, _UNIX_TIMES, _WINDOWS_TIMES = 0x7075, 0x5455, 0x000A  # a zip's extra fields
_SECONDS_FROM_1601 = 11_644_473_600


@dataclass
class _Member:
    name: str
    size: int
    mode: int  # 0 if none was recorded
    modified: float
    open: Callable[[], IO[bytes] | None] | None = None  # only a file has this
    link: str = ""


class Unpacker:
    """The limits are on all that one unpacker is given, so nesting gains nothing."""

    def __init__(self) -> None:
        self.files = self.bytes = 0

    def unpack(self, archive: Path, folder: Path) -> None:
        try:
            with archive.open("rb") as file:
                kind = _UNREADABLE.get(head := file.read(4), archive.suffix.lower()[1:])
            if head.startswith(b"PK") and is_zipfile(archive):
                with ZipFile(archive) as zipped:
                    self._extract(_in_zip(zipped), folder)
            elif kind in _UNREADABLE.values():
                raise ValueError(f"it is a {kind} archive; unpack it, or make it a zip")
            elif tarfile.is_tarfile(archive):
                with tarfile.open(archive) as tarred:
                    self._extract(_in_tar(tarred), folder)
            else:
                with ZipFile(archive) as zipped:  # something may stand before its first entry
                    self._extract(_in_zip(zipped), folder)
        except Exception as error:  # each decompressor has errors of its own
            raise CommandError(f"cannot unpack {archive.name}: {error}") from None

    def _extract(self, members: Iterator[_Member], folder: Path) -> None:
        listed = [(self._counted(member), _parts(member.name)) for member in members]
        folder.mkdir()
        links = {}
        for member, parts in listed:
            if not parts or "__MACOSX" in parts or parts[-1].startswith("._"):
                continue
            path = folder.joinpath(*parts)
            (path.parent if member.open or member.link else path).mkdir(parents=True, exist_ok=True)
            if member.link:
                links[path] = member.link
            elif member.open and (packed := member.open()):
                with packed, path.open("wb") as file:
                    copyfileobj(packed, file)
                path.chmod(0o644 if member.mode and not member.mode & 0o111 else 0o755)
                os.utime(path, (member.modified, member.modified))  # make goes by it
        for path, target in links.items():  # last, so that nothing is written through one
            with suppress(OSError):  # Windows may not allow links
                path.symlink_to(target)

    def _counted(self, member: _Member) -> _Member:
        self.files += bool(member.open or member.link)
        self.bytes += member.size  # none is read past its size
        if self.files > MOST_FILES:
            raise ValueError(f"it holds more than {MOST_FILES:,} files")
        if self.bytes > MOST_BYTES:
            raise ValueError("it unpacks to more than 1 GiB")
        return member


def _in_tar(tarred: tarfile.TarFile) -> Iterator[_Member]:
    for info in tarred:
        size = tarred.getmember(info.linkname).size if info.islnk() else info.size
        member = _Member(_decoded(os.fsencode(info.name), "cp1252"), size, info.mode, info.mtime)
        if info.issym():
            member.link = info.linkname
        elif info.isfile() or info.islnk():
            member.open = partial(tarred.extractfile, info)
        if member.open or member.link or info.isdir():  # not a device or a pipe
            yield member


def _in_zip(zipped: ZipFile) -> Iterator[_Member]:
    for info in zipped.infolist():
        fields, mode = _extra_fields(info.extra), info.external_attr >> 16
        member = _Member(_name(info, fields), info.file_size, mode, _modified(info, fields))
        if stat.S_ISLNK(mode):
            with zipped.open(info) as target:
                member.link = os.fsdecode(target.read(4096))
        elif not member.name.endswith(("/", "\\")):
            member.open = partial(zipped.open, info)
        yield member


def _extra_fields(extra: bytes) -> dict[int, bytes]:
    fields = {}
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        fields[kind], extra = extra[4 : 4 + size], extra[4 + size :]
    return fields


def _name(info: ZipInfo, fields: dict[int, bytes]) -> str:
    if info.flag_bits & _NAME_IS_UTF8:
        return info.filename
    raw, field = info.orig_filename.encode("cp437"), fields.get(_UNICODE_PATH, b"")
    if field[5:] and field[1:5] == struct.pack("<I", crc32(raw)):  # else it was renamed since
        raw = field[5:]
    return _decoded(raw, "cp850")


def _decoded(name: bytes, code_page: str) -> str:
    try:
        return name.decode()  # macOS writes UTF-8 without saying so
    except UnicodeDecodeError:
        return name.decode(code_page, "replace")


def _modified(info: ZipInfo, fields: dict[int, bytes]) -> float:
    """The plain field is in its maker's time zone, and only to two seconds."""
    unix, windows = fields.get(_UNIX_TIMES, b""), fields.get(_WINDOWS_TIMES, b"")
    if len(unix) >= 5 and unix[0] & 1:
        return int.from_bytes(unix[1:5], "little")
    if len(windows) >= 16 and (ticks := int.from_bytes(windows[8:16], "little")):
        return ticks / 1e7 - _SECONDS_FROM_1601
    return time.mktime((*info.date_time, 0, 0, -1))


def _parts(name: str) -> list[str]:
    name = normalize("NFC", name.replace("\\", "/"))
    parts = [part for part in name.split("/") if part not in ("", ".")]
    has_drive = name[1:2] == ":" or any(Path(part).drive for part in parts)
    if parts and (name.startswith("/") or has_drive or ".." in parts):
        raise ValueError(f"the path {name} leaves the zip")
    return parts
