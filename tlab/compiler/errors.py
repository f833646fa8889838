"""Reports the compiler's errors and warnings, each at a token of the source.

Reporting an error does not stop the compiler. It returns a node of type `UNKNOWN`, which takes the
place of the wrong part in the tree. So a method that builds a node can simply write:

    return self.errors.at(token, "% needs two ints")

Two kinds of error have their own methods. A program may use a part of C that this subset leaves
out, such as arrays. Or it may need a feature that the chosen machine lacks, such as reals.
"""

from antlr4 import Token

from tassembler.languages.detection import TITLES
from tassembler.source.diagnostics import ERROR, Help, Report
from tlab.compiler.tree import UNKNOWN, Node

# Punctuation that suggests a part of C that is left out, with the name of that part.
LEFT_OUT_PUNCTUATION = {
    **dict.fromkeys(["[", "]"], "arrays"),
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
_STDIO_FUNCTIONS = ("printf", "scanf", "puts", "gets", "putchar", "getchar", "putc", "getc")
# The functions of C's library that a program is most likely to try. All are left out.
LIBRARY_FUNCTIONS = (*_STDIO_FUNCTIONS, "malloc", "free", "exit")
USE_BUILT_INS = "print with show_i and show_f, and read with get_i and get_d"


class Errors:
    """Adds the errors and warnings of one compilation to `report`.

    `missing_features` lists, for every machine, the features that it lacks.
    """

    def __init__(
        self, report: Report, machine: str, missing_features: dict[str, tuple[str, ...]]
    ) -> None:
        self.report = report
        self.machine = machine
        self.missing_features = missing_features
        # What the parser skipped after an error. The skipped text may have held a declaration or a
        # return, so the builder must not complain that one is missing.
        self.skipped_names: set[str] = set()
        self.skipped_lines: set[int] = set()
        self._reported_features: set[tuple[str, int]] = set()  # each with its line

    def at(self, token: Token, message: str, help: Help = "", severity: str = ERROR) -> Node:
        """Report an error or a warning at `token`. Return a node to replace the wrong part."""
        first_line = token.text.partition("\n")[0]
        length = 0 if token.type == Token.EOF else len(first_line)
        self.report.add(severity, (token.line, token.column, length), message, help)
        return Node("number", UNKNOWN, token.line, value=0)

    def unsupported(self, token: Token, part: str, help: str = "") -> Node:
        """Report that this subset of C leaves out `part`, such as "arrays"."""
        return self.at(token, f"this subset of C has no {part}", help)

    def unsupported_token(self, token: Token) -> Node:
        """Report that this subset of C leaves out the part that `token` belongs to."""
        part = _part_of_c(token.text)
        is_for_input_or_output = part in ("strings", "#include", *_STDIO_FUNCTIONS)
        return self.unsupported(token, part, USE_BUILT_INS if is_for_input_or_output else "")

    def require_feature(self, feature: str, token: Token) -> None:
        """Report an error if the machine lacks `feature`, but only once for each line."""
        if feature not in self.missing_features[self.machine]:
            return
        if (feature, token.line) in self._reported_features:
            return
        self._reported_features.add((feature, token.line))
        others = [name for name, missing in self.missing_features.items() if feature not in missing]
        help = f"these machines do: {', '.join(others)}"
        self.at(token, f"{TITLES[self.machine]} has no {feature}", help)


def _part_of_c(text: str) -> str:
    """Name the part of C that a token belongs to. A keyword or a function is its own name."""
    if text[0] == "#":  # the token is a whole line, such as #include<stdio.h>
        words = text[1:].replace("<", " ").split()
        return "#" + words[0] if words else "#"
    if text[0] in ('"', "'"):
        return LEFT_OUT_PUNCTUATION[text[0]]
    return LEFT_OUT_PUNCTUATION.get(text, text)
