"""Reads the usual command lines without the typer library, so that a command starts sooner.

Importing typer takes five times as long as starting Python, and scripts run `tvm` and `tassembler`
thousands of times. So a command first gives its arguments to `read`:

    read(["p.tbc", "--max-steps", "99", "--count"], TVM_OPTIONS)
    returns (["p.tbc"], {"max_steps": 99, "count": True})

`read` accepts only what is plainly right. For anything else it returns no files, and the command
then hands the line to typer. So only typer prints help and explains mistakes.
tests/test_quick_reading.py checks that a line means the same to both.
"""

from __future__ import annotations

import sys

from tvm.base.startup import TYPE_CHECKING
from tvm.runtime.options import EDITIONS, ENGINES

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from typing import Any

    # Converts the text of an option's value. It raises ValueError if the text is not valid.
    Reader = Callable[[str], object]

_SHORT_NAMES = {"-o": "--output"}
_EXPANDED_ON_WINDOWS = set("~$%*?[")  # there, typer expands these as a Unix shell would


def read(words: list[str], known: Mapping[str, Reader | None]) -> tuple[list[str], dict[str, Any]]:
    """Split a command line into its files and its options. No files means that typer must read it.

    `known` gives the reader of each option's value, or None for a switch, which takes no value.
    """
    try:
        files, given = _split(words, known)
    except (ValueError, StopIteration):  # StopIteration: the last option lacks its value
        return [], {}
    if given and sys.platform == "win32" and _EXPANDED_ON_WINDOWS.intersection("".join(words)):
        return [], {}
    return files, given


def _split(
    words: list[str], known: Mapping[str, Reader | None]
) -> tuple[list[str], dict[str, Any]]:
    files: list[str] = []
    given: dict[str, Any] = {}
    unread = iter(words)
    for word in unread:
        if not word.startswith("-"):
            files.append(word)
            continue
        flag, equals_sign, text = _SHORT_NAMES.get(word, word).partition("=")
        if flag not in known:
            raise ValueError(word)
        name = flag.removeprefix("--").replace("-", "_")
        reader = known[flag]
        if reader is None:
            if equals_sign:
                raise ValueError(word)
            given[name] = True
        elif equals_sign:  # --seed=5
            given[name] = reader(text)
        else:  # --seed 5
            given[name] = reader(next(unread))
    return files, given


def count(text: str) -> int:
    """Read a whole number that is 0 or more."""
    if int(text) < 0:
        raise ValueError(text)
    return int(text)


def seconds(text: str) -> float:
    """Read a time that is above 0."""
    if not float(text) > 0:  # written this way round to catch NaN
        raise ValueError(text)
    return float(text)


def one_of(choices: tuple[str, ...]) -> Reader:
    """Make a reader that accepts only these words."""

    def read_choice(text: str) -> str:
        if text not in choices:
            raise ValueError(text)
        return text

    return read_choice


# The options of `tvm` that are read here. app.py declares all of them.
TVM_OPTIONS: dict[str, Reader | None] = {
    "--max-steps": count,
    "--timeout": seconds,
    "--max-memory": count,
    "--max-output": count,
    "--stack-size": count,
    "--call-depth": count,
    "--engine": one_of(ENGINES),
    "--edition": one_of(EDITIONS),
    "--seed": int,
    "--trace": None,
    "--count": None,
    "--dump": None,
    "--course": None,
    "--maze": None,
}
