"""What one student or group handed in."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from tlab.grading.causes import Cause

ARCHIVE = re.compile(r"(?i)\.(?:zip|rar|7z|t[gbx]z2?|tar|(?:tar\.)?(?:gz|bz2|xz))$")
# Reports, pictures and the like, which come with a program but are no part of it.
DOCUMENT = re.compile(
    r"(?i)\.(?:pdf|docx?|od[tps]|rtf|txt|md|tex|html?|pptx?|xlsx?|csv|pages|key|numbers|url|ini"
    r"|png|jpe?g|gif|svg|bmp|heic|webp|mp[34]|m4[av]|mov|mkv|avi|webm|wmv)$"
    r"|^(?:readme|licen[sc]e|thumbs\.db)$"
)


@dataclass(frozen=True)
class HandIn:
    """A hand-in is either a folder or some loose files. An archive is a loose file."""

    name: str | None  # None if there is no class, and one folder is graded by itself
    # Where the teacher sees it, or would if it were unpacked. A path in a command starts here.
    place: Path
    folder: Path | None = None
    loose_files: dict[str, Path] = field(default_factory=dict)  # by the student's names for them
    problem: Cause | None = None  # why it cannot be graded
    is_too_large_to_copy: bool = False
    other_names: tuple[str, ...] = ()  # the class's file may also call it by an entry's name
    identifiers: tuple[
        str, ...
    ] = ()  # the platform's numbers, addresses and names for its students
    notes: tuple[Cause, ...] = ()
