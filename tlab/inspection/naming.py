"""Names a program's instructions and their places, and writes its values, for a student to read."""

from bisect import bisect_right
from typing import Any

from tvm.base.encoding import printable, shorten
from tvm.bytecode.instructions import Role
from tvm.bytecode.listing import constant_text
from tvm.bytecode.places import place
from tvm.bytecode.program import AMBIGUOUS, Program
from tvm.runtime.machine import Machine
from tvm.runtime.strings import SHORT, NumberedString, Rope

_LONGEST = 40  # characters that are shown of a value, a constant or a name


def value_text(machine: Machine, value: Any) -> str:
    """Write a value. A long string is only measured, since joining its pieces would be slow."""
    if isinstance(value, Rope | NumberedString) and len(value) > SHORT:
        return f"a string of {len(value)} characters"
    return shorten(machine.show(value), _LONGEST)


def one_line(text: str) -> str:
    """Make a text safe to print as one line, whatever the program's strings and names hold."""
    return printable(text.replace("\n", "\\n").replace("\t", "\\t"))


class Names:
    """The names for one program."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._labels: dict[int, str] = {}  # the first label of each address
        for name, address in program.labels:
            if name != AMBIGUOUS:
                self._labels.setdefault(address, shorten(name, _LONGEST))
        self._labelled = sorted(self._labels)

    def instruction(self, address: int) -> str:
        """Write an instruction as in its source, such as `jump loop` or `dconst 2.5`."""
        program = self._program
        op, operands = program.code[address]
        role = op.operands[0].role if operands else None
        if role == Role.TARGET:
            return f"{op.mnemonic} {self.label(operands[0]) or operands[0]}"
        if role in (Role.REAL, Role.STRING):
            return f"{op.mnemonic} {shorten(constant_text(program.pool[operands[0]]), _LONGEST)}"
        return shorten(program.text(address), 2 * _LONGEST)

    def label(self, address: int) -> str:
        """Return the label of an address, or "" if it has none."""
        return self._labels.get(address, "")

    def label_before(self, address: int) -> tuple[str, int]:
        """Return the nearest label at or before an address, and how far before it is."""
        index = bisect_right(self._labelled, address)
        if not index:
            return "", address
        labelled = self._labelled[index - 1]
        return self._labels[labelled], address - labelled

    def line(self, address: int) -> str:
        """Name an instruction's line, such as `a.vm:7`. Without lines, it is `instruction 6`."""
        if not self._program.lines:
            return f"instruction {address}"
        return place(self._program, address)

    def source_line(self, address: int) -> str:
        """Name the line that a compiler made an instruction from, or return "" without a mark."""
        marks = self._program.marks
        mark = marks.place(address) if marks else None
        if mark is None:
            return ""
        name, number = mark
        return f"{shorten(name, _LONGEST)}:{number}"

    def place(self, address: int) -> str:
        """Name both lines, such as `a.vm:7, from a.pas:4`."""
        source_line = self.source_line(address)
        return f"{self.line(address)}, from {source_line}" if source_line else self.line(address)
