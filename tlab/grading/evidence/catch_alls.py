"""Recognises a crash that a student's Python program has caught and printed.

Many programs end like this. Such a handler is called a catch-all here:

    except Exception as e:
        print("Error:", e)

It prints the errors that the student raised, but also those of any bug, with the same heading.
Python has too many messages to list them all. So we ask the opposite question: are the words after
the heading the student's own? They are if at least half of them come from the strings in the
student's code.
"""

import re
from functools import cached_property, lru_cache

from tlab.grading.execution.own_code import OwnCode

_CATCH_ALL = re.compile(
    r"except\s+(?:Base)?Exception\s+as\s+(?P<name>\w+)\s*:"
    r"[\s\S]{0,200}?"  # the start of the handler
    r"""["'](?P<heading>[^"'\n]*?)"""
    r"""(?:\{|["']\s*[,+]\s*)(?:str\()?(?P=name)\b"""  # as in f"Error: {e}" or "Error:", e
)
_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*"' r"|'(?:[^'\\\n]|\\.)*'")
_GAP_IN_A_STRING = re.compile(r"\{[^{}]*\}|%[sdr]|\\.")  # a place for a value, or an escape
_QUOTED = re.compile(r"""(?<!\w)'[^']*'|"[^"]*\"""")
_WORD = re.compile(r"\b[^\W\d_]+\b")
# A parser library's message has a place in the test program. Python's own messages have none.
_PLACE = re.compile(r"(?i)\b(?:line|at index) \d")
_MAX_WORDS = 40  # of one line


def is_caught_accident(line: str, own_code: OwnCode, *, is_last_line: bool) -> bool:
    """Whether a catch-all printed this line, for an exception that the student did not raise."""
    strings = _strings_of(own_code)
    ends = [line.index(heading) + len(heading) for heading in strings.headings if heading in line]
    if not ends:
        return False
    message_start = max(ends)
    message = line[message_start:].strip()
    if not message:  # if no line follows with the details, it was an exception with no text
        return is_last_line
    if _PLACE.search(message):
        return False

    # Words in quotes mostly come from the test program, so they count neither way.
    quoted = [range(*found.span()) for found in _QUOTED.finditer(line, message_start)]
    words = list(_WORD.finditer(line))[:_MAX_WORDS]
    words_to_explain = {
        number
        for number, word in enumerate(words)
        if word.start() >= message_start and not any(word.start() in span for span in quoted)
    }
    own = strings.own_words(tuple(word[0] for word in words))
    return 2 * len(words_to_explain & own) < len(words_to_explain)


class _Strings:
    """The strings in a student's Python files."""

    def __init__(self, texts: list[str]) -> None:
        self._texts = texts

    @cached_property
    def headings(self) -> set[str]:
        """What each catch-all prints just before the exception."""
        headings = {
            _GAP_IN_A_STRING.split(found["heading"])[-1].strip()
            for text in self._texts
            for found in _CATCH_ALL.finditer(text)
        }
        return {heading for heading in headings if _WORD.search(heading)}

    @cached_property
    def _phrases(self) -> set[tuple[str, ...]]:
        """The words of each piece of a string that stands between two gaps."""
        return {
            tuple(_WORD.findall(piece))
            for text in self._texts
            for string in _STRING.findall(text)
            for piece in _GAP_IN_A_STRING.split(string[1:-1])
        }

    def own_words(self, words: tuple[str, ...]) -> set[int]:
        """The numbers of the words that belong to a whole phrase from these strings."""
        own: set[int] = set()
        for start in range(len(words)):
            for end in range(start + 1, len(words) + 1):
                if words[start:end] in self._phrases:
                    own.update(range(start, end))
        return own


@lru_cache(maxsize=2)  # a worker grades one student at a time
def _strings_of(own_code: OwnCode) -> _Strings:
    return _Strings(own_code.texts_with_suffix(".py"))
