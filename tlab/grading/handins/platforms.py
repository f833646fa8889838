"""Reads the names that Moodle, Blackboard, Gradescope and Canvas give to the entries of a download.

A platform puts each student's name and number into the names of their files. Reading those tells
which entries belong together, and what the student called each file. A name that only happens to
fit a pattern must never join two students. So each reader looks at the whole download, and an entry
that no reader claims stays by itself.
"""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tlab.grading.causes import Cause, Reason, cause
from tlab.grading.handins.handin import ARCHIVE
from tvm.base.encoding import decode
from tvm.base.errors import CommandError
from tvm.base.files import read_file
from tvm.base.limits import MIB


@dataclass
class Upload:
    """The entries of a download that belong to one student or group."""

    name: str
    number: str = ""  # the platform's; it tells namesakes apart
    entries: list[str] = field(default_factory=list)  # all of them, even those that are not used
    folder: str | None = None  # the entry that is the hand-in
    files: dict[str, str] = field(default_factory=dict)  # or else its entries, by their own names
    identifiers: list[str] = field(default_factory=list)
    notes: list[Cause] = field(default_factory=list)
    problem: Cause | None = None

    def add_file(self, own_name: str, entry: str) -> None:
        """Take an entry as the file that the student gave this name."""
        if own_name in self.files:
            self.problem = cause(Reason.RIVAL_FILES, own_name)
        self.files[own_name] = entry


@dataclass(frozen=True)
class Entries:
    """The names at the top of a download."""

    home: Path
    folders: list[str]
    files: list[str]


def read_uploads(entries: Entries) -> list[Upload]:
    """The uploads of the one platform that the download comes from, if it comes from any."""
    for read in _READERS:
        if uploads := read(entries):
            return uploads
    return []


# Moodle: a folder `NAME_11_assignsubmission_file`, or that name in front of each file's own.

_MOODLE = re.compile(
    r"(?s)(?P<name>.+)_(?P<number>\d+)_assignsubmission_(?P<kind>[a-z]+)_?(?P<file>.*)"
)


def _moodle(entries: Entries) -> list[Upload]:
    uploads: dict[str, Upload] = {}
    for entry in [*entries.folders, *entries.files]:
        parts = _MOODLE.fullmatch(entry)
        if not parts:
            continue
        name, number = parts["name"], parts["number"]
        upload = uploads.setdefault(f"{name}_{number}", Upload(name, number))
        upload.identifiers = [name, f"Participant {number}"]
        upload.entries.append(entry)
        if parts["kind"] != "file":  # text that was typed into the page, or a comment
            continue
        if entry in entries.files:
            upload.add_file(entry if parts["file"][:1] in ("", ".") else parts["file"], entry)
        elif upload.folder:
            upload.problem = cause(Reason.RIVAL_FILES, entry)
        else:
            upload.folder = entry
    return list(uploads.values())


# Blackboard: `TITLE_user_attempt_2026-05-17-21-04-11_main.py`, and a receipt that ends in `.txt`.

_BLACKBOARD = re.compile(
    r"(?s)(?P<title_and_user>.+_.+)_[^\W\d_]+_(?P<time>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)"
)
_FIRST_LINE_OF_RECEIPT = re.compile(r"\w+ ?: (?P<name>.+) \((?P<user>[^()]+)\)\s*")


def _blackboard(entries: Entries) -> list[Upload]:
    by_student: dict[str, list[re.Match[str]]] = defaultdict(list)
    for parts in filter(None, map(_BLACKBOARD.fullmatch, entries.files)):
        by_student[parts["title_and_user"]].append(parts)
    # Both the title and a user's name may have `_` in them, but all the entries share the title.
    title = os.path.commonprefix(list(by_student)).rpartition("_")[0]  # noqa: RUF071
    return [
        _blackboard_upload(title_and_user.removeprefix(title + "_"), own, entries.home)
        for title_and_user, own in by_student.items()
    ]


def _blackboard_upload(user: str, own: list[re.Match[str]], home: Path) -> Upload:
    upload = Upload(user, entries=[parts[0] for parts in own], identifiers=[user])
    times = sorted({parts["time"] for parts in own if parts["file"]})
    for parts in own:
        if parts["file"] and parts["time"] == times[-1]:
            upload.add_file(parts["file"], parts[0])
        elif not parts["file"] and (receipt := _read_receipt(home / parts[0])):
            upload.identifiers.append(receipt["name"])
            if parts["title_and_user"].endswith("_" + receipt["user"]):
                upload.name = receipt["user"]
    if len(times) > 1:
        upload.notes.append(cause(Reason.EARLIER_ATTEMPTS_LEFT_OUT, len(times), times[-1]))
    return upload


def _read_receipt(path: Path) -> re.Match[str] | None:
    with suppress(CommandError):
        return _FIRST_LINE_OF_RECEIPT.fullmatch(
            decode(read_file(str(path), MIB)).partition("\n")[0]
        )
    return None


# Gradescope: folders such as `submission_501`, and a file that says whose each one is.

GRADESCOPE_NAMES = "submission_metadata.yml"


def _gradescope(entries: Entries) -> list[Upload]:
    if GRADESCOPE_NAMES not in entries.files:
        return []
    metadata = _read_yaml(entries.home / GRADESCOPE_NAMES)
    uploads = []
    for folder in entries.folders:
        submitters = _submitters(metadata.get(folder))
        names = [person["name"] for person in submitters if person.get("name")]
        upload = Upload(" & ".join(names) or folder, folder.rpartition("_")[2], [folder], folder)
        upload.identifiers = [value for person in submitters for value in person.values() if value]
        uploads.append(upload)
    return uploads


def _read_yaml(path: Path) -> dict[str, Any]:
    import yaml

    try:
        # This loader makes only strings, lists and dictionaries, whatever the file asks for.
        loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        document = yaml.load(decode(read_file(str(path), 256 * MIB)), loader)
    except yaml.YAMLError as error:
        message = f"cannot read {path.name}: {' '.join(str(error).split())}"
        raise CommandError(message, "download it again, or delete it") from None
    return document if isinstance(document, dict) else {}


def _submitters(submission: Any) -> list[dict[str, str]]:
    """The name, number and address of each student of a submission. Ruby starts keys with `:`."""
    if not isinstance(submission, dict):
        return []
    people = submission.get(":submitters") or submission.get("submitters") or []
    return [
        {
            key.lstrip(":"): value
            for key, value in person.items()
            if key.lstrip(":") in ("name", "sid", "email") and isinstance(value, str)
        }
        for person in people
        if isinstance(person, dict)
    ]


# Canvas: `name_12_34_main.py`, where 12 is the student's number and 34 is the file's.

_CANVAS = re.compile(
    r"(?s)(?:(?P<name>.+?)(?:_LATE|_late)?_(?P<number>\d+)"
    r"|(?:LATE_)?(?P<anonymous>anon_[A-Za-z0-9]{5})(?:_LATE)?)"
    r"_(?:(?P<file_number>\d+)_(?P<file>.+)|(?:link|text)\.html)"
)
_UPLOADED_AGAIN = re.compile(r"(?s)(?P<stem>.+)-\d{1,2}(?P<suffix>(?:\.tar)?\.\w+|)")


def _canvas(entries: Entries) -> list[Upload]:
    by_student: dict[tuple[str, str], list[re.Match[str]]] = defaultdict(list)
    for parts in _without_look_alikes(list(filter(None, map(_CANVAS.fullmatch, entries.files)))):
        by_student[parts["anonymous"] or parts["name"], parts["number"] or ""].append(parts)
    uploads = [_canvas_upload(name, number, own) for (name, number), own in by_student.items()]
    # The entries `TP_1_51000_main.py` and `TP_1_51001_main.py` fit too, but are two students' work.
    names = {upload.name for upload in uploads}
    archives = [entry for upload in uploads for entry in upload.entries if ARCHIVE.search(entry)]
    if len(names) == 1 and (len(uploads) > 1 or len(archives) > 1):
        return []
    is_whole_download = sum(len(x.entries) for x in uploads) == len(entries.files + entries.folders)
    if is_whole_download and len(names) > 1:
        return uploads
    # Canvas writes each name in lower case.
    return [x for x in uploads if x.name == x.name.lower() or x.name.startswith("anon_")]


def _without_look_alikes(matches: list[re.Match[str]]) -> list[re.Match[str]]:
    """Canvas gives each file its own number. `PL_2025_26_g1.zip` and `..._g2.zip` share theirs."""

    def prefix(parts: re.Match[str]) -> str:
        return parts[0].removesuffix(parts["file"] or "")

    archives = Counter(prefix(parts) for parts in matches if ARCHIVE.search(parts[0]))
    return [parts for parts in matches if archives[prefix(parts)] < 2]


def _canvas_upload(name: str, number: str, own: list[re.Match[str]]) -> Upload:
    upload = Upload(name, number, [parts[0] for parts in own], identifiers=[name, number])
    oldest_first = sorted((x for x in own if x["file"]), key=lambda x: int(x["file_number"]))
    for parts in oldest_first:
        upload.add_file(parts["file"], parts[0])
    # Canvas renames `main.py` to `main-1.py` when it is uploaded again. The newest one counts.
    newest = {_first_name_of(parts["file"]): parts for parts in oldest_first}
    for first_name, parts in newest.items():
        # The student may have chosen such a name, so the file keeps it too, if that does no harm.
        if ARCHIVE.search(first_name) or first_name.endswith((".java", ".c", ".cpp")):
            del upload.files[parts["file"]]
        if upload.files.get(first_name, parts[0]) != parts[0]:
            upload.notes.append(cause(Reason.FILE_UPLOADED_AGAIN, parts["file"], first_name))
        upload.files[first_name] = parts[0]
    return upload


def _first_name_of(file: str) -> str:
    again = _UPLOADED_AGAIN.fullmatch(file)
    return again["stem"] + again["suffix"] if again else file


def canvas_name(file: str) -> str | None:
    """The student's name, if a file's name has the form that Canvas gives."""
    parts = _CANVAS.fullmatch(file)
    return parts["name"] if parts else None


# Canvas comes last, since its pattern also fits the names of the others.
_READERS: list[Callable[[Entries], list[Upload]]] = [_moodle, _blackboard, _gradescope, _canvas]
