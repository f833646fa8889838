"""--show: the lecture's two steps between the text and the code."""

from tassembler.source.text import Source
from tlab.compiler.tree import VOID, Node, Program
from tvm.base.encoding import printable, shorten

_DEEPEST_DRAWN = 40  # indenting further would make a long sum take quadratic space


def show(program: Program, source: Source, form: str) -> str:
    lines: list[str] = []
    bodies = [function.body for function in program.functions if function.body]
    for top in sorted([*bodies, *program.statements], key=lambda node: node.line):
        for statement in _statements(top):
            text = printable(shorten(source.lines[statement.line - 1].strip(), 80))
            lines.append(f"line {statement.line}: {text}")
            # Of an if or a loop only the condition shows here. The rest follow as statements.
            head = Node(statement.kind, VOID, statement.line, statement.children[:1])
            head = head.children[0] if head.kind == "drop" else head
            if form == "tree":
                _draw(head, "  ", "  ", lines)
            else:
                lines.append("  " + " ".join(_postfix(head, [])))
    return "".join(line + "\n" for line in lines)


def _statements(node: Node) -> list[Node]:
    found, pending = [], [node]
    while pending:
        node = pending.pop()
        if node.kind == "block":
            pending += reversed(node.children)
        else:
            found.append(node)
        if node.kind in ("if", "while", "do"):
            pending += reversed(node.children[1:])
    return found


def _label(node: Node) -> str:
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


def _draw(node: Node, lead: str, indent: str, lines: list[str]) -> None:
    type = "" if node.type == VOID else f" : {node.type}"
    lines.append(lead + _label(node) + type)
    for child in node.children:
        is_last = child is node.children[-1]
        deeper = (
            indent + ("   " if is_last else "|  ") if len(indent) < 3 * _DEEPEST_DRAWN else indent
        )
        _draw(child, indent + ("`- " if is_last else "|- "), deeper, lines)


def _postfix(node: Node, words: list[str]) -> list[str]:
    for child in node.children:
        _postfix(child, words)
    words.append(_label(node))
    return words
