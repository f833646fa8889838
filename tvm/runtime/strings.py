"""A program's strings. A short one is a plain `str`, and a long one is a `Rope`.

Programs often build a long string by adding a little at a time. If each concatenation copied both
halves, that would take quadratic time. A rope avoids the copy: it only keeps the two halves as a
pair. So (a + b) + c is stored as the tree ((a, b), c). The characters are joined once, when they
are needed.

Handlers need not know which kind they have. `len` and `str` work on both, and `concatenate` chooses
the kind of its result.
"""

from __future__ import annotations

from tvm.base.limits import MemoryMeter

# Up to this length, a string is cheap to copy and does not count against the memory limit.
SHORT = 256


class Rope:
    """A long string, kept as a tree of its pieces until its characters are needed.

    Its length counts against the memory limit for as long as it lives.
    """

    __slots__ = ("home", "joins", "length", "meter", "tree")

    def __init__(self, tree: object, length: int, joins: int, meter: MemoryMeter) -> None:
        self.length = 0  # what __del__ gives back if the charge is refused
        self.meter = meter
        meter.charge(length)
        meter.in_strings += length
        self.length = length
        self.tree = tree  # a str, or a pair of trees
        self.joins = joins  # how many pairs the tree has
        self.home: object = None  # its place in the JIT's native memory, if its text is kept there
        if joins * SHORT > length:  # the pairs would soon take more memory than the characters
            str(self)  # flattens the tree

    def __del__(self) -> None:
        self.meter.used -= self.length
        self.meter.in_strings -= self.length

    def __len__(self) -> int:
        return self.length

    def __str__(self) -> str:
        """Join the pieces, and keep the result in place of the tree."""
        pieces: list[str] = []
        pending = [self.tree]  # a stack, because the tree may be too deep for recursion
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
    """A string with a serial number, for a machine on which each string has its own address.

    The number stands for the address, so two equal texts can still be different strings.
    """

    __slots__ = ("number", "text")

    def __init__(self, number: int, text: Text) -> None:
        self.number = number
        self.text = text

    def __len__(self) -> int:
        return len(self.text)

    def __str__(self) -> str:
        return str(self.text)


def concatenate(meter: MemoryMeter, left: Text, right: Text) -> Text:
    """Join two strings. A long result is a rope, and `meter` counts it."""
    length = len(left) + len(right)
    if length <= SHORT:
        return f"{left}{right}"
    left_tree, left_joins = (left.tree, left.joins) if isinstance(left, Rope) else (left, 0)
    right_tree, right_joins = (right.tree, right.joins) if isinstance(right, Rope) else (right, 0)
    return Rope((left_tree, right_tree), length, left_joins + right_joins + 1, meter)


def metered(meter: MemoryMeter, text: str) -> Text:
    """Make a program's string from new text. If it is long, `meter` counts it."""
    return text if len(text) <= SHORT else Rope(text, len(text), 0, meter)


def same_text(left: Text, right: Text) -> bool:
    """Say whether two strings have the same characters."""
    return len(left) == len(right) and str(left) == str(right)
