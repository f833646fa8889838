"""Lists the members of a zip or a tar, with their names and times as the archive's maker meant."""

import os
import stat
import struct
import tarfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import IO
from zipfile import ZipFile, ZipInfo
from zlib import crc32

_NAME_IS_UTF8 = 0x800  # one of a zip member's flags
_UNICODE_PATH, _UNIX_TIMES, _WINDOWS_TIMES = 0x7075, 0x5455, 0x000A  # kinds of extra field
_SECONDS_FROM_1601_TO_1970 = 11_644_473_600
_LONGEST_LINK = 4096


@dataclass(frozen=True)
class Member:
    """A file, a link or a folder in an archive."""

    name: str
    size: int
    mode: int  # 0 if none was recorded
    modified: float
    open: Callable[[], IO[bytes] | None] | None = None  # only a file has this
    link_target: str = ""  # only a link has this

    @property
    def is_folder(self) -> bool:
        """Whether it is neither a file nor a link."""
        return not (self.open or self.link_target)


def members_of_tar(archive: tarfile.TarFile) -> Iterator[Member]:
    """The members of a tar, without its devices and pipes."""
    for info in archive:
        name = _decoded(os.fsencode(info.name), "cp1252")
        member = Member(name, info.size, info.mode, info.mtime)
        if info.issym():
            yield replace(member, link_target=info.linkname)
        elif info.islnk():  # a second name for an earlier file
            size = archive.getmember(info.linkname).size
            yield replace(member, size=size, open=partial(archive.extractfile, info))
        elif info.isfile():
            yield replace(member, open=partial(archive.extractfile, info))
        elif info.isdir():
            yield member


def members_of_zip(archive: ZipFile) -> Iterator[Member]:
    """The members of a zip."""
    for info in archive.infolist():
        fields = _extra_fields(info.extra)
        mode = info.external_attr >> 16
        member = Member(_name(info, fields), info.file_size, mode, _modified(info, fields))
        if stat.S_ISLNK(mode):
            with archive.open(info) as target:
                yield replace(member, link_target=os.fsdecode(target.read(_LONGEST_LINK)))
        elif member.name.endswith(("/", "\\")):
            yield member
        else:
            yield replace(member, open=partial(archive.open, info))


def _extra_fields(extra: bytes) -> dict[int, bytes]:
    """A zip member's extra fields, by kind. Each is stored as a kind, a size and its data."""
    fields = {}
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        fields[kind] = extra[4 : 4 + size]
        extra = extra[4 + size :]
    return fields


def _name(info: ZipInfo, fields: dict[int, bytes]) -> str:
    if info.flag_bits & _NAME_IS_UTF8:
        return info.filename
    raw_name = info.orig_filename.encode("cp437")
    # The field has a version, the checksum of the plain name, and then the name in UTF-8.
    field = fields.get(_UNICODE_PATH, b"")
    is_field_current = field[1:5] == struct.pack("<I", crc32(raw_name))
    if field[5:] and is_field_current:
        raw_name = field[5:]
    return _decoded(raw_name, "cp850")


def _decoded(name: bytes, code_page: str) -> str:
    try:
        return name.decode()  # macOS writes UTF-8 without saying so
    except UnicodeDecodeError:
        return name.decode(code_page, "replace")


def _modified(info: ZipInfo, fields: dict[int, bytes]) -> float:
    """When a member was last changed. The plain field comes last: it has no time zone."""
    unix = fields.get(_UNIX_TIMES, b"")
    if len(unix) >= 5 and unix[0] & 1:
        return int.from_bytes(unix[1:5], "little")
    windows = fields.get(_WINDOWS_TIMES, b"")
    if len(windows) >= 16 and (ticks := int.from_bytes(windows[8:16], "little")):
        return ticks / 1e7 - _SECONDS_FROM_1601_TO_1970
    return time.mktime((*info.date_time, 0, 0, -1))
