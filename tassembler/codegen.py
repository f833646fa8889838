"""The second pass: makes the program's instructions, and fills its constant pool.

In bytecode, every operand is an integer. A label becomes its address. A real or a string goes into
the constant pool, and the operand is its index there.

    iconst 7        (iconst, 7)
    sconst "hi"     (sconst, 0)     and the pool is ["hi"]
    jump loop       (jump, 1)

Each mnemonic is looked up in the machine's instruction table, such as `tvm/machines/t/table.py`.
A row of the table is an `Op`, which has the mnemonic, the opcode and the kinds of the operands.
"""

from functools import cached_property
from typing import TYPE_CHECKING

from antlr4 import Token

from tassembler.labels import LabelTable
from tassembler.languages import near_misses
from tassembler.languages.common import Language
from tassembler.source.literals import BadOperand
from tassembler.source.text import Line, Span, are_neighbours
from tassembler.visitor import LineVisitor
from tvm.bytecode.instructions import Op, Operand, Role
from tvm.bytecode.program import Instruction

if TYPE_CHECKING:
    from tassembler.trees import Context, InstructionContext
    from tvm.bytecode.marks import Marks


class CodegenVisitor(LineVisitor):
    """Makes the `code` and the `pool` of a program."""

    def __init__(self, language: Language, label_table: LabelTable) -> None:
        super().__init__(language)
        self.label_table = label_table
        self.code: list[Instruction] = []
        self.pool: list[float | str] = []
        self.spans: list[Span] = []  # where each instruction's mnemonic is in the source
        self.source_marks: Marks | None = None  # from the `@line` comments of a compiler
        # Only for the Paris language, whose dialects disagree on what a backslash in a string
        # means. If the assembler had to guess the dialect, these instructions have such a string.
        self.ambiguous: list[int] = []
        self._pool_indices: dict[str, int] = {}
        self._last_wrong: tuple[Line, Token] | None = None  # where a wrong instruction ended

    # Instructions

    def visitInstruction(self, ctx: "InstructionContext") -> None:
        """Add one instruction to the code."""
        op, operands = self.find_op(ctx.mnemonic, ctx.operands)
        if op is None:
            self._last_wrong = self.line, ctx.stop
            return
        operand_kinds = op.operands
        numbers = tuple(map(self.encode, operand_kinds, operands))
        self.code.append((op, numbers))
        self.spans.append(self.line.span(ctx.mnemonic))

    def find_op(self, mnemonic: Token, tokens: list[Token]) -> tuple[Op | None, list[Token]]:
        """The row of the instruction table, and those of the tokens that are its operands.

        A mnemonic may have several rows, with different numbers of operands. If none fits, the
        error is reported, and the row is None.
        """
        labels = self.label_table.labels
        ops, operands = self.language.read_instruction(self.line, mnemonic, tokens, labels)
        for op in ops:
            if len(op.operands) == len(operands):
                return op, operands
        # near_misses.py reports an error, with a guess at what the user meant.
        if ops:
            near_misses.wrong_operand_count(self.language, self.line, ops, mnemonic, operands)
        elif not self._follows_a_wrong_instruction(mnemonic):
            near_misses.unknown_mnemonic(self.language, self.line, mnemonic, operands, labels)
        return None, operands

    def _follows_a_wrong_instruction(self, word: Token) -> bool:
        """Whether a word comes directly after an instruction that had an error.

        In the Paris language, instructions may share a line. Such a word is probably an operand of
        the wrong instruction, so it is not reported as an unknown mnemonic.
        """
        if self._last_wrong is None:
            return False
        line, token = self._last_wrong
        return line is self.line and are_neighbours(token, word)

    # Operands

    def encode(self, kind: Operand, token: Token) -> int:
        """The integer that stands for an operand in the bytecode."""
        language, line = self.language, self.line
        try:
            match kind.role:
                case Role.TARGET:  # a label
                    return self.address_of(token)
                case Role.REAL:
                    return self.pool_index(language.real(line, token))
                case Role.STRING:
                    if language.is_ambiguous(token):
                        self.ambiguous.append(len(self.code))
                    return self.pool_index(language.string(line, token))
                case Role.NAME:  # a variable's name; Tasm has none
                    return self.pool_index(language.name(token))
                case _:
                    return language.integer(line, token, kind)
        except BadOperand as problem:
            self.report.error(line.span(token), problem.message, problem.help)
            return 0  # any number will do, since no program is made after an error

    def address_of(self, token: Token) -> int:
        """The address of the label that a jump names."""
        table = self.label_table
        key = self.language.label_key(token.text)
        if key in table.labels:
            return table.labels[key].address
        if key in table.possible_labels:
            return 0  # the line that may define this label has an error already
        return self.language.undefined_label(
            self.line, token, self._label_names, table.instruction_count
        )

    @cached_property
    def _label_names(self) -> list[str]:
        return [label.name for label in self.label_table.labels.values()]

    def pool_index(self, constant: float | str) -> int:
        """The index of a constant in the pool. It is added the first time that it is used."""
        key = repr(constant)  # this tells 0.0 from -0.0, which are equal as keys
        if key not in self._pool_indices:
            self._pool_indices[key] = len(self.pool)
            self.pool.append(constant)
        return self._pool_indices[key]

    # The rest of a line, which makes no code

    def visitLabels(self, ctx: "Context") -> None:
        """If a line has labels and no instruction, ask the language whether it allows that."""
        if self.line.tree.instruction() is None:
            self.language.check_labels_alone(self.line, ctx.start)

    def visitComment(self, ctx: "Context") -> None:
        """Ask the language whether it allows this comment, and record it if it is a source mark.

        A source mark is a comment such as `// @line sum.c:3`. A compiler writes it, to say which
        line of its own source the next instructions came from.
        """
        self.language.check_comment(self.line, ctx.start)
        if "@line" in ctx.start.text:
            from tvm.bytecode.marks import Marks

            self.source_marks = self.source_marks or Marks()
            self.source_marks.note(ctx.start.text, len(self.code))

    def visit_syntax_error(self) -> None:
        """Report the error, with its likely cause."""
        near_misses.syntax_error(self.language, self.line, self.line.tree.exception.offendingToken)
