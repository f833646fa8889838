"""Unpacks a zip or a tar, within limits, and never writes outside the folder that it is given."""

import os
import re
import sys
import tarfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from shutil import copyfileobj
from unicodedata import normalize
from zipfile import ZipFile, is_zipfile

from tlab.grading.causes import Cause, Obstacle, Reason, cause
from tlab.grading.folders import MAX_LEVELS
from tlab.grading.handins.members import Member, members_of_tar, members_of_zip
from tvm.base.limits import MIB

MAX_BYTES, MAX_FILES = 1024 * MIB, 100_000
_UNSUPPORTED_KINDS = {b"Rar!": "rar", b"7z\xbc\xaf": "7z"}  # by their first bytes
_FORBIDDEN_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]')
_DEVICE_ON_WINDOWS = re.compile(r"(?i)(?:con|prn|aux|nul|com\d|lpt\d) *(?:\..*)?")


class Unpacker:
    """The limits are on all that one unpacker is given, so nesting archives gains nothing."""

    def __init__(self) -> None:
        self._files = 0
        self._bytes = 0

    def unpack(self, archive: Path, folder: Path) -> None:
        """Unpack all of an archive into a new folder, or raise an `Obstacle`."""
        for problem in self.unpack_what_is_sound(archive, folder).values():
            raise Obstacle(problem.reason, *problem.details)

    def unpack_what_is_sound(self, archive: Path, folder: Path) -> dict[Path, Cause]:
        """Unpack an archive, and return the members that could not be unpacked.

        When the archive holds a whole class, one bad member must cost only its own student.
        """
        try:
            with archive.open("rb") as file:
                head = file.read(4)
            kind = _UNSUPPORTED_KINDS.get(head, archive.suffix.lower().removeprefix("."))
            is_zip = head.startswith(b"PK") and is_zipfile(archive)
            if not is_zip and kind in _UNSUPPORTED_KINDS.values():
                raise Obstacle(Reason.UNSUPPORTED_ARCHIVE, archive.name, kind)
            if not is_zip and tarfile.is_tarfile(archive):
                with tarfile.open(archive) as tarred:
                    return self._extract(members_of_tar(tarred), archive.name, folder)
            with ZipFile(archive) as zipped:  # a zip need not start with its first member
                return self._extract(members_of_zip(zipped), archive.name, folder)
        except Obstacle:
            raise
        except Exception as error:  # each decompressor has errors of its own
            raise Obstacle(Reason.DAMAGED_ARCHIVE, archive.name, error) from None

    def _extract(self, members: Iterator[Member], archive: str, folder: Path) -> dict[Path, Cause]:
        # All are counted before any is written. Links come last, so nothing is written through one.
        counted = [self._count(member, archive) for member in members]
        counted.sort(key=lambda member: bool(member.link_target))
        folder.mkdir()
        problems = {}
        unpacked: set[tuple[str, ...]] = set()
        for member in counted:
            parts = _parts(member.name)
            if _leaves_the_folder(member.name, parts):
                inside = takewhile(lambda part: part != ".." and ":" not in part, parts)
                path = folder.joinpath(*inside)
                problems[path] = cause(Reason.PATH_LEAVES_ARCHIVE, archive, member.name)
            elif _is_wanted(parts):
                path = folder.joinpath(*map(_allowed_name, parts))
                try:
                    if refusal := _refusal(member, path, is_repeated=tuple(parts) in unpacked):
                        problems[path] = cause(refusal, archive, member.name)
                    else:
                        _write(member, path)
                        unpacked.add(tuple(parts))
                except Exception as error:
                    problems[path] = cause(Reason.DAMAGED_ARCHIVE, archive, error)
        return problems

    def _count(self, member: Member, archive: str) -> Member:
        if not member.is_folder:
            self._files += 1
        self._bytes += member.size  # no member is read past the size that it declares
        if self._files > MAX_FILES:
            raise Obstacle(Reason.TOO_MANY_FILES, archive, f"{MAX_FILES:,}")
        if self._bytes > MAX_BYTES:
            raise Obstacle(Reason.TOO_MANY_BYTES, archive, MAX_BYTES // MIB)
        return member


def _parts(name: str) -> list[str]:
    """The folders and the file in a member's path, which Windows may have written."""
    parts = normalize("NFC", name).replace("\\", "/").split("/")
    return [part for part in parts if part not in ("", ".")]


def _leaves_the_folder(name: str, parts: list[str]) -> bool:
    has_drive = name[1:2] == ":" or any(Path(part).drive for part in parts)
    return bool(parts) and (name.startswith(("/", "\\")) or has_drive or ".." in parts)


def _is_wanted(parts: list[str]) -> bool:
    """The files that macOS adds are left out, and so are folders of a runaway depth."""
    if not parts or len(parts) > MAX_LEVELS:
        return False
    return "__MACOSX" not in parts and not parts[-1].startswith("._")


def _allowed_name(name: str) -> str:
    """A name with `_` for each character that this system forbids, as other unpackers write it."""
    return _FORBIDDEN_ON_WINDOWS.sub("_", name) if sys.platform == "win32" else name


def _refusal(member: Member, path: Path, *, is_repeated: bool) -> Reason | None:
    """Why this system cannot hold a member at this path, if it cannot.

    An archive may have one name twice, and then the later file counts. But on Windows and macOS,
    `Parser.py` would also replace `parser.py`, which the student did not mean.
    """
    if sys.platform == "win32" and any(map(_DEVICE_ON_WINDOWS.fullmatch, _parts(member.name))):
        return Reason.NAME_RESERVED_BY_WINDOWS
    if member.open and not is_repeated and path.is_file():
        return Reason.NAMES_CLASH
    return None


def _write(member: Member, path: Path) -> None:
    if member.is_folder:
        path.mkdir(parents=True, exist_ok=True)
    elif member.link_target:
        if path.parent.resolve() == path.parent:  # else it would be made through an earlier link
            path.parent.mkdir(parents=True, exist_ok=True)
            with suppress(OSError):  # Windows may not allow links
                path.symlink_to(member.link_target)
    elif member.open:
        path.parent.mkdir(parents=True, exist_ok=True)
        packed = member.open()
        assert packed
        with packed, path.open("wb") as file:
            copyfileobj(packed, file)
        # Windows records no mode, so any file from there may be a script.
        may_be_executable = not member.mode or member.mode & 0o111
        path.chmod(0o755 if may_be_executable else 0o644)
        os.utime(path, (member.modified, member.modified))  # make goes by these times
