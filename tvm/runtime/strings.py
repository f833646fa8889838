"""A program's strings: short ones are plain `str`, long ones are `Rope`s."""

from __future__ import annotations

from tvm.base.limits import MemoryMeter

# Up to this length a string is too small to be worth metering or sharing.
SHORT = 256


class Rope:
    """A long string, kept as a tree of its pieces until someone needs its characters.

    Copying both halves at every concatenation would make a string that grows a character at a time
    cost quadratic time. A rope also counts against the memory limit for as long as it lives.
    """

    __slots__ = ("home", "joins", "length", "meter", "tree")

    def __init__(self, tree: object, length: int, joins: int, meter: MemoryMeter) -> None:
        self.length = 0  # what __del__ gives back if the charge is refused
        self.meter = meter
        meter.charge(length)
        meter.in_strings += length
        self.length = length
        self.tree = tree  # a str, or a pair of trees
        self.joins = joins
        self.home: object = None  # where it is in native memory, if it is only a view of that
        if joins * SHORT > length:  # the tree would soon outweigh the characters
            str(self)

    def __del__(self) -> None:
        self.meter.used -= self.length
        self.meter.in_strings -= self.length

    def __len__(self) -> int:
        return self.length

    def __str__(self) -> str:
        pieces: list[str] = []
        pending = [self.tree]
        while pending:
            node = pending.pop()
            if isinstance(node, tuple):
                pending += node[1], node[0]
            else:
                pieces.append(str(node))
        self.tree = flat = "".join(pieces)
        self.joins = 0
        return flat


Text = str | Rope


class NumberedString:
    """A string on a machine where each has an address of its own, which the number stands for."""

    __slots__ = ("number", "text")

    def __init__(self, number: int, text: Text) -> None:
        self.number = number
        self.text = text

    def __len__(self) -> int:
        return len(self.text)

    def __str__(self) -> str:
        return str(self.text)


def concatenate(meter: MemoryMeter, left: Text, right: Text) -> Text:
    length = len(left) + len(right)
    if length <= SHORT:
        return f"{left}{right}"
    left_tree, left_joins = (left.tree, left.joins) if isinstance(left, Rope) else (left, 0)
    right_tree, right_joins = (right.tree, right.joins) if isinstance(right, Rope) else (right, 0)
    return Rope((left_tree, right_tree), length, left_joins + right_joins + 1, meter)


def metered(meter: MemoryMeter, text: str) -> Text:
    return text if len(text) <= SHORT else Rope(text, len(text), 0, meter)


def same_text(left: Text, right: Text) -> bool:
    return len(left) == len(right) and str(left) == str(right)
