"""Tells which machine a source file is for: by its suffix, or else by its mnemonics."""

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
_STRING_OR_COMMENT = r'"[^"\n]*"|(?://|[#;]).*'


def by_suffix(path: str) -> str | None:
    """The machine whose sources have this file's suffix, if there is one."""
    return SUFFIXES.get(os.path.splitext(path)[1].lower())


def suffix_of(machine: str | None) -> str:
    """The usual suffix of a machine's sources."""
    return next((suffix for suffix, name in SUFFIXES.items() if name == machine), ".asm")


def by_content(source: Source, share: float = 1 / 3) -> str | None:
    """The machine whose mnemonics are on most of the lines.

    It is None if two machines tie, or if the mnemonics are on no more than this `share` of the
    lines.
    """
    sample = re.sub(_STRING_OR_COMMENT, "", source.text[:100_000]).lower()
    lines = [re.findall(r"[a-z_][a-z_.]*", line) for line in sample.split("\n")]
    lines = [words for words in lines if words][:_LINES_SAMPLED]
    scores = {name: _score(lines, name) for name in machines.NAMES}
    best = max(scores, key=lambda name: scores[name])
    is_a_tie = list(scores.values()).count(scores[best]) > 1
    lines_with_mnemonics, _ = scores[best]
    if is_a_tie or lines_with_mnemonics <= share * len(lines):
        return None
    return best


def _score(lines: list[list[str]], machine: str) -> tuple[int, int]:
    """How many lines have one of a machine's mnemonics, and how many mnemonics there are.

    The second number breaks a tie, since Paris puts several instructions on a line.
    """
    counts = [len(_mnemonics(machine).intersection(words)) for words in lines]
    return len(counts) - counts.count(0), sum(counts)


def instruction_lines(lines: list[str], machine: str) -> int:
    """How many of the lines look like the machine's instructions, and not like prose."""
    ops = machines.instruction_set(machine).ops
    any_mnemonic = "|".join(map(re.escape, _mnemonics(machine)))
    with_operand = "|".join(
        re.escape(op.mnemonic.split()[0]) for op in ops if op.operands or " " in op.name
    )
    # Any mnemonic may have a number or a string after it. Only some may have a word.
    instruction = rf"""(?:{any_mnemonic})(?:[\s,]+[-+\d"].*)?|(?:{with_operand})[\s,]+\S+"""
    label, comment = r"\w+:|L?\d+", r"(?://|[#;]).*"
    shape = re.compile(rf"(?i)(?:{label})?[\s,]*+(?:{instruction})[\s,]*(?:{comment})?")
    return sum(bool(shape.fullmatch(line.strip()[:200])) for line in lines)


def machine_with(mnemonic: str) -> str | None:
    """The first machine that has this mnemonic, if any has."""
    return next((name for name in machines.NAMES if mnemonic.lower() in _mnemonics(name)), None)


@cache
def _mnemonics(machine: str) -> frozenset[str]:
    table = machines.instruction_set(machine)
    return frozenset(
        name.lower() for name in [*table.aliases, *(op.mnemonic.split()[0] for op in table.ops)]
    )
