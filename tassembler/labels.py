"""The first pass: finds the address that each label stands for.

An address is the number of an instruction, counted from 0. So this pass only counts instructions.

          iconst 1      address 0
    loop: iprint        address 1, so `loop` stands for 1
          jump loop     address 2
"""

import re
from typing import TYPE_CHECKING

from tassembler.languages.common import Language
from tassembler.visitor import LineVisitor

if TYPE_CHECKING:
    from tassembler.trees import Context, InstructionContext


class Label:
    """A label as it was written, the address that it stands for, and its line."""

    __slots__ = ("address", "line_number", "name")

    def __init__(self, name: str, address: int, line_number: int) -> None:
        self.name = name
        self.address = address
        self.line_number = line_number


class LabelTable:
    """What the first pass hands to the second."""

    def __init__(self) -> None:
        # The key is the label's name, in lower case if the language ignores case.
        self.labels: dict[str, Label] = {}
        self.instruction_count = 0
        # The words of lines that have errors. Any of them may have been meant as a label, so a jump
        # to one of them is not reported as a second error.
        self.possible_labels: set[str] = set()


class LabelVisitor(LineVisitor):
    """Fills a `LabelTable`."""

    def __init__(self, language: Language) -> None:
        super().__init__(language)
        self.table = LabelTable()

    def visitLabel(self, ctx: "Context") -> None:
        """A label stands for the address of the next instruction."""
        name = self.language.label_name(self.line, ctx.start)
        key = self.language.label_key(name)
        earlier = self.table.labels.get(key)
        if earlier:
            self.language.report_redefined(self.line.span(ctx.start), name, earlier.line_number)
        # In the Paris language, a repeated label is only a warning, and the last definition counts.
        # After an error no program is made. The first definition is then kept, so that the message
        # about a third one can name its line.
        if not earlier or not self.report.failed:
            self.table.labels[key] = Label(name, self.table.instruction_count, self.line.number)

    def visitInstruction(self, ctx: "InstructionContext") -> None:
        """Each instruction takes one address."""
        self.table.instruction_count += 1
        word = ctx.mnemonic.text
        if word.lower() not in self.language.ops:  # it may be a label that lacks its colon
            self.table.possible_labels.add(self.language.label_key(word))

    def visit_syntax_error(self) -> None:
        """Remember the line's words, since its labels could not be read."""
        for word in re.findall(r"[\w']+", self.line.text):
            self.table.possible_labels.add(self.language.label_key(word))
