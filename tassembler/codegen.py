"""Second pass: turn each instruction into an opcode and operands, and fill the constant pool."""

from typing import TYPE_CHECKING

from tassembler.labels import LabelVisitor
from tassembler.languages import near_misses
from tassembler.source.literals import BadOperand
from tassembler.source.text import Line, Word
from tassembler.visitor import LineVisitor, rules_in
from tvm.bytecode.instructions import Op, Operand, Role
from tvm.bytecode.program import Instruction

if TYPE_CHECKING:
    from tassembler.trees import CommentContext, InstructionContext, LabelsContext
    from tvm.bytecode.marks import Marks


class CodegenVisitor(LineVisitor):
    def __init__(self, first_pass: LabelVisitor) -> None:
        super().__init__(first_pass.language)
        self.first_pass = first_pass
        self.pool: list[float | str] = []
        self.code: list[Instruction] = []
        self.origins: list[tuple[Line, Word]] = []  # each instruction's line and mnemonic
        self.ambiguous: list[int] = []  # see Program
        self.marks: Marks | None = None
        self._pool_indices: dict[str, int] = {}
        self._last_faulty: tuple[Line, int] | None = None

    def visitInstruction(self, ctx: "InstructionContext") -> None:
        mnemonic = self.word(ctx)
        operands = [self.word(operand) for operand in rules_in(ctx)]
        op = self.choose_op(mnemonic, operands)
        if op is None:
            self._last_faulty = (self.report.line, [mnemonic, *operands][-1].index)
        else:
            values = tuple(map(self.encode, op.operands, operands))
            self.code.append((op, values))
            self.origins.append((self.report.line, mnemonic))

    def choose_op(self, mnemonic: Word, operands: list[Word]) -> Op | None:
        """The table row with this mnemonic and this many operands."""
        candidates, operands = self.language.read_instruction(mnemonic, operands)
        for op in candidates:
            if len(op.operands) == len(operands):
                return op
        if candidates:
            near_misses.wrong_operand_count(self.language, candidates, mnemonic, operands)
        # Where instructions share a line, a word after a faulty one is probably its operand.
        elif self._last_faulty != (self.report.line, mnemonic.index - 1):
            near_misses.unknown_mnemonic(self.language, mnemonic, operands)
        return None

    def encode(self, kind: Operand, token: Word) -> int:
        """The number that stands for an operand in the bytecode."""
        try:
            match kind.role:
                case Role.TARGET:
                    return self.address_of(token)
                case Role.REAL:
                    return self.intern(self.language.real(token))
                case Role.STRING:
                    if self.language.is_ambiguous(token):
                        self.ambiguous.append(len(self.code))
                    return self.intern(self.language.string(token))
                case Role.NAME:
                    return self.intern(self.language.name(token))
                case _:
                    return self.language.integer(token, kind)
        except BadOperand as problem:
            self.report.error(token, problem.message, problem.help)
            return 0

    def address_of(self, token: Word) -> int:
        key = self.language.label_key(token.text)
        if label := self.language.labels.get(key):
            return label.address
        if key in self.first_pass.unread_words:
            return 0
        return self.language.undefined(token, self.first_pass.next_address)

    def intern(self, constant: float | str) -> int:
        """The constant's index in the pool, where it goes on first use."""
        key = repr(constant)  # tells 0.0 from -0.0, which are equal as dictionary keys
        if key not in self._pool_indices:
            self._pool_indices[key] = len(self.pool)
            self.pool.append(constant)
        return self._pool_indices[key]

    def visitLabels(self, ctx: "LabelsContext") -> None:
        self.language.check_labels(self.word(ctx), is_alone=not self.report.line.tree.instruction())

    def visitComment(self, ctx: "CommentContext") -> None:
        comment = self.word(ctx)
        self.language.check_comment(comment)
        if "@line" in comment.text:
            from tvm.bytecode.marks import Marks

            self.marks = self.marks or Marks()
            self.marks.note(comment.text, len(self.code))

    def visit_unparsable(self, line: Line) -> None:
        near_misses.syntax_error(self.language, line)
