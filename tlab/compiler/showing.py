"""Prints a typed tree for `--show`, in the two forms that the lecture puts between text and code.

With an int `n`, the expression `n * 2.5` looks like this:

    --show tree                 --show postfix

    * : double                  n (double) 2.5 *
    |- (double) : double
    |  `- n : int
    `- 2.5 : double

Each statement is printed by itself, under its line of the source.
"""

from tassembler.source.text import Source
from tlab.compiler.tree import VOID, Node, Program
from tvm.base.encoding import printable, shorten

# 40 levels of 3 characters. With no limit, the drawing of a long sum would take quadratic space.
_WIDEST_INDENT = 3 * 40


def show(program: Program, source: Source, form: str) -> str:
    """Return the text of every statement in `form`, which is "tree" or "postfix"."""
    lines: list[str] = []
    bodies = [function.body for function in program.functions if function.body]
    for root in sorted([*bodies, *program.statements], key=lambda node: node.line):
        for statement in _flatten(root):
            text = printable(shorten(source.lines[statement.line - 1].strip(), 80))
            lines.append(f"line {statement.line}: {text}")
            shown = _shown_part(statement)
            if form == "tree":
                _draw(shown, "  ", "  ", lines)
            else:
                lines.append("  " + " ".join(_postfix(shown, [])))
    return "".join(line + "\n" for line in lines)


def _flatten(root: Node) -> list[Node]:
    """List a statement and all those inside it, in pre-order. Blocks themselves are left out."""
    statements = []
    pending = [root]
    while pending:
        node = pending.pop()
        if node.kind == "block":
            pending += reversed(node.children)
        else:
            statements.append(node)
        if node.kind in ("if", "while", "do"):
            pending += reversed(node.children[1:])  # all but the condition
    return statements


def _shown_part(statement: Node) -> Node:
    """The part of a statement to print under its line."""
    if statement.kind == "drop":
        return statement.children[0]
    # Of an if or a loop, only the condition. The other children follow as statements of their own.
    return Node(statement.kind, VOID, statement.line, statement.children[:1])


def _label(node: Node) -> str:
    """The word that stands for a node, in both forms."""
    match node.kind:
        case "number":
            return repr(node.value)
        case "variable":
            return str(node.value.name)
        case "=":
            return f"{node.value.name}="
        case "call":
            return f"{node.value.name}()"
        case "convert":
            return f"({node.type})"
    return node.kind


def _draw(node: Node, prefix: str, indent: str, lines: list[str]) -> None:
    """Add a tree's drawing to `lines`. Its root's line starts with `prefix`, the rest `indent`."""
    type_text = "" if node.type == VOID else f" : {node.type}"
    lines.append(prefix + _label(node) + type_text)
    for child in node.children:
        if child is node.children[-1]:
            branch, under_branch = "`- ", "   "
        else:
            branch, under_branch = "|- ", "|  "
        if len(indent) >= _WIDEST_INDENT:
            under_branch = ""
        _draw(child, indent + branch, indent + under_branch, lines)


def _postfix(node: Node, words: list[str]) -> list[str]:
    """Add a tree's labels to `words`, each after those of its children. Return `words`."""
    for child in node.children:
        _postfix(child, words)
    words.append(_label(node))
    return words
