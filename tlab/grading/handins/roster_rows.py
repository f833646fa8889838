"""Picks out of a roster what can identify each student: their names, numbers and addresses."""

import re
from dataclasses import dataclass
from unicodedata import combining, normalize

from tlab.grading.handins.roster import Roster

# Headings, as `words` gives them, in English, Portuguese, Spanish, French and German.
_HAND_IN = re.compile(r"hand ?in")
_FULL_NAME = re.compile(
    r"(?:full |student |vollstandiger )?name|student|nome?(?: completo?)?|nombre(?: completo)?"
    r"|alun[oa]|estudante"
)
_FIRST_NAME = re.compile(r"(?:first|given) ?name|prenom|nome proprio|vorname")
_LAST_NAME = re.compile(
    r"(?:last|family) ?name|surname|apelido|sobrenome|apellidos?(?: s)?|nom de famille|nachname"
)
_IDENTIFIER = re.compile(
    r".*\b(?:s?id|identif\w+|number|num|numero|no|nr|matricula"
    r"|user ?name|login|e ?mail|correio)\b.*|n"
)
# How Moodle's worksheet numbers its rows. That is no student number, but a download has it too.
PARTICIPANT = re.compile(r"(?i)(?:participant\w*|teilnehmer\D*)\s*(\d+)")
_NO_STUDENT = re.compile(r"\s*Points Possible\s*")  # the second row of Canvas's gradebook


@dataclass(frozen=True)
class Row:
    """One student of a roster."""

    index: int  # among the roster's rows
    label: str  # the student's name, or else their number
    hand_in: str  # what the `hand-in` column says
    identifiers: list[str]
    names: list[str]  # the ways to write their name


def words(text: str) -> str:
    """A text as words in lower case, without accents. Letters and digits are separate words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    plain = "".join(char for char in normalize("NFKD", spaced.casefold()) if not combining(char))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", plain))


def read_rows(roster: Roster) -> list[Row]:
    """The rows that stand for students."""
    headings = [words(heading) for heading in roster.headings]

    def under(heading_pattern: re.Pattern[str], cells: list[str]) -> list[str]:
        pairs = zip(headings, cells, strict=True)
        return [
            x.strip() for heading, x in pairs if heading_pattern.fullmatch(heading) and words(x)
        ]

    rows = []
    for index, cells in enumerate(roster.rows):
        if not "".join(cells).strip() or _NO_STUDENT.fullmatch(cells[0]):
            continue
        names = _spellings(*(under(x, cells) for x in (_FULL_NAME, _FIRST_NAME, _LAST_NAME)))
        identifiers = under(_IDENTIFIER, cells)
        if participant := PARTICIPANT.fullmatch(cells[0].strip()):
            identifiers.insert(0, f"Participant {participant[1]}")
        if not (names or identifiers):  # the headings are not ones that we know
            names = [cell.strip() for cell in cells if words(cell)][:1]
        label = next(iter([*names, *identifiers]), f"row {index + 2}")
        rows.append(Row(index, label, "".join(under(_HAND_IN, cells)[:1]), identifiers, names))
    return rows


def _spellings(full: list[str], first: list[str], last: list[str]) -> list[str]:
    """The ways to write a student's name: with the family name last, and with it first."""
    if full and bool(first) != bool(last):  # a heading such as `Nome` may mean only a part
        first, last = first or full, last or full
    if first and last:
        return [f"{first[0]} {last[0]}", f"{last[0]} {first[0]}"]
    if full and "," in full[0]:
        family, _, given = full[0].partition(",")
        return [full[0], f"{given} {family}"]
    if full:
        *given_names, family = full[0].split()
        return [full[0], " ".join([family, *given_names])]
    return []
