"""Places the compiler's errors, and names the parts of C and of the machines that are missing."""

from antlr4 import Token

from tassembler.languages.detection import TITLES
from tassembler.source.diagnostics import ERROR, Help, Report
from tlab.compiler.tree import UNKNOWN, Node

_LEFT_OUT = {
    **dict.fromkeys("[]", "arrays"),
    **dict.fromkeys(["*", "->"], "pointers"),
    **dict.fromkeys(["|", "^", "~", "<<", ">>"], "bitwise operators"),
    "&": "pointers or bitwise operators",
    '"': "strings",
    "'": "character constants",
    ".": "struct",
    ",": "comma operator",
    ":": "labels",
    "...": "variable arguments",
}
_STDIO = ("printf", "scanf", "puts", "gets", "putchar", "getchar", "putc", "getc")
LIBRARY = (*_STDIO, "malloc", "free", "exit")
USE_BUILT_IN = "print with show_i and show_f, and read with get_i and get_d"


class Errors:
    def __init__(self, report: Report, machine: str, lacks: dict[str, tuple[str, ...]]) -> None:
        self.report = report
        self.machine = machine
        self.lacks = lacks  # by machine
        # What the parser had to skip. Anything may have been declared or returned there.
        self.skipped_names: set[str] = set()
        self.skipped_lines: set[int] = set()
        self._needs_met: set[tuple[str, int]] = set()

    def at(self, token: Token, message: str, help: Help = "", severity: str = ERROR) -> Node:
        """Report, and give a node to stand for what is wrong."""
        length = 0 if token.type == Token.EOF else len(token.text.partition("\n")[0])
        self.report.add(severity, (token.line, token.column, length), message, help)
        return Node("number", UNKNOWN, token.line, value=0)

    def left_out(self, token: Token) -> Node:
        text = token.text
        what = _LEFT_OUT.get(text[0] if text[0] in "\"'" else text, text)
        if text[0] == "#":
            what = "#" + "".join(text[1:].replace("<", " ").split()[:1])
        help = USE_BUILT_IN if what in ("strings", "#include", *_STDIO) else ""
        return self.lacking(token, what, help)

    def lacking(self, token: Token, what: str, help: str = "") -> Node:
        return self.at(token, f"this subset of C has no {what}", help)

    def is_left_out(self, text: str) -> bool:
        return text in _LEFT_OUT

    def need(self, feature: str, token: Token) -> None:
        """Report, once a line, if the machine lacks the feature."""
        if feature in self.lacks[self.machine] and (feature, token.line) not in self._needs_met:
            self._needs_met.add((feature, token.line))
            others = ", ".join(name for name, lacks in self.lacks.items() if feature not in lacks)
            self.at(
                token, f"{TITLES[self.machine]} has no {feature}", f"these machines do: {others}"
            )
