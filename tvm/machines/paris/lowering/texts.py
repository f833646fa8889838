"""Rules for strings, reading and printing: the fast paths of handlers/texts.py."""

from __future__ import annotations

from tvm.base.errors import Stop
from tvm.base.reals import LONGEST_REAL
from tvm.jit.ir.nodes import FLOAT, INT, INTEGER, OBJECT, REAL, Node
from tvm.jit.lowering.builder import Builder
from tvm.jit.lowering.guards import Unsupported
from tvm.jit.lowering.rules import quick
from tvm.machines.paris.handlers.texts import LAST_CHARACTER
from tvm.machines.paris.lowering.calculating import NumberRules
from tvm.machines.paris.lowering.kinds import STRING
from tvm.machines.paris.numbers import LARGEST_EXACT, integer_in, javascript_real, real_in
from tvm.machines.paris.profiles import DIALECT_NOTE
from tvm.machines.paris.values import String
from tvm.runtime.strings import Rope, concatenate, metered

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tvm.jit.lowering.rules import Rule


def characters(string: Node) -> Node:
    """A string's text. For one made in this block, the string itself may then never be needed."""
    return string.args[1] if string.op == "make" and string.data is String else string


def code_at(string: String, index: int) -> int:
    text = string.text
    if not 0 <= index < len(text):
        raise Stop
    return ord(str(quick(text) if isinstance(text, Rope) and text.joins else text)[index])


class TextRules:
    def __init__(self, numbers: NumberRules) -> None:
        self.numbers = numbers
        self.machine = numbers.machine

    def next_number(self, b: Builder) -> Node:
        b.advance("strings_made", 1)
        b.require_at_most(b.registers["strings_made"], b.registers["next_census"])
        return b.registers["strings_made"]

    def push_text(self, b: Builder, text: Node) -> None:
        assert text.size is not None
        b.push(STRING, b.make(String, self.next_number(b), text, size=text.size))

    def pushs(self, b: Builder, text: str) -> None:
        if b.pc in self.machine.program.ambiguous:
            self.numbers.after_dialect_note()
        self.push_text(b, b.node(text))

    def concat(self, b: Builder, _: None) -> None:
        second, top = b.pop_two(STRING)
        if joined := b.join_if_short(characters(top), characters(second)):
            self.push_text(b, joined)
        else:
            b.push(STRING, b.call(self._joined, OBJECT, self.next_number(b), top, second))

    def _joined(self, number: int, first: String, second: String) -> String:
        return String(number, concatenate(self.machine.memory, first.text, second.text))

    def pop_real_text(self, b: Builder) -> Node:
        value = self.numbers.pop_real(b)
        if DIALECT_NOTE not in self.machine.warned:
            b.call(self._check_notation, INT, value)
        return b.make(self.machine.real_text, value, size=LONGEST_REAL)

    def _check_notation(self, value: float) -> None:
        machine = self.machine
        if DIALECT_NOTE not in machine.warned and machine.real_text(value) != javascript_real(
            value
        ):
            raise Stop

    def _integer_in(self, string: String) -> int:
        number = integer_in(str(quick(string.text)), self.machine.profile)
        if not isinstance(number, int) or (
            self.numbers.must_be_exact and abs(number) > LARGEST_EXACT
        ):
            raise Stop
        return number

    def _real_in(self, string: String) -> float:
        number = real_in(str(quick(string.text)), self.machine.profile)
        if number is None:
            raise Stop
        return self.machine.fit_real(number)

    def strlen(self, b: Builder, _: None) -> None:
        text = characters(b.pop(STRING))
        b.push(INTEGER, len(text.data) if text.op == "const" else b.call(len, INT, text))

    def charat(self, b: Builder, _: None) -> None:
        index = self.numbers.pop_integer(b)
        b.push(INTEGER, b.call(code_at, INT, b.pop(STRING), index))

    def write(self, b: Builder, text: Node | str) -> None:
        if not self.machine.options.silent:
            b.write(text)

    def writechr(self, b: Builder, _: None) -> None:
        code = self.numbers.pop_integer(b)
        b.require(b.op("below", code, LAST_CHARACTER + 1))
        self.write(b, b.make(chr, code, size=1))

    def read(self, b: Builder, _: None) -> None:
        if self.machine.options.prompt or self.machine.console.show_prompt:
            raise Unsupported
        b.push_result(STRING, self._read_line, self.next_number(b))

    def _read_line(self, number: int) -> String:
        keyboard = self.machine.console.keyboard
        line = keyboard.peek_line(wait=False)
        if line is None:
            raise Stop
        string = String(number, metered(self.machine.memory, line))
        keyboard.take_line()
        return string

    def rules(self) -> dict[str, Rule]:
        return {
            "PUSHS": self.pushs,
            "CONCAT": self.concat,
            "ATOI": lambda b, _: b.push(INTEGER, b.call(self._integer_in, INT, b.pop(STRING))),
            "ATOF": lambda b, _: b.push(FLOAT, b.call(self._real_in, REAL, b.pop(STRING))),
            "STRI": lambda b, _: self.push_text(b, b.text(self.numbers.pop_exact(b))),
            "STRF": lambda b, _: self.push_text(b, self.pop_real_text(b)),
            "STRLEN": self.strlen,
            "CHRCODE": lambda b, _: b.push(INTEGER, b.call(code_at, INT, b.pop(STRING), b.node(0))),
            "CHARAT": self.charat,
            "WRITEI": lambda b, _: self.write(b, self.numbers.pop_exact(b)),
            "WRITEF": lambda b, _: self.write(b, self.pop_real_text(b)),
            "WRITES": lambda b, _: self.write(b, characters(b.pop(STRING))),
            "WRITECHR": self.writechr,
            "WRITELN": lambda b, _: self.write(b, "\n"),
            "READ": self.read,
        }
