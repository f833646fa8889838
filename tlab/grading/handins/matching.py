"""Joins the rows of a roster to the hand-ins. What is unmatched or ambiguous is never guessed.

A `hand-in` column says it outright, and the members of a group may share one hand-in. For any other
row, the hand-in's name must hold the student's number, address or name. Numbers and addresses are
tried first, so two students with the same name are still told apart.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from unicodedata import combining, normalize

from tlab.grading.handins.handin import ARCHIVE, HandIn
from tlab.grading.handins.roster import Roster

# Headings, without accents and in lower case, in English, Portuguese, Spanish and French.
_HAND_IN = re.compile(r"hand ?in")
_FULL_NAME = re.compile(
    r"(?:full |student )?name|student|nom[e]?(?: complet[o]?)?"
    r"|nombre(?: completo)?|alun[oa]|estudante"
)
_FIRST_NAME = re.compile(r"(?:first|given) ?name|prenom|nome proprio")
_LAST_NAME = re.compile(
    r"(?:last|family) ?name|surname|apelido|sobrenome|apellidos?(?: s)?|nom de famille"
)
_IDENTIFIER = re.compile(
    r".*\b(?:s?id|identif\w+|number|num|numero|no|nr|matricula"
    r"|user ?name|login|e ?mail|correio)\b.*|n"
)
_PARTICIPANT = re.compile(r"(?i)participant\w*\s*(\d+)")  # as Moodle's worksheet numbers its rows
_NO_STUDENT = re.compile(r"\s*Points Possible\s*")  # the second row of Canvas's gradebook
_SHORTEST_PART_OF_A_NAME = 4  # digits; a shorter number must be all of an identifier


@dataclass(frozen=True)
class Matching:
    """Rows are given by their index among the roster's rows."""

    hand_in_of: dict[int, str]  # the name of each matched row's hand-in
    absent: dict[int, str]  # the name of each student who seems to have handed in nothing
    doubts: list["Doubt"]
    unclaimed: list[str]  # the hand-ins that belong to no row


@dataclass(frozen=True)
class Doubt:
    """Some rows that fit some hand-ins, but not one to one. Without hand-ins, it names none."""

    students: list[str]
    hand_ins: list[str]
    named: str = ""  # what its `hand-in` cell says


@dataclass(frozen=True)
class _Row:
    index: int
    label: str  # the student's name, or else their number
    hand_in: str
    identifiers: list[str]
    names: list[str]


def match(roster: Roster, hand_ins: list[HandIn]) -> Matching:
    """Find the hand-in of each row."""
    rows = _read_rows(roster)
    keys = [_Keys(hand_in) for hand_in in hand_ins]
    matched: dict[int, str] = {}
    doubts: list[Doubt] = []
    for row in (row for row in rows if row.hand_in):
        named = [key.name for key in keys if key.is_called(row.hand_in)]
        if len(named) == 1:
            matched[row.index] = named[0]
        else:
            doubts.append(Doubt([row.label], named, row.hand_in))

    waiting = [row for row in rows if not row.hand_in]
    for fits in (_Keys.has_identifier, _Keys.has_exact_name, _Keys.holds_name):
        # A hand-in that has its owner is not given to a namesake. A group's name may hold several.
        free = [key for key in keys if key.is_open or key.name not in matched.values()]
        waiting = _match_by(
            fits, waiting, keys if fits is _Keys.has_identifier else free, matched, doubts
        )

    in_doubt = {name for doubt in doubts for name in doubt.hand_ins}
    unclaimed = [key.name for key in keys if key.name not in {*matched.values(), *in_doubt}]
    return Matching(matched, _absent_names(waiting, keys), doubts, unclaimed)


def _match_by(
    fits: Callable[["_Keys", _Row], str],
    rows: list[_Row],
    keys: list["_Keys"],
    matched: dict[int, str],
    doubts: list[Doubt],
) -> list[_Row]:
    """Match the rows that fit one hand-in, and return the rows that fit none.

    `fits` gives the text by which a row fits a hand-in. Two rows that fit by the same text, or by
    a part of it, are namesakes.
    """
    found = {row.index: {k.name: text for k in keys if (text := fits(k, row))} for row in rows}
    claims: dict[str, list[tuple[_Row, str]]] = defaultdict(list)
    for row in rows:
        for name, text in found[row.index].items():
            claims[name].append((row, text))
    for row in rows:
        own = found[row.index]
        rivals = [
            other.label
            for name, text in own.items()
            for other, other_text in claims[name]
            if other is not row and set(text.split()) <= set(other_text.split())
        ]
        if len(own) == 1 and not rivals:
            matched[row.index] = next(iter(own))
        elif own:
            doubt = Doubt(sorted([row.label, *dict.fromkeys(rivals)]), sorted(own))
            if doubt not in doubts:
                doubts.append(doubt)
    return [row for row in rows if not found[row.index]]


def _absent_names(rows: list[_Row], keys: list["_Keys"]) -> dict[int, str]:
    """A name for each absent student that no hand-in and no other absent student has."""
    counts = Counter([*(row.label for row in rows), *(key.name for key in keys)])
    names: dict[int, str] = {}
    for row in rows:
        name = row.label
        if counts[name] > 1:
            name += f" ({row.identifiers[0] if row.identifiers else f'row {row.index + 2}'})"
        if name in names.values():
            name += f" (row {row.index + 2})"
        names[row.index] = re.sub(r"[/\\\0]", "_", name)
    return names


class _Keys:
    """The texts by which a hand-in can be known."""

    def __init__(self, hand_in: HandIn) -> None:
        self.name = hand_in.name or ""
        self._all_names = {
            normalize("NFC", x).casefold() for x in (self.name, *hand_in.other_names)
        }
        self._identifiers = {_words(text) for text in (self.name, *hand_in.identifiers)}
        self._words = _words(self.name)
        # Nothing but its name says whose it is, and that may be the names of a whole group.
        self.is_open = not hand_in.identifiers or " & " in self.name

    def is_called(self, name: str) -> bool:
        name = normalize("NFC", name).casefold()
        return not self._all_names.isdisjoint([name, ARCHIVE.sub("", name)])

    def has_identifier(self, row: _Row) -> str:
        for identifier in map(_words, row.identifiers):
            is_long = len(identifier) >= _SHORTEST_PART_OF_A_NAME
            if identifier in self._identifiers or (is_long and self._holds(identifier)):
                return identifier
        return ""

    def has_exact_name(self, row: _Row) -> str:
        squeezed = {text.replace(" ", "") for text in self._identifiers}  # Canvas leaves out spaces
        names = (_words(name) for name in row.names)
        return next((name for name in names if name.replace(" ", "") in squeezed), "")

    def holds_name(self, row: _Row) -> str:
        """A platform gives the whole name, so there a part of it is somebody else's name."""
        names = (_words(name) for name in row.names)
        return next((x for x in names if self.is_open and " " in x and self._holds(x)), "")

    def _holds(self, words: str) -> bool:
        return f" {words} " in f" {self._words} "


def _words(text: str) -> str:
    """A text as words in lower case, without accents. Letters and digits are separate words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    plain = "".join(char for char in normalize("NFKD", spaced.casefold()) if not combining(char))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", plain))


def _read_rows(roster: Roster) -> list[_Row]:
    headings = [_words(heading) for heading in roster.headings]

    def cells(row: list[str], pattern: re.Pattern[str]) -> list[str]:
        pairs = zip(headings, row, strict=True)
        return [
            cell.strip() for heading, cell in pairs if pattern.fullmatch(heading) and _words(cell)
        ]

    rows = []
    for index, row in enumerate(roster.rows):
        if not "".join(row).strip() or _NO_STUDENT.fullmatch(row[0]):
            continue
        names = _spellings(cells(row, _FULL_NAME), cells(row, _FIRST_NAME), cells(row, _LAST_NAME))
        identifiers = _with_short_forms(cells(row, _IDENTIFIER))
        if not (names or identifiers):  # the headings are not ones that we know
            names = [cell.strip() for cell in row if _words(cell)][:1]
        label = next(iter([*names, *identifiers]), f"row {index + 2}")
        rows.append(_Row(index, label, "".join(cells(row, _HAND_IN)[:1]), identifiers, names))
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


def _with_short_forms(identifiers: list[str]) -> list[str]:
    """Add what a hand-in's name would hold of each: the start of an address, or a bare number."""
    forms = list(identifiers)
    for identifier in identifiers:
        if participant := _PARTICIPANT.fullmatch(identifier):
            forms.append(participant[1])
        elif "@" in identifier and _words(identifier.partition("@")[0]):
            forms.append(identifier.partition("@")[0])
    return forms
