"""First pass: find the address that each label stands for."""

import re
from typing import TYPE_CHECKING

from tassembler.languages.common import Label, Language
from tassembler.source.text import Line
from tassembler.visitor import LineVisitor

if TYPE_CHECKING:
    from tassembler.trees import InstructionContext, LabelContext


class LabelVisitor(LineVisitor):
    def __init__(self, language: Language) -> None:
        super().__init__(language)
        self.labels = language.labels
        self.next_address = 0
        # Words that were not understood. Any may be a label, so none is reported as undefined.
        self.unread_words: set[str] = set()

    def visitLabel(self, ctx: "LabelContext") -> None:
        word = self.word(ctx)
        name = self.language.label_name(word)
        key = self.language.label_key(name)
        if key in self.labels:
            self.language.redefined(word, name, self.labels[key].line)
        if key not in self.labels or not self.report.failed:
            self.labels[key] = Label(name, self.next_address, self.report.line.number)

    def visitInstruction(self, ctx: "InstructionContext") -> None:
        self.next_address += 1
        word = self.word(ctx).text
        if word.lower() not in self.language.ops:  # it may be a label that lacks its colon
            self.unread_words.add(self.language.label_key(word))

    def visit_unparsable(self, line: Line) -> None:
        self.unread_words.update(map(self.language.label_key, re.findall(r"[\w']+", line.text)))
