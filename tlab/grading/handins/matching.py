"""Joins the rows of a roster to the hand-ins. What is unmatched or ambiguous is never guessed.

A `hand-in` column says it outright. Any other row is tried by its student number or its e-mail
address, and then by its name. So two students with the same name are still told apart. A platform
is a site on which students hand in, such as Moodle or Canvas. It names each hand-in itself.

A wrong match would give one student another's mark. So a row is left in doubt if it fits several
hand-ins, if another row fits in the same way, or if its number and its name disagree.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from unicodedata import normalize

from tlab.grading.handins.handin import ARCHIVE, HandIn
from tlab.grading.handins.roster import Roster
from tlab.grading.handins.roster_rows import Row, read_rows, words

_STUDENT_NUMBER = re.compile(r"(?!(?:19|20)\d\d$)\d{4,}")  # neither a year nor a row's number
# Words that stand beside a name in the name of a hand-in, and are no part of a longer name.
_NOT_A_NAME = re.compile(
    r"\d+|\w\w?|and|lab|tpc|late|final|anon|participant\w*|submission"
    r"|gr[ou]+p[oe]?|team|proje[ct]+o?|trabalho|entrega|compil\w+"
)


@dataclass(frozen=True)
class Doubt:
    """Some rows that may go with some hand-ins.

    `hand_ins` is empty if the row names a hand-in that does not exist.
    """

    students: list[str]
    hand_ins: list[str]
    named: str = ""  # what its `hand-in` cell says


@dataclass(frozen=True)
class Matching:
    """Rows are given by their index among the roster's rows."""

    labels: dict[int, str]  # the name of every student
    hand_in_of: dict[int, str]  # the name of each matched row's hand-in
    absent: dict[int, str]  # the name of each student who seems to have handed in nothing
    doubts: list[Doubt]
    unclaimed: list[str]  # the hand-ins that belong to no row


@dataclass(frozen=True)
class _Fit:
    """One way in which a row goes with a hand-in."""

    hand_in: str
    text: str  # the number, address or name that they share
    is_sure: bool = True


def match(roster: Roster, hand_ins: list[HandIn]) -> Matching:
    """Find the hand-in of each row."""
    rows, keys = read_rows(roster), [_Keys(hand_in) for hand_in in hand_ins]
    by_name = _fits_by_name(rows, keys)
    fits = _fits_by_identifier(rows, keys, by_name)
    # One person's hand-in, once its owner is known, is not offered to a namesake.
    owned = {fit.hand_in for own in fits.values() for fit in own if fit.is_sure}
    owned &= {key.name for key in keys if key.is_one_persons}
    for row in rows:
        if row.hand_in:
            fits[row.index] = [
                _Fit(x.name, str(row.index)) for x in keys if x.is_called(row.hand_in)
            ]
        elif not fits[row.index]:
            fits[row.index] = [fit for fit in by_name[row.index] if fit.hand_in not in owned]

    matched, doubts = _settle(rows, fits)
    mentioned = {fit.hand_in for own in fits.values() for fit in own}
    absent = [row for row in rows if not (fits[row.index] or row.hand_in)]
    return Matching(
        labels={row.index: row.label for row in rows},
        hand_in_of=matched,
        absent=_names_for_absent(absent, keys),
        doubts=doubts,
        unclaimed=[key.name for key in keys if key.name not in mentioned],
    )


def _settle(rows: list[Row], fits: dict[int, list[_Fit]]) -> tuple[dict[int, str], list[Doubt]]:
    """Match each row that has one sure fit, which no other row shares. The rest are doubts."""
    rows_by_fit: dict[_Fit, list[Row]] = defaultdict(list)
    for row in rows:
        for fit in fits[row.index]:
            rows_by_fit[fit].append(row)
    matched: dict[int, str] = {}
    doubts: list[Doubt] = []
    for row in rows:
        own = fits[row.index]
        sharing = {other.index: other.label for fit in own for other in rows_by_fit[fit]}
        if len(own) == 1 and own[0].is_sure and len(sharing) == 1:
            matched[row.index] = own[0].hand_in
        elif own or row.hand_in:
            students = sorted(sharing.values()) or [row.label]
            doubt = Doubt(students, sorted({fit.hand_in for fit in own}), row.hand_in)
            if doubt not in doubts:
                doubts.append(doubt)
    return matched, doubts


def _fits_by_identifier(
    rows: list[Row], keys: list["_Keys"], by_name: dict[int, list[_Fit]]
) -> dict[int, list[_Fit]]:
    fits: dict[int, list[_Fit]] = {row.index: [] for row in rows}
    words_of_all_names = set().union(*map(_name_words, rows))
    for key in keys:
        contained = {row.index: text for row in rows if (text := key.identifier_of(row))}
        contained = _without_parts_of_others(contained)  # pg55123 is not also the number 55123
        for row in rows:
            if row.index in contained:
                is_sure = not key.names_somebody_else(row, words_of_all_names)
                fits[row.index].append(_Fit(key.name, contained[row.index], is_sure))
    for index, own in fits.items():
        named = {fit.hand_in for fit in by_name[index] if fit.is_sure}
        if own and named and named.isdisjoint(fit.hand_in for fit in own):
            own += by_name[index]  # its number says one thing, and its name another
    return fits


def _name_words(row: Row) -> set[str]:
    """The words of a student's name, without initials and short words such as `de`."""
    return {word for name in row.names for word in words(name).split() if len(word) > 2}


def _without_parts_of_others(texts: dict[int, str]) -> dict[int, str]:
    """Leave out each text whose words are only a part of another of these texts."""
    return {
        index: text
        for index, text in texts.items()
        if not any(text != other and f" {text} " in f" {other} " for other in texts.values())
    }


def _fits_by_name(rows: list[Row], keys: list["_Keys"]) -> dict[int, list[_Fit]]:
    spellings = {row.index: [words(name) for name in row.names] for row in rows}
    counts = Counter(word for key in keys for word in set(key.words.split()))
    # A word that most hand-ins have is the name of the course or of the assignment.
    usual_words = {word for word, count in counts.items() if count > max(2, len(keys) / 2)}
    fits: dict[int, list[_Fit]] = defaultdict(list)
    for key in keys:
        exact = {n: name for n, own in spellings.items() for name in own if key.has_name(name)}
        contained = {} if exact else key.names_contained(spellings)
        is_sure = bool(exact) or key.has_only(list(contained.values()), usual_words)
        for index, name in (exact or contained).items():
            fits[index].append(_Fit(key.name, " ".join(sorted(name.split())), is_sure))
    return fits


def _names_for_absent(rows: list[Row], keys: list["_Keys"]) -> dict[int, str]:
    """A name for each absent student that no hand-in and no other absent student has."""
    counts = Counter([*(row.label for row in rows), *(key.name for key in keys)])
    names: dict[int, str] = {}
    for row in rows:
        name = row.label
        if counts[name] > 1 and row.identifiers:
            name += f" ({row.identifiers[0]})"
        if (counts[name] > 1 and not row.identifiers) or name in names.values():
            name += f" (row {row.index + 2})"
        names[row.index] = re.sub(r"[/\\\0]", "_", name)
    return names


class _Keys:
    """The texts by which a hand-in can be known."""

    def __init__(self, hand_in: HandIn) -> None:
        self.name = hand_in.name or ""
        self.words = words(self.name)
        self._all_names = {_folded(name) for name in (self.name, *hand_in.other_names)}
        self._from_platform = {words(text) for text in hand_in.identifiers}
        # Canvas leaves the spaces out of a name.
        self._squeezed = {text.replace(" ", "") for text in (self.words, *self._from_platform)}
        self.is_one_persons = bool(hand_in.identifiers) and " & " not in self.name

    def is_called(self, name: str) -> bool:
        """Whether the teacher may call the hand-in so."""
        return not self._all_names.isdisjoint([_folded(name), ARCHIVE.sub("", _folded(name))])

    def identifier_of(self, row: Row) -> str:
        """The row's number or address that belongs to this hand-in, if any does."""
        for identifier in row.identifiers:
            if words(identifier) in self._from_platform:
                return words(identifier)
            text = words(identifier.partition("@")[0])
            has_number = any(map(_STUDENT_NUMBER.fullmatch, text.split()))
            if text == self.words and (has_number or not text.isdigit()):
                return text
            # If a platform named the hand-in, the numbers in that name are no student numbers.
            if has_number and not self._from_platform and self._contains(text):
                return text
        return ""

    def names_somebody_else(self, row: Row, words_of_all_names: set[str]) -> bool:
        """Whether it seems to have another person's name. The row's number then fits by chance."""
        own_words = _name_words(row)
        explained = set(words(" ".join(row.identifiers)).split())
        unexplained = {
            word
            for word in self.words.split()
            if word not in explained and not _NOT_A_NAME.fullmatch(word)
        }
        if not own_words or unexplained <= own_words:
            return False
        if not self._from_platform:  # a student chose this name, and it may have any words
            return own_words.isdisjoint(unexplained) and bool(unexplained & words_of_all_names)
        # A platform gives the student's real name. One word is too little: many are called Ana.
        agreeing = [word for word in own_words if any(word in text for text in self._squeezed)]
        return len(agreeing) < min(2, len(own_words))

    def has_name(self, name: str) -> bool:
        """Whether this is the whole name of the hand-in, or of one of its students."""
        return name.replace(" ", "") in self._squeezed

    def names_contained(self, spellings: dict[int, list[str]]) -> dict[int, str]:
        """The rows' names that are a part of its name. One inside a longer one does not count."""
        contained = {
            n: x for n, own in spellings.items() for x in own if " " in x and self._contains(x)
        }
        return _without_parts_of_others(contained)

    def has_only(self, names: list[str], usual_words: set[str]) -> bool:
        """Whether its name has nothing else that may be a part of somebody's name."""
        explained = usual_words.union(*(name.split() for name in names))
        return all(word in explained or _NOT_A_NAME.fullmatch(word) for word in self.words.split())

    def _contains(self, text: str) -> bool:
        return f" {text} " in f" {self.words} "


def _folded(name: str) -> str:
    return normalize("NFC", name).casefold()
