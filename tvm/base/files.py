"""Reading and writing the user's files, with errors that name the file and the cause."""

from __future__ import annotations

import os
import stat
import sys

from tvm.base.errors import CommandError, FileTooLarge
from tvm.base.limits import MIB

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

STANDARD_STREAM = "-"


def reason(error: OSError | ValueError) -> str:
    text = getattr(error, "strerror", None) or str(error)
    return text[:1].lower() + text[1:]


def read_file(path: str, max_bytes: int) -> bytes:
    """The bytes of `path`, or of standard input for `-`."""
    try:
        if path != STANDARD_STREAM:
            with open(path, "rb") as file:
                data = _read_at_most(file.fileno(), max_bytes + 1)
        else:
            data = _read_at_most(0, max_bytes + 1)
    except (OSError, ValueError) as error:
        raise CommandError(f"cannot read {path}: {reason(error)}") from None
    if len(data) > max_bytes:
        raise FileTooLarge(f"{path} is larger than the limit of {max_bytes // MIB} MiB")
    return data


def _read_at_most(descriptor: int, size: int) -> bytes:
    # In pieces, so that a small file never reserves the whole allowance.
    data = bytearray()
    with open(descriptor, "rb", buffering=0, closefd=False) as file:
        while len(data) < size and (piece := file.read(min(MIB, size - len(data)))):
            data += piece
    return bytes(data)


def expand_wildcards(paths: list[str]) -> list[str]:
    """Windows' shells leave this to the program."""
    if sys.platform == "win32":
        from glob import glob

        found = ([path] if os.path.exists(path) else sorted(glob(path)) or [path] for path in paths)
        paths = [path for matches in found for path in matches]
    return paths


def identity(path: str) -> object:
    """Equal for any two names of one file, links and letter case included."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return os.path.abspath(path)
    # Some network and FAT drives report 0 for every file.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path).lower()


def write_file(path: str, data: bytes | Iterable[bytes]) -> None:
    """Write all of `data` or leave `path` as it was."""
    pieces = [data] if isinstance(data, bytes) else data
    try:
        is_stream = path.startswith(("/dev/std", "/dev/fd/"))  # even if it leads to a file
        if is_stream or (os.path.exists(path) and not stat.S_ISREG(os.stat(path).st_mode)):
            with open(path, "ab") as device:  # renaming over /dev/null would replace it
                device.writelines(pieces)
        else:
            _replace(os.path.realpath(path), pieces)
    except (OSError, ValueError) as error:
        raise CommandError(f"cannot write {path}: {reason(error)}") from None


def _replace(path: str, pieces: Iterable[bytes]) -> None:
    temporary = os.path.join(os.path.dirname(path), f".{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if os.path.exists(path):  # it may have been made private
                os.chmod(temporary, stat.S_IMODE(os.stat(path).st_mode))
            file.writelines(pieces)
        os.replace(temporary, path)
    except BaseException:
        if os.path.exists(temporary):
            os.remove(temporary)
        raise


def base_name(path: str) -> str:
    """A file's name as text that any output can hold, whatever the locale made of its bytes."""
    if path == STANDARD_STREAM:
        return "<stdin>"
    return readable(os.path.basename(path))


def readable(path: str) -> str:
    errors = "surrogatepass" if sys.platform == "win32" else "surrogateescape"
    return path.encode("utf-8", errors).decode("utf-8", "replace")
