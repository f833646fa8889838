"""Gets at the submission inside a hand-in, which may be an archive inside an archive."""

import shutil
from pathlib import Path

from tlab.grading.causes import Obstacle, Reason
from tlab.grading.folders import entries_in, is_hidden, walk
from tlab.grading.handins.handin import ARCHIVE, DOCUMENT, HandIn

_MAX_NESTED_ARCHIVES = 8


def open_hand_in(hand_in: HandIn, scratch: Path) -> Path:
    """The top folder of the submission. Archives are unpacked under `scratch`."""
    folder = hand_in.folder or _gather(hand_in.loose_files, scratch / "gathered")
    if hand_in.name is None:  # the user's own working folder is taken as it is
        return folder
    unpacker = None
    for level in range(_MAX_NESTED_ARCHIVES):
        archive = _the_archive_in(folder)
        if archive is None:
            return folder
        from tlab.grading.handins.archives import Unpacker

        unpacker = unpacker or Unpacker()
        target = scratch / f"unpacked{level}"
        unpacker.unpack(archive, target)
        folder = _without_wrapper(target)
    raise Obstacle(Reason.TOO_MANY_ARCHIVES, _MAX_NESTED_ARCHIVES)


def _gather(loose_files: dict[str, Path], folder: Path) -> Path:
    """Copy loose files into one folder, under the names that the student gave them."""
    folder.mkdir()
    for name, path in loose_files.items():
        shutil.copy2(path, folder / name)
    return folder


def _without_wrapper(folder: Path) -> Path:
    """The only subfolder, if that is all that the folder holds. Most archives are made so."""
    entries = [entry for entry in folder.iterdir() if not is_hidden(entry.name)]
    if len(entries) == 1 and entries[0].is_dir() and not entries[0].is_symlink():
        return entries[0]
    return folder


def only_folder_beside_documents(folder: Path) -> Path | None:
    """The one subfolder of a folder that otherwise holds only documents, such as a report."""
    entries = [entry for entry in entries_in(folder) if not is_hidden(entry.name)]
    others = [entry for entry in entries if entry.is_dir() or not DOCUMENT.search(entry.name)]
    if len(others) == 1 and others[0].is_dir(follow_symlinks=False):
        return Path(others[0].path)
    return None


def _the_archive_in(folder: Path) -> Path | None:
    """The archive that holds the submission, if there is nothing else but documents.

    Beside a program, an archive is only one of that program's files.
    """
    archives = []
    for entry in walk(folder, is_hidden):
        if is_hidden(entry.name) or DOCUMENT.search(entry.name):
            continue
        if not (ARCHIVE.search(entry.name) and entry.is_file(follow_symlinks=False)):
            return None
        archives.append(Path(entry.path))
    if len(archives) > 1:
        raise Obstacle(Reason.RIVAL_ARCHIVES, " and ".join(sorted(a.name for a in archives)))
    return archives[0] if archives else None
