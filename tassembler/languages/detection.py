"""Which machine a source file is for: by its suffix, or else by its mnemonics."""

import os
import re
from functools import cache

from tassembler.source.text import Source
from tvm import machines

SUFFIXES = {
    ".tasm": "t",
    ".vm": "paris",
    ".mvd": "mvd",
    ".obj": "mvd",
    ".lpdo": "mvd",
    ".atomc": "atomc",
}
TITLES = {
    "t": "the T machine",
    "paris": "the Paris machine",
    "mvd": "the MVD",
    "atomc": "the AtomC machine",
}
_LINES_SAMPLED = 500


def by_suffix(path: str) -> str | None:
    return SUFFIXES.get(os.path.splitext(path)[1].lower())


def suffix_of(machine: str | None) -> str:
    return next((suffix for suffix, name in SUFFIXES.items() if name == machine), ".asm")


def by_content(source: Source, share: float = 1 / 3) -> str | None:
    """The machine that knows a word on the most lines, and on at least this `share` of them."""
    sample = re.sub(r'"[^"\n]*"|(?://|[#;]).*', "", source.text[:100_000]).lower()
    lines = [re.findall(r"[a-z_][a-z_.]*", line) for line in sample.split("\n")]
    lines = [words for words in lines if words][:_LINES_SAMPLED]
    # Paris puts several instructions on a line, so the count of words breaks a tie.
    known = {
        name: [len(_mnemonics(name).intersection(words)) for words in lines]
        for name in machines.NAMES
    }
    scores = {name: (sum(map(bool, counts)), sum(counts)) for name, counts in known.items()}
    best = max(scores, key=scores.__getitem__)
    is_clear = list(scores.values()).count(scores[best]) == 1
    return best if is_clear and scores[best][0] > share * len(lines) else None


def instruction_lines(lines: list[str], machine: str) -> int:
    """How many of the lines look like the machine's instructions, and not like prose."""
    ops = machines.instruction_set(machine).ops
    bare = "|".join(map(re.escape, _mnemonics(machine)))
    named = "|".join(
        re.escape(op.mnemonic.split()[0]) for op in ops if op.operands or " " in op.name
    )
    instruction = rf"""(?:{bare})(?:[\s,]+[-+\d"].*)?|(?:{named})[\s,]+\S+"""
    shape = re.compile(rf"(?i)(?:\w+:|L?\d+)?[\s,]*+(?:{instruction})[\s,]*(?:(?://|[#;]).*)?")
    return sum(bool(shape.fullmatch(line.strip()[:200])) for line in lines)


def machine_with(mnemonic: str) -> str | None:
    return next((name for name in machines.NAMES if mnemonic.lower() in _mnemonics(name)), None)


@cache
def _mnemonics(machine: str) -> frozenset[str]:
    table = machines.instruction_set(machine)
    return frozenset(
        name.lower() for name in [*table.aliases, *(op.mnemonic.split()[0] for op in table.ops)]
    )
