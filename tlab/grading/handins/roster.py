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
_MAX_TITLE_ROWS = 10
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
    title_rows: list[list[str]]  # any that stand above the headings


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
    start = _index_of_headings(rows)
    if len(rows) < start + 2:
        raise CommandError(f"the roster {path} needs a row of headings, and a row for each student")
    width = len(rows[start][1])
    table = [_with_width(width, cells, f"{path}:{line}", separator) for line, cells in rows[start:]]
    return Roster(path, form, table[0], table[1:], [cells for _, cells in rows[:start]])


def _index_of_headings(rows: list[tuple[int, list[str]]]) -> int:
    """The headings are the first row with several filled cells. Above them there may be a title."""
    filled = [sum(bool(cell.strip()) for cell in cells) for _, cells in rows[:_MAX_TITLE_ROWS]]
    for index, count in enumerate(filled):
        # Under a single heading, a row with two cells is a mistake.
        has_rows_like_it = index == 0 or any(other > 1 for other in filled[index + 1 :])
        if count > 1 and has_rows_like_it:
            return index
    return next((index for index, count in enumerate(filled) if count), 0)


def _with_width(width: int, cells: list[str], place: str, separator: str) -> list[str]:
    if "".join(cells[width:]).strip():
        message = f"{place}: this row has more cells than there are headings"
        raise CommandError(message, f"a cell with {separator} in it needs double quotes")
    return cells[:width] + [""] * (width - len(cells))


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
    """The separator that is outside quotes on most of the first lines, and then most often."""
    lines = re.sub(r'"[^"]*"', "", text).strip(" \r\n").splitlines()[:_MAX_TITLE_ROWS]

    def merit(separator: str) -> tuple[int, int]:
        counts = [line.count(separator) for line in lines]
        return len(counts) - counts.count(0), sum(counts[:1])

    return max(_SEPARATORS, key=merit)


def _rows(text: str, separator: str, path: Path) -> list[tuple[int, list[str]]]:
    """The cells of each row, with the number of its line."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
    try:
        return [(reader.line_num, cells) for cells in reader]
    except csv.Error as error:
        raise CommandError(f"{path}:{reader.line_num}: {error}", "check its quotes") from None
