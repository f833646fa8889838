"""Finds the word that was probably meant."""

from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice

# Comparing is quadratic in a word's length, and a file may have a million labels.
_LONGEST_WORD = 60
_MAX_CANDIDATES = 1000


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known word that is spelled most like this one, if any is near enough."""
    if len(word) > _LONGEST_WORD:
        return None
    by_lower_case = {name.lower(): name for name in known if abs(len(name) - len(word)) <= 3}
    if word.lower() in by_lower_case:
        return by_lower_case[word.lower()]
    matches = get_close_matches(word.lower(), list(islice(by_lower_case, _MAX_CANDIDATES)), 1, 0.7)
    return by_lower_case[matches[0]] if matches else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A help that names the closest known word. It is empty if none is near."""
    meant = closest(word, known)
    return f"did you mean {meant}?" if meant else ""


def nearest(word: str, known: Iterable[str]) -> str:
    """A help that names the closest known word, however far. It suits a short list of names."""
    by_lower_case = {name.lower(): name for name in known}
    matches = get_close_matches(word[:_LONGEST_WORD].lower(), list(by_lower_case), 1, 0)
    return f"did you mean {by_lower_case[matches[0]]}?" if matches else ""
