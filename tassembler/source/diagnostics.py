"""Collects the errors and warnings about a source file, and shows each one at its place.

sum.tasm:3:6: error: label lop not defined
    3 | jump lop
      |      ^^^
help: did you mean loop?
"""

from collections.abc import Callable

from tassembler.source.text import Source, Span
from tvm.base.encoding import printable, shorten
from tvm.cli.terminal import CYAN, RED, YELLOW

MAX_SHOWN = 50
EXCERPT_WIDTH = 100
ERROR, WARNING = "error", "warning"

# Help that is slow to find is given as a function. It is called only if the error is shown.
Help = str | Callable[[], str]
Paint = Callable[[str, str], str]


class Diagnostic:
    """One error or warning. A note adds a fact, and the help says what to do."""

    def __init__(self, severity: str, span: Span, message: str, help: Help = "") -> None:
        self.severity = severity
        self.span = span
        self.message = message
        self.help = help
        self.note = ""

    def advice(self) -> str:
        """The help, as text."""
        return self.help if isinstance(self.help, str) else self.help()


class Report:
    """The diagnostics of one file."""

    def __init__(self, source: Source, *, strict: bool = False, warnings: bool = True) -> None:
        self.source = source
        self.machine = ""  # once it is known
        self.strict = strict
        self.wants_warnings = warnings
        self.counts = {ERROR: 0, WARNING: 0}
        self._semantic_errors = 0
        self._kept: list[Diagnostic] = []
        self._extensions_warned_of: set[str] = set()

    @property
    def failed(self) -> bool:
        """Whether there has been any error."""
        return self.counts[ERROR] > 0

    # Collecting

    def add(self, severity: str, span: Span, message: str, help: Help = "") -> Diagnostic:
        """Add an error or a warning. It is returned so that the caller can give it a note."""
        diagnostic = Diagnostic(severity, span, message, help)
        if severity == ERROR or self.wants_warnings:
            self.counts[severity] += 1
            self._kept.append(diagnostic)
            if len(self._kept) > 20 * MAX_SHOWN:  # so that a file full of errors stays cheap
                self._kept = self.shown()
        return diagnostic

    def error(self, span: Span, message: str, help: Help = "") -> Diagnostic:
        """Add an error in the way that something is written."""
        return self.add(ERROR, span, message, help)

    def semantic_error(self, span: Span, message: str, help: Help = "") -> Diagnostic:
        """Add an error in a program that is well written, such as a jump to a missing label."""
        self._semantic_errors += 1
        return self.add(ERROR, span, message, help)

    def warning(self, span: Span, message: str, help: Help = "") -> Diagnostic:
        """Add a warning."""
        return self.add(WARNING, span, message, help)

    def nonstandard(self, span: Span, what: str, *, warn: bool = False) -> None:
        """Note something that we accept, and that the language's manual does not.

        With --strict it is an error. Otherwise there may be a warning, but only once in a file.
        """
        message = f"{what} is not in the manual's grammar"
        if self.strict:
            self.error(span, message, "drop --strict to accept it")
        elif warn and what not in self._extensions_warned_of:
            self._extensions_warned_of.add(what)
            self.warning(span, f"{message}; other tools may refuse it")

    # Showing

    def shown(self) -> list[Diagnostic]:
        """The diagnostics to show, in the order of the source. Errors are dropped last."""
        errors_first = sorted(self._kept, key=lambda found: (found.severity != ERROR, found.span))
        return sorted(errors_first[:MAX_SHOWN], key=lambda found: found.span[:2])

    def errors(self) -> list[Diagnostic]:
        """The errors among those that are shown."""
        return [found for found in self.shown() if found.severity == ERROR]

    def render(self, paint: Paint = lambda text, _colour: text) -> str:
        """The report as text. `paint` gives a text a colour."""
        shown = self.shown()
        parts = [self._render_one(diagnostic, paint) for diagnostic in shown]
        if hidden := sum(self.counts.values()) - len(shown):
            parts.append(f"{printable(self.source.name)}: {hidden} more not shown\n")
        return "".join(parts)

    def render_for_course(self) -> str:
        """The errors in the wording of the Tasm course's own tools, and how many there are."""
        lines = [f"line {x.span[0]}:{x.span[1]} error: {x.message}" for x in self.errors()]
        if syntax_errors := self.counts[ERROR] - self._semantic_errors:
            lines.append(f"{self.source.name} has {syntax_errors} syntax errors")
        if self._semantic_errors:
            lines.append(f"{self.source.name} has {self._semantic_errors} semantic errors")
        return "".join(printable(line) + "\n" for line in lines)

    def _render_one(self, diagnostic: Diagnostic, paint: Paint) -> str:
        number, column, length = diagnostic.span
        colour = RED if diagnostic.severity == ERROR else YELLOW
        lines = [
            f"{printable(self.source.name)}:{number}:{column + 1}: "
            f"{paint(diagnostic.severity, colour)}: {printable(shorten(diagnostic.message, 300))}"
        ]
        text = self.source.lines[number - 1]
        if length and text.strip():
            excerpt, indent, width = _excerpt(text, column, length)
            gutter = f"{number:5}"
            lines.append(f"{gutter} | {excerpt}")
            lines.append(f"{' ' * len(gutter)} | {' ' * indent}{paint('^' * width, colour)}")
        for label, remark in (("note", diagnostic.note), ("help", diagnostic.advice())):
            if remark:
                lines.append(f"{paint(label, CYAN)}: {printable(shorten(remark, 300))}")
        return "".join(line + "\n" for line in lines)


def _excerpt(text: str, column: int, length: int) -> tuple[str, int, int]:
    """The part of a line to show; and where the carets start under it, and how many there are."""
    start = max(0, column - EXCERPT_WIDTH // 2) if len(text) > EXCERPT_WIDTH else 0
    end = start + EXCERPT_WIDTH

    def displayed(stop: int) -> str:
        part = text[start : min(stop, end)].replace("\xa0", " ").expandtabs(4)
        return ("..." if start > 0 else "") + printable(part)

    indent = len(displayed(column))
    width = max(1, len(displayed(column + length)) - indent)
    return displayed(end).rstrip() + ("..." if len(text) > end else ""), indent, width
