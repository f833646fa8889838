"""Reads a roster: the list of a class's students, as a CSV file from a spreadsheet or a platform.

Such files differ in their encoding, their separator and their line ends. All three are noted, so
that the file can be written back in the same form with the marks in it.
"""

import codecs
import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

from tvm.base.encoding import END_OF_FILE_MARK, looks_binary, wide_encoding
from tvm.base.errors import CommandError
from tvm.base.files import read_file
from tvm.base.limits import MIB

_SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\r?\n')  # Excel reads this as the first line
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_SAVE_AS_CSV = "in the spreadsheet, save it as CSV"


@dataclass(frozen=True)
class CsvForm:
    """How a CSV file is written."""

    byte_order_mark: bytes
    encoding: str
    separator: str
    line_end: str
    first_line: str  # a line that only names the separator, or nothing


@dataclass(frozen=True)
class Roster:
    """Every row has a cell for each heading. A blank row is kept, but is no student."""

    path: Path
    form: CsvForm
    headings: list[str]
    rows: list[list[str]]


def read_roster(path: Path) -> Roster:
    """Read a roster, or raise an error that says what is wrong with it."""
    data = read_file(str(path), 64 * MIB)
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise CommandError(f"the roster {path} is a workbook, not a CSV file", _SAVE_AS_CSV)
    mark, encoding, text = _decoded(data, path)
    text = text.lstrip("\ufeff").replace("\r\r\n", "\r\n").rstrip("\r\n" + END_OF_FILE_MARK)
    first_line = _SEPARATOR_LINE.match(text)
    body = text[first_line.end() :] if first_line else text
    separator = first_line[1] if first_line else _separator_of(body)
    line_end = re.search(r"\r\n|\r|\n", text)
    form = CsvForm(
        mark,
        encoding,
        separator,
        line_end[0] if line_end else "\n",
        first_line[0] if first_line else "",
    )
    rows = _rows(body, separator, path)
    if len(rows) < 2:
        raise CommandError(f"the roster {path} needs a row of headings, and a row for each student")
    return Roster(path, form, rows[0], rows[1:])


def _decoded(data: bytes, path: Path) -> tuple[bytes, str, str]:
    """The byte-order mark, the encoding and the text. The text encodes back to the same bytes."""
    mark = next((mark for mark in _MARKS if data.startswith(mark)), b"")
    known = _MARKS.get(mark) or wide_encoding(data)
    for encoding in [known] if known else ["utf-8", "cp1252", "latin-1"]:
        try:
            text = data.removeprefix(mark).decode(encoding)
        except UnicodeDecodeError:
            continue
        if not looks_binary(text) and "\0" not in text:
            return mark, encoding, text
    raise CommandError(f"the roster {path} is not text, or is damaged", _SAVE_AS_CSV)


def _separator_of(text: str) -> str:
    """The separator that the headings have most often, outside quotes."""
    headings = re.split(r"[\r\n]", re.sub(r'"[^"]*"', "", text).strip(" \r\n"), maxsplit=1)[0]
    return max(_SEPARATORS, key=headings.count)


def _rows(text: str, separator: str, path: Path) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            if not rows and not "".join(row).strip():
                continue
            width = len(rows[0]) if rows else len(row)
            if "".join(row[width:]).strip():
                message = (
                    f"{path}:{reader.line_num}: this row has more cells than there are headings"
                )
                raise CommandError(message, f"a cell with {separator} in it needs double quotes")
            rows.append(row[:width] + [""] * (width - len(row)))
    except csv.Error as error:
        raise CommandError(f"{path}:{reader.line_num}: {error}", "check its quotes") from None
    return rows
