"""A hand-in's fingerprint: a short text that changes if any of its files does."""

import hashlib
import os
from collections.abc import Callable

from tlab.grading.folders import entries_in, walk
from tlab.grading.handins.handin import ARCHIVE, HandIn
from tvm.base.limits import MIB


def fingerprint(
    hand_in: HandIn,
    is_skipped_folder: Callable[[str], bool] = lambda name: name == ".git",
    is_skipped_file: Callable[[str], bool] = lambda _path: False,
    *,
    ignores_archive_names: bool = False,
) -> str:
    """A hash of the names and the contents of a hand-in's files. Their times do not count."""
    files = {name: str(path) for name, path in hand_in.loose_files.items()}
    if hand_in.folder:
        top = os.path.join(hand_in.folder, "")
        for entry in walk(top, is_skipped_folder, with_folders=True):
            # A program may need an empty folder to write in. Any other folder shows in its files.
            if not (entry.is_dir(follow_symlinks=False) and entries_in(entry.path)):
                files[entry.path.removeprefix(top)] = entry.path
    digest = hashlib.sha256()
    for name, path in sorted(files.items()):
        if ignores_archive_names and ARCHIVE.search(name):  # each student names it after themselves
            digest.update(file_digest(path))
        elif not is_skipped_file(path):
            digest.update(os.fsencode(name.replace(os.sep, "/")) + b"\0" + file_digest(path))
    return digest.hexdigest()


def file_digest(path: str) -> bytes:
    """A hash of a file's contents, and of whether it may be executed."""
    digest = hashlib.sha256()
    try:
        if os.path.islink(path):
            digest.update(os.fsencode(os.readlink(path)))
        if os.path.isfile(path):  # reading a pipe could block for ever
            with open(path, "rb", buffering=0) as file:
                digest.update(b"x" if os.fstat(file.fileno()).st_mode & 0o100 else b"-")
                while piece := file.read(MIB):
                    digest.update(piece)
    except OSError:
        digest.update(b"unreadable")
    return digest.digest()
