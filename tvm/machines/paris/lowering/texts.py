"""The rules for strings, reading and printing: the usual cases of handlers/texts.py.

A Paris string is its characters and a number, which stands for its address. The shared routines of
jit/lowering/texts.py work on characters alone. So `pop_text` drops the number, and `push_text`
gives a new one.
"""

from __future__ import annotations

from tvm.base.errors import Stop
from tvm.base.startup import TYPE_CHECKING
from tvm.bytecode.instructions import INT32_MAX
from tvm.jit.ir.nodes import FLOAT, INTEGER, Node, Reason, Routine
from tvm.jit.lowering import texts
from tvm.jit.lowering.builder import Builder
from tvm.jit.lowering.guards import Unsupported
from tvm.machines.paris.heap import STRING_BYTES
from tvm.machines.paris.lowering.calculating import NumberRules
from tvm.machines.paris.lowering.kinds import STRING, characters
from tvm.machines.paris.numbers import (
    LARGEST_EXACT,
    REAL_NOTATIONS,
    integer_in,
    real_in,
)
from tvm.machines.paris.profiles import DIALECT_NOTE
from tvm.machines.paris.values import String

if TYPE_CHECKING:
    from tvm.jit.lowering.rules import Rule

_NUMBERED = Routine(String, "numbered")


def pop_text(builder: Builder) -> Node:
    """Pop a string, and give its characters."""
    return characters(builder, builder.pop(STRING))


def push_text(builder: Builder, text: Node) -> None:
    """Push a new string with these characters."""
    builder.allocate(STRING_BYTES)
    builder.advance("strings_made", 1)
    builder.push(
        STRING, builder.make(_NUMBERED, builder.registers["strings_made"], text, size=text.size)
    )


class TextRules:
    """The rules for strings, reading and printing, under one machine's profile."""

    def __init__(self, numbers: NumberRules) -> None:
        self.numbers = numbers
        self.machine = numbers.machine
        self.profile = numbers.profile
        self.reads_prefix = self.profile.number_in_string != "whole"

    def pushs(self, builder: Builder, text: str) -> None:
        """Push a literal. If profiles read it differently, the dialect note may be due."""
        if builder.pc in self.machine.program.ambiguous:
            self.numbers.require_dialect_note_given()
        push_text(builder, builder.node(text))

    def pop_real_text(self, builder: Builder) -> Node:
        """Pop a real, and give its text. If EWVM would write it otherwise, the note may be due."""
        value = self.numbers.pop_real(builder)
        text = texts.real_text(builder, value, REAL_NOTATIONS[self.profile.real_notation])
        if DIALECT_NOTE not in self.machine.warned:
            on_ewvm = texts.real_text(builder, value, REAL_NOTATIONS["javascript"])
            builder.require(texts.same(builder, text, on_ewvm), Reason.UNSEEN)
        return text

    def _integer_in(self, text: str) -> int:
        number = integer_in(text, self.profile)
        if not isinstance(number, int) or abs(number) > LARGEST_EXACT:
            raise Stop
        return number

    def _real_in(self, text: str) -> float:
        number = real_in(text, self.profile)
        if number is None:
            raise Stop
        return number

    def atoi(self, builder: Builder, _: None) -> None:
        """Convert a string to an integer."""
        largest = INT32_MAX if self.profile.integer_bits == 32 else LARGEST_EXACT
        text = pop_text(builder)
        value = texts.integer_in(
            builder, text, self._integer_in, largest, reads_prefix=self.reads_prefix
        )
        builder.push(INTEGER, value)

    def atof(self, builder: Builder, _: None) -> None:
        """Convert a string to a real."""
        value = texts.real_in(
            builder, pop_text(builder), self._real_in, reads_prefix=self.reads_prefix
        )
        builder.push(FLOAT, self.numbers.rounded(builder, value))

    def charat(self, builder: Builder, _: None) -> None:
        """Push the code of a string's character at an index."""
        index = self.numbers.pop_integer(builder)
        builder.push(INTEGER, texts.code_at(builder, pop_text(builder), index))

    def write(self, builder: Builder, text: Node | str) -> None:
        """Print the text, unless the run is silent."""
        if not self.machine.options.silent:
            builder.write(text)

    def read(self, builder: Builder, _: None) -> None:
        """Read a string from the input. Only the handler can show a prompt."""
        if self.machine.options.prompt or self.machine.console.show_prompt:
            raise Unsupported
        push_text(builder, texts.read_line(builder))

    def rules(self) -> dict[str, Rule]:
        """These rules, by instruction name."""
        return {
            "PUSHS": self.pushs,
            "CONCAT": lambda b, _: push_text(b, texts.join(b, pop_text(b), pop_text(b))),
            "ATOI": self.atoi,
            "ATOF": self.atof,
            "STRI": lambda b, _: push_text(b, b.text(self.numbers.pop_exact(b))),
            "STRF": lambda b, _: push_text(b, self.pop_real_text(b)),
            "STRLEN": lambda b, _: b.push(INTEGER, b.op("length", pop_text(b))),
            "CHRCODE": lambda b, _: b.push(INTEGER, texts.code_at(b, pop_text(b), b.node(0))),
            "CHARAT": self.charat,
            "WRITEI": lambda b, _: self.write(b, self.numbers.pop_exact(b)),
            "WRITEF": lambda b, _: self.write(b, self.pop_real_text(b)),
            "WRITES": lambda b, _: self.write(b, pop_text(b)),
            "WRITECHR": lambda b, _: self.write(b, texts.character(b, self.numbers.pop_integer(b))),
            "WRITELN": lambda b, _: self.write(b, "\n"),
            "READ": self.read,
        }
