"""The code generator that all the back ends share. It walks the typed tree and writes assembly.

tree.py defines that tree, and lists the children and the `value` of each kind of node. A back end
is the subclass for one machine, such as AtomC.

The code of an expression leaves its value on top of the stack. So the walk is in post-order: first
the code of each operand, and then the instruction of the operator. On AtomC, `a + 2` becomes:

    LOAD.i a
    PUSH.i 2
    ADD.i

The code of a statement leaves the stack as it found it. An if or a loop becomes labels and jumps.
The statements of the top level come first in the assembly, and the functions follow them.

A back end gives its instructions as templates. A template holds any number of instructions, with
"; " between them, and `{}` where the operand goes. Two examples are "JMP {}" and "EQUAL; NOT".
"""

import os
from typing import ClassVar

from tassembler.source.text import Source
from tlab.compiler.tree import (
    COMPARISONS,
    INT,
    VOID,
    Function,
    Node,
    Program,
    Variable,
    compare_with_zero,
    number,
)
from tvm.base.encoding import printable, shorten


class Generator:
    """Writes the assembly of one program. Call `generate`, once.

    A back end is a subclass. It gives the two tables of templates below, and the methods in the
    last section of this class.
    """

    # By type, and then by operation: "push", "show", "convert", "negate" and the binary operators.
    # The type is that of the operands, except that "convert" is listed under the new type.
    typed_templates: ClassVar[dict[str, dict[str, str]]]
    # The operations that have no type: "jump", "jump if false", "drop" and "halt".
    untyped_templates: ClassVar[dict[str, str]]
    missing_features: ClassVar[tuple[str, ...]] = ()  # what this machine cannot do; see features.py
    comment_start = "//"

    def __init__(self, program: Program, source: Source) -> None:
        self.program = program
        self.source = source
        self.lines: list[str] = []  # the assembly so far
        self.pending_labels: list[str] = []  # they go on the next instruction that is written
        self.function: Function | None = None  # the one whose code is being written
        # Two more globals, after the program's own. They hold the operands of a %, on a machine
        # that has no instruction for it.
        global_count = len(program.globals)
        self.temporaries = [
            Variable("left", INT, global_count, is_global=True),
            Variable("right", INT, global_count + 1, is_global=True),
        ]
        # For each loop that is being written, innermost last: where break and continue jump to.
        self._loop_labels: list[dict[str, str]] = []
        self._names: dict[object, str] = {}  # of functions, variables and labels, in the assembly
        self._names_in_use: set[str] = set()  # in lower case
        self._label_count = 0
        self._source_line = 0  # the line that the next instruction comes from
        self._marked_line = 0  # the line in the latest comment from `_write_source_mark`

    def generate(self) -> str:
        """Return the assembly of the whole program."""
        # Functions choose their names first, so that one called L1 can keep that name.
        for function in self.program.functions:
            self.unique_name(function, self.function_label(function))

        self.start_program()
        for statement in self.program.statements:
            self.statement(statement)
        self.end_top_level()

        for function in self.program.functions:
            assert function.body
            self.function = function
            self._source_line = function.body.line
            self.pending_labels.append(self.unique_name(function, function.name))
            self.prologue(function)
            self.statement(function.body)

        self.end_program()
        return "".join(line + "\n" for line in self.lines)

    # Instructions and labels

    def emit(self, template: str, operand: object = "") -> None:
        """Write the instructions of a template, with `operand` in place of `{}`."""
        for instruction in template.split("; "):
            if self._source_line != self._marked_line:
                self._write_source_mark()
            self.lines += self.format_lines(self.pending_labels, instruction.format(operand))
            self.pending_labels = []

    def _write_source_mark(self) -> None:
        """Write a comment that tells the VM and the debugger which line of C comes next."""
        line = self._marked_line = self._source_line
        name = printable(os.path.basename(self.source.name)).replace('"', "'")
        code = printable(shorten(self.source.lines[line - 1].strip().expandtabs(1)))
        self.lines.append(f'{self.comment_start} @line {line} "{name}" {code}')

    def format_lines(self, labels: list[str], instruction: str) -> list[str]:
        """Lay out an instruction with its labels. Only the last label shares its line."""
        lines = [f"{label}:" for label in labels]
        last_label = lines.pop() if lines else ""
        lines.append(f"{last_label:7} {instruction}".rstrip())
        return lines

    def unique_name(self, owner: object, preferred: str) -> str:
        """The name of a function, variable or label in the assembly. The first call chooses it.

        It is `preferred` if that is free. No two names differ only in letter case, because some
        machines ignore it.
        """
        if owner not in self._names:
            name = preferred
            if name.lower() in self._names_in_use:
                name = f"{preferred}{len(self._names_in_use)}x"
            while name.lower() in self._names_in_use:
                name += "x"
            self._names[owner] = name
            self._names_in_use.add(name.lower())
        return self._names[owner]

    def new_label(self) -> str:
        """Make a label: L1, L2 and so on. To place it, add it to `pending_labels`."""
        self._label_count += 1
        return self.unique_name(self._label_count, f"L{self._label_count}")

    # Statements

    def statement(self, node: Node) -> None:
        """Write the code of a statement."""
        self._source_line = node.line
        match node.kind:
            case "block":
                for child in node.children:
                    self.statement(child)
            case "if":
                self.conditional(node)
            case "while" | "do":
                self.loop(node)
            case "break" | "continue":
                self.emit(self.untyped_templates["jump"], self._loop_labels[-1][node.kind])
            case "return":
                assert self.function
                if node.children:
                    self.expression(node.children[0])
                self.epilogue(self.function)
            case "show":  # print the value of an expression
                shown = node.children[0]
                self.expression(shown)
                self.emit(self.typed_templates[shown.type]["show"])
            case "drop":  # evaluate an expression, and throw its value away
                self.side_effects(node.children[0])

    def conditional(self, node: Node) -> None:
        """Write an if, whose branches are statements, or a ?:, whose branches are expressions.

        The code has this shape. With no else, it stops at the first label.

                    if the condition is false, jump to else
                    the first branch
                    jump to end
            else:   the second branch
            end:
        """
        condition, then, otherwise = node.children
        write_branch = self.statement if node.kind == "if" else self.expression
        else_label = self.new_label()
        self.jump_if_false(condition, else_label)
        write_branch(then)

        has_no_else = otherwise.kind == "block" and not otherwise.children
        if has_no_else:
            self.pending_labels.append(else_label)
            return
        end_label = self.new_label()
        self.emit(self.untyped_templates["jump"], end_label)
        self.pending_labels.append(else_label)
        write_branch(otherwise)
        self.pending_labels.append(end_label)

    def loop(self, node: Node) -> None:
        """Write a while or a do. They differ only in where they test the condition.

        A for has already become a while, whose *step* is the third part of the for, such as i++.
        The code has this shape:

            top:        in a while: if the condition is false, jump to end
                        the body
            continue:   the step
                        in a do: if the condition is false, jump to end
                        jump to top
            end:
        """
        condition, body, step = node.children
        top_label = self.new_label()
        end_label = self.new_label()
        # If nothing comes after the body, a continue can jump straight to the top.
        has_code_after_body = bool(step.children) or node.kind == "do"
        continue_label = self.new_label() if has_code_after_body else top_label
        self._loop_labels.append({"break": end_label, "continue": continue_label})

        self.pending_labels.append(top_label)
        if node.kind == "while":
            self.jump_if_false(condition, end_label)
        self.statement(body)
        if has_code_after_body:
            self.pending_labels.append(continue_label)
        self.statement(step)
        if node.kind == "do":
            self.jump_if_false(condition, end_label)
        self.emit(self.untyped_templates["jump"], top_label)
        self.pending_labels.append(end_label)
        self._loop_labels.pop()

    def jump_if_false(self, condition: Node, label: str) -> None:
        """Write code that evaluates `condition`, and jumps to `label` if it is 0."""
        self.expression(condition)
        self.emit(self.untyped_templates["jump if false"], label)

    # Expressions

    def expression(self, node: Node) -> None:
        """Write code that leaves the value of an expression on the stack, unless it is void."""
        self._source_line = node.line
        match node.kind:
            case "number":
                self.emit(self.typed_templates[node.type]["push"], self.literal(node))
            case "variable":
                self.load(node.value)
            case "=":
                self.side_effects(node)
                self.load(node.value)
            case "postfix":  # x++ pushes the old value first, and then assigns
                assignment = node.children[0]
                self.load(assignment.value)
                self.side_effects(assignment)
            case "drop":  # a cast to void
                self.side_effects(node.children[0])
            case "call":
                self.before_arguments(node.value)
                self.operands(node)
                self.call(node.value)
            case "?:":
                self.conditional(node)
            case "&&" | "||" | "!":
                self.expression(_without_logical_operator(node))
            case "convert":
                self.operands(node)
                if node.children[0].type != node.type:
                    self.emit(self.typed_templates[node.type]["convert"])
            case _:
                self.operation(node)

    def side_effects(self, node: Node) -> None:
        """Write code that evaluates an expression, and leaves nothing on the stack."""
        if node.kind == "postfix":  # if its value is not used, x++ is a plain assignment
            node = node.children[0]
        if node.kind == "=":
            self.expression(node.children[0])
            self._source_line = node.line
            self.store(node.value)
        else:
            self.expression(node)
            if node.type != VOID:
                self.emit(self.untyped_templates["drop"])

    def operands(self, node: Node) -> None:
        """Write code that pushes the value of each child of `node`, from left to right."""
        for child in node.children:
            self.expression(child)
        self._source_line = node.line  # the operands may have been on other lines

    def operation(self, node: Node) -> None:
        """Write an arithmetic operation or a comparison."""
        self.operands(node)
        templates = self.typed_templates[node.children[0].type]
        if node.kind == "%" and "%" not in templates:
            self._remainder_by_division(templates)
        else:
            self.emit(templates[node.kind])

    def _remainder_by_division(self, templates: dict[str, str]) -> None:
        """Replace the top two values with `left - left / right * right`, which is `left % right`.

        Each operand is needed twice but must be evaluated once, so it is kept in a temporary.
        """
        left, right = self.temporaries
        self.store(right)
        self.store(left)
        self.load(left)
        self.load(left)
        self.load(right)
        self.emit(templates["/"])
        self.load(right)
        self.emit(templates["*"])
        self.emit(templates["-"])

    # A back end must override load, store, call, prologue and epilogue. The others are optional.

    def function_label(self, function: Function) -> str:
        """The label to prefer for a function. It must be a legal label on the machine."""
        return function.name

    def literal(self, node: Node) -> str:
        """Write the value of a number node as the machine's assembler reads it."""
        return repr(node.value)

    def start_program(self) -> None:
        """Write the code that runs first, which makes the globals."""

    def end_top_level(self) -> None:
        """Write the code that ends the run, so that it does not go on into the first function."""
        self.emit(self.untyped_templates["halt"])

    def end_program(self) -> None:
        """Finish the assembly, after the last function."""
        if self.pending_labels:  # nothing reaches them, but a label still needs an instruction
            self.emit(self.untyped_templates["halt"])

    def before_arguments(self, function: Function) -> None:
        """Write code that pushes whatever a call needs under its arguments."""

    def load(self, variable: Variable) -> None:
        """Write code that pushes the value of a variable."""
        raise NotImplementedError

    def store(self, variable: Variable) -> None:
        """Write code that pops a value into a variable."""
        raise NotImplementedError

    def call(self, function: Function) -> None:
        """Write a call. It replaces the arguments on the stack with the result, if there is one."""
        raise NotImplementedError

    def prologue(self, function: Function) -> None:
        """Write the first code of a function, which makes room for its locals."""
        raise NotImplementedError

    def epilogue(self, function: Function) -> None:
        """Write code that returns from a function. The result, if any, is on top of the stack."""
        raise NotImplementedError


def _without_logical_operator(node: Node) -> Node:
    """Rewrite a !, && or || with simpler operators.

    Using ?: gives short-circuit evaluation: the right operand runs only if it is needed.
    """
    line = node.line
    if node.kind == "!":  # !a is a == 0
        return Node("==", INT, line, [node.children[0], number(0, line)])
    left, right = node.children
    if node.kind == "&&":  # a && b is a ? b != 0 : 0
        return Node("?:", INT, line, [left, _as_zero_or_one(right), number(0, line)])
    # a || b is a ? 1 : b != 0
    return Node("?:", INT, line, [left, number(1, line), _as_zero_or_one(right)])


def _as_zero_or_one(condition: Node) -> Node:
    """Make an expression that is 1 if `condition` is true, and 0 if it is false."""
    is_zero_or_one = condition.kind in (*COMPARISONS, "!", "&&", "||")
    return condition if is_zero_or_one else compare_with_zero(condition)
