"""Reads and writes the user's files.

A failure becomes a `CommandError` that names the file and the cause, such as "cannot read p.tbc: no
such file or directory". Reading has a size limit. Writing goes to a temporary file that is then
renamed, so a failure never leaves half a file.
"""

from __future__ import annotations

import os
import stat
import sys

from tvm.base.errors import CommandError, FileTooLarge
from tvm.base.limits import MIB
from tvm.base.startup import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Iterable

STANDARD_STREAM = "-"  # as a file name, it means standard input or standard output


def reason(error: OSError | ValueError) -> str:
    """Return the system's words for an error, in a form that fits after a colon in a message."""
    text = getattr(error, "strerror", None) or str(error)
    return text[:1].lower() + text[1:]


def read_file(path: str, max_bytes: int) -> bytes:
    """Read a whole file of at most `max_bytes`. The path `-` means standard input."""
    try:
        # One byte more than the limit is enough to show that the file is too large.
        if path == STANDARD_STREAM:
            data = _read_at_most(0, max_bytes + 1)
        else:
            with open(path, "rb") as file:
                data = _read_at_most(file.fileno(), max_bytes + 1)
    except (OSError, ValueError) as error:
        raise CommandError(f"cannot read {path}: {reason(error)}") from None
    if len(data) > max_bytes:
        raise FileTooLarge(f"{path} is larger than the limit of {max_bytes // MIB} MiB")
    return data


def _read_at_most(descriptor: int, size: int) -> bytes:
    # Read in pieces, because one large read would reserve `size` bytes even for a small file.
    data = bytearray()
    with open(descriptor, "rb", buffering=0, closefd=False) as file:
        while len(data) < size and (piece := file.read(min(MIB, size - len(data)))):
            data += piece
    return bytes(data)


def expand_wildcards(paths: list[str]) -> list[str]:
    """Expand patterns such as `*.tasm` on Windows, whose shells leave that to the program."""
    if sys.platform == "win32":
        from glob import glob

        expanded: list[str] = []
        for path in paths:
            matches = [] if os.path.exists(path) else sorted(glob(path))
            expanded += matches or [path]
        paths = expanded
    return paths


def identity(path: str) -> object:
    """Return a value that is equal for any two names of one file, even through a link.

    Names that differ only in letter case count as one, where the file system treats them so.
    """
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return os.path.abspath(path)
    if not status.st_ino:  # some network and FAT drives report 0 for every file
        return os.path.realpath(path).lower()
    return status.st_dev, status.st_ino


def is_same_file(first: str | os.PathLike[str], second: str | os.PathLike[str]) -> bool:
    """Whether two paths name one file or folder."""
    return identity(os.fspath(first)) == identity(os.fspath(second))


def is_open_as(file: str | os.PathLike[str] | int, descriptor: int) -> bool:
    """Whether a path, or another descriptor, is surely the file that a descriptor has open."""
    try:
        status = os.stat(file)
        has_number = status.st_ino != 0  # on Windows, pipes and consoles have none
        return has_number and os.path.samestat(status, os.fstat(descriptor))
    except OSError:
        return False


def write_file(path: str, data: bytes | Iterable[bytes]) -> None:
    """Write all of `data` to a file. If that fails, the file stays as it was."""
    pieces = [data] if isinstance(data, bytes) else data
    try:
        if _is_stream_or_device(path):
            with open(path, "ab") as device:  # renaming over /dev/null would replace it
                device.writelines(pieces)
        else:
            _replace(os.path.realpath(path), pieces)
    except (OSError, ValueError) as error:
        raise CommandError(f"cannot write {path}: {reason(error)}") from None


def _is_stream_or_device(path: str) -> bool:
    if path.startswith(("/dev/std", "/dev/fd/")):  # even if it leads to a regular file
        return True
    return os.path.exists(path) and not stat.S_ISREG(os.stat(path).st_mode)


def _replace(path: str, pieces: Iterable[bytes]) -> None:
    """Write a temporary file beside `path`, and then rename it to `path`."""
    temporary = os.path.join(os.path.dirname(path), f".{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if os.path.exists(path):  # keep its permissions: it may have been made private
                os.chmod(temporary, stat.S_IMODE(os.stat(path).st_mode))
            file.writelines(pieces)
        os.replace(temporary, path)
    except BaseException:
        if os.path.exists(temporary):
            os.remove(temporary)
        raise


def base_name(path: str) -> str:
    """Return a file's name without its folder, in a form that can be printed."""
    if path == STANDARD_STREAM:
        return "<stdin>"
    return readable(os.path.basename(path))


def readable(path: str) -> str:
    """Make a path printable, by replacing any bytes in it that are not valid UTF-8.

    Python keeps such bytes as special characters, which cannot be encoded for output.
    """
    errors = "surrogatepass" if sys.platform == "win32" else "surrogateescape"
    return path.encode("utf-8", errors).decode("utf-8", "replace")
