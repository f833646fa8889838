"""Strings, numbers as text, and input, for the rules of any machine.

Each operation is a `Routine`. Its Python function, here, defines what it means, and the Python tier
calls that. Native code calls the function of the same name in runtime.wat.

A routine raises `Stop` for a case that it does not handle. The compiled code then exits, and the
interpreter does the instruction.
"""

from __future__ import annotations

from tvm.base.errors import Stop
from tvm.base.reals import LONGEST_REAL, Notation
from tvm.base.startup import TYPE_CHECKING
from tvm.jit.ir.nodes import BOOL, INT, OBJECT, REAL, Node, Routine
from tvm.jit.lowering.builder import Builder
from tvm.runtime.strings import SHORT, Rope, Text, concatenate, metered

if TYPE_CHECKING:
    from collections.abc import Callable

_LONGEST_COMPARED = 1 << 14


def _short_enough(text: Text, longest: int = _LONGEST_COMPARED) -> str:
    """The text as a str. One so long that it would delay a limit or Ctrl-C raises Stop."""
    if len(text) > longest:
        raise Stop
    return str(text)


def _same(left: Text, right: Text) -> bool:
    if type(left) is type(right) is str and len(left) <= SHORT:
        return left == right
    return len(left) == len(right) and _short_enough(left) == str(right)


def _order(left: Text, right: Text) -> int:
    first, second = _short_enough(left), _short_enough(right)
    return (first > second) - (first < second)


def _code_at(text: Text, index: int) -> int:
    if not 0 <= index < len(text):
        raise Stop
    if isinstance(text, Rope) and text.joins:  # its pieces must be joined first, which takes time
        return ord(_short_enough(text)[index])
    return ord(str(text)[index])


def join(builder: Builder, left: Node, right: Node) -> Node:
    """Concatenate two strings.

    Parts that are sure to be short are kept apart, so they may be printed without being joined.
    """
    if left.size is not None and right.size is not None and left.size + right.size <= SHORT:
        return builder.text(left, right)
    meter = builder.storage.machine.memory
    routine = Routine(lambda first, second: concatenate(meter, first, second), "join")
    return builder.call(routine, OBJECT, left, right)


def same(builder: Builder, left: Node, right: Node) -> Node:
    """Whether two strings have the same characters."""
    return builder.call(Routine(_same, "same"), BOOL, left, right)


def order(builder: Builder, left: Node, right: Node) -> Node:
    """Compare two strings: -1 if `left` sorts first, 0 if they are equal, and otherwise 1."""
    return builder.call(Routine(_order, "order"), INT, left, right)


def code_at(builder: Builder, text: Node, index: Node) -> Node:
    """The code of the character at `index`."""
    return builder.call(Routine(_code_at, "code_at"), INT, text, index)


def character(builder: Builder, code: Node) -> Node:
    """The string of the one character that has this code."""
    builder.require(builder.op("below", code, 0x110000))
    builder.require(
        builder.op("not", builder.op("below", builder.plus(code, -0xD800), 0x800))
    )  # a surrogate
    return builder.make(Routine(chr, "character"), code, size=1)


def real_text(builder: Builder, value: Node, notation: Notation) -> Node:
    """A real, written in this notation."""
    routine = Routine(notation.text, "real_text", *notation.settings, may_ask_python=True)
    return builder.make(routine, value, size=LONGEST_REAL)


def integer_in(
    builder: Builder,
    text: Node,
    read: Callable[[str], int],
    largest: int,
    *,
    reads_prefix: bool = False,
) -> Node:
    """The integer that `read` finds in a string.

    Native code reads plain digits by itself, up to `largest`, so `read` must give the usual value
    for those. With `reads_prefix`, spaces may come before the number, and a space ends it.
    """
    routine = Routine(
        lambda text: read(_short_enough(text, SHORT)), "integer_in", reads_prefix, float(largest)
    )
    return builder.call(routine, INT, text)


def real_in(
    builder: Builder, text: Node, read: Callable[[str], float], *, reads_prefix: bool = False
) -> Node:
    """The real that `read` finds in a string. The arguments are like those of `integer_in`."""
    return builder.call(
        Routine(lambda text: read(_short_enough(text, SHORT)), "real_in", reads_prefix, True),
        REAL,
        text,
    )


def read_line(builder: Builder) -> Node:
    """Read the next line, or word, if it is in the buffer. Only the interpreter waits for input."""
    machine, start = builder.storage.machine, builder.registers["input"]

    def line_end(position: int) -> int:
        end = machine.console.keyboard.buffer.find(b"\n", position)
        if end < 0:
            raise Stop
        return end

    def line(first: int, last: int) -> Text:
        return metered(machine.memory, machine.console.keyboard.buffer[first:last].decode())

    end = builder.call(Routine(line_end, "line_end"), INT, start)
    text = builder.call(Routine(line, "line"), OBJECT, start, end)
    builder.registers["input"] = builder.plus(end, 1)
    return text
