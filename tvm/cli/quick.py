"""Reads the command lines that scripts give thousands of times over, without typer.

Importing typer takes five Python starts. Whatever is not plainly right is left to it, so it alone
gives help and names mistakes.
"""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from typing import Any

    Reader = Callable[[str], object]  # raises ValueError

_SHORT_NAMES = {"-o": "--output"}
_EXPANDED_ON_WINDOWS = set("~$%*?[")


def read(words: list[str], known: Mapping[str, Reader | None]) -> tuple[list[str], dict[str, Any]]:
    """The files, and the options by name. An option with no reader is a switch.

    There are no files if the line is for typer.
    """
    files: list[str] = []
    given: dict[str, Any] = {}
    unread = iter(words)
    for word in unread:
        if not word.startswith("-"):
            files.append(word)
            continue
        flag, equals, text = _SHORT_NAMES.get(word, word).partition("=")
        if flag not in known:
            return [], {}
        name, reader = flag[2:].replace("-", "_"), known[flag]
        try:
            if reader:
                given[name] = reader(text if equals else next(unread))
            elif equals:
                return [], {}
            else:
                given[name] = True
        except (ValueError, StopIteration):
            return [], {}
    if given and sys.platform == "win32" and _EXPANDED_ON_WINDOWS.intersection("".join(words)):
        return [], {}
    return files, given


def count(text: str) -> int:
    if int(text) < 0:
        raise ValueError(text)
    return int(text)


def seconds(text: str) -> float:
    if not float(text) > 0:
        raise ValueError(text)
    return float(text)


def one_of(choices: tuple[str, ...]) -> Reader:
    return lambda text: choices[choices.index(text)]
