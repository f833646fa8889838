"""Walks the tree in post-order: first an operator's operands, which stay on the stack, then it."""

import os
from typing import ClassVar

from tassembler.source.text import Source
from tlab.compiler.tree import COMPARISONS, INT, VOID, Function, Node, Program, Variable
from tlab.compiler.types import is_nonzero, number
from tvm.base.encoding import printable, shorten


class Generator:
    """A back end gives the tables below, and the methods at the end.

    In a table, one text is several instructions with a ; between them, and {} is its operand.
    """

    # push, convert (by the new type), negate and the operators, by type; and those with no type.
    typed: ClassVar[dict[str, dict[str, str]]]
    plain: ClassVar[dict[str, str]]
    lacks: ClassVar[tuple[str, ...]] = ()
    comment = "//"

    def __init__(self, program: Program, source: Source) -> None:
        self.program = program
        self.source = source
        self.lines: list[str] = []
        self.labels: list[str] = []  # those that wait for the next instruction
        self.loops: list[dict[str, str]] = []  # where break and continue go
        self.function: Function | None = None
        # Two globals more, for the operands of a % that the machine lacks.
        count = len(program.globals)
        self.spares = [
            Variable(name, INT, count + n, True) for n, name in enumerate(("left", "right"))
        ]
        self._names: dict[object, str] = {}
        self._taken: set[str] = set()
        self._label_count = 0
        self._marked = self._line = 0

    def assembly(self) -> str:
        for function in self.program.functions:
            self.name_of(function, self.function_label(function))  # before an L1 can be taken
        self.start()
        for statement in self.program.statements:
            self.statement(statement)
        self.stop()
        for function in self.program.functions:
            assert function.body
            self.function, self._line = function, function.body.line
            self.labels.append(self.name_of(function, function.name))
            self.enter(function)
            self.statement(function.body)
        self.finish()
        return "".join(line + "\n" for line in self.lines)

    # Writing

    def emit(self, text: str, operand: object = "") -> None:
        for instruction in filter(None, text.split("; ")):
            if self._line != self._marked:
                self._marked = self._line
                name = printable(os.path.basename(self.source.name)).replace('"', "'")
                code = printable(shorten(self.source.lines[self._line - 1].strip().expandtabs(1)))
                self.lines.append(f'{self.comment} @line {self._line} "{name}" {code}')
            self.lines += self.labelled(self.labels, instruction.format(operand))
            self.labels = []

    def labelled(self, labels: list[str], instruction: str) -> list[str]:
        *alone, last = [f"{label}:" for label in labels] or [""]
        return [*alone, f"{last:7} {instruction}".rstrip()]

    def name_of(self, thing: object, wanted: str) -> str:
        """A name that nothing else has, even on a machine that ignores letter case."""
        if thing not in self._names:
            name = wanted if wanted.lower() not in self._taken else f"{wanted}{len(self._taken)}x"
            while name.lower() in self._taken:
                name += "x"
            self._names[thing] = name
            self._taken.add(name.lower())
        return self._names[thing]

    def new_label(self) -> str:
        self._label_count += 1
        return self.name_of(self._label_count, f"L{self._label_count}")

    # Statements

    def statement(self, node: Node) -> None:
        self._line = node.line
        match node.kind:
            case "block":
                for child in node.children:
                    self.statement(child)
            case "if":
                self.choose(node)
            case "while" | "do":
                self.loop(node)
            case "break" | "continue":
                self.emit(self.plain["jump"], self.loops[-1][node.kind])
            case "return":
                assert self.function
                for result in node.children:
                    self.value(result)
                self.leave(self.function)
            case "show":
                self.value(node.children[0])
                self.emit(self.typed[node.children[0].type]["show"])
            case _:
                self.effect(node.children[0])

    def choose(self, node: Node) -> None:
        """An if, whose arms are statements, or a ?:, whose arms are expressions."""
        condition, then, otherwise = node.children
        arm = self.statement if node.kind == "if" else self.value
        other = end = self.new_label()
        self.jump_unless(condition, other)
        arm(then)
        if otherwise.kind != "block" or otherwise.children:
            end = self.new_label()
            self.emit(self.plain["jump"], end)
            self.labels.append(other)
            arm(otherwise)
        self.labels.append(end)

    def loop(self, node: Node) -> None:
        condition, body, step = node.children
        top, end = self.new_label(), self.new_label()
        goes_on_at = self.new_label() if step.children or node.kind == "do" else top
        self.loops.append({"break": end, "continue": goes_on_at})
        self.labels.append(top)
        if node.kind == "while":
            self.jump_unless(condition, end)
        self.statement(body)
        if goes_on_at != top:
            self.labels.append(goes_on_at)
        self.statement(step)
        if node.kind == "do":
            self.jump_unless(condition, end)
        self.emit(self.plain["jump"], top)
        self.labels.append(end)
        self.loops.pop()

    def jump_unless(self, condition: Node, label: str) -> None:
        self.value(condition)
        self.emit(self.plain["jump if false"], label)

    # Expressions

    def effect(self, node: Node) -> None:
        """Evaluate it, and leave nothing on the stack."""
        node = node.children[0] if node.kind == "after" else node
        if node.kind == "=":
            self.value(node.children[0])
            self._line = node.line
            self.store(node.value)
        else:
            self.value(node)
            if node.type != VOID:
                self.emit(self.plain["drop"])

    def value(self, node: Node) -> None:
        """Evaluate it, and leave its value on the stack, if it has one."""
        self._line, children = node.line, node.children
        zero, one = number(0, node.line), number(1, node.line)
        match node.kind:
            case "number":
                self.emit(self.typed[node.type]["push"], repr(node.value))
            case "variable":
                self.load(node.value)
            case "=":
                self.effect(node)
                self.load(node.value)
            case "after":
                self.load(children[0].value)
                self.effect(node)
            case "drop":
                self.effect(children[0])
            case "call":
                self.emit(self.before_arguments(node.value))
                self.operands(node)
                self.call(node.value)
            case "?:":
                self.choose(node)
            case "&&":
                self.choose(Node("?:", INT, node.line, [children[0], _truth(children[1]), zero]))
            case "||":
                self.choose(Node("?:", INT, node.line, [children[0], one, _truth(children[1])]))
            case "!":
                self.value(Node("==", INT, node.line, [children[0], zero]))
            case "convert":
                self.operands(node)
                self.emit(self.typed[node.type]["convert"] if children[0].type != node.type else "")
            case _:
                self.operate(node)

    def operands(self, node: Node) -> None:
        for child in node.children:
            self.value(child)
        self._line = node.line

    def operate(self, node: Node) -> None:
        self.operands(node)
        instructions = self.typed[node.children[0].type]
        if node.kind in instructions:
            self.emit(instructions[node.kind])
            return
        left, right = self.spares  # a % b is a - a / b * b
        self.store(right)
        self.store(left)
        for variable, operator in ((left, ""), (left, ""), (right, "/"), (right, "*")):
            self.load(variable)
            self.emit(instructions.get(operator, ""))
        self.emit(instructions["-"])

    # What each back end says for itself

    def function_label(self, function: Function) -> str:
        return function.name

    def start(self) -> None:
        """Make the globals."""

    def stop(self) -> None:
        self.emit(self.plain["halt"])

    def finish(self) -> None:
        """A label that nothing reaches still needs an instruction."""
        if self.labels:
            self.emit(self.plain["halt"])

    def before_arguments(self, function: Function) -> str:
        return ""

    def load(self, variable: Variable) -> None:
        raise NotImplementedError

    def store(self, variable: Variable) -> None:
        raise NotImplementedError

    def call(self, function: Function) -> None:
        raise NotImplementedError

    def enter(self, function: Function) -> None:
        raise NotImplementedError

    def leave(self, function: Function) -> None:
        """Return, with the result on the stack if there is one."""
        raise NotImplementedError


def _truth(node: Node) -> Node:
    """As 0 or 1."""
    return node if node.kind in (*COMPARISONS, "!", "&&", "||") else is_nonzero(node)
