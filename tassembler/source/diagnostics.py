"""Errors and warnings about a source file: collecting them, and showing them with a caret."""

from collections.abc import Callable

from tassembler.source.text import Line, Source, Word
from tvm.base.encoding import printable, shorten
from tvm.cli.terminal import CYAN, RED, YELLOW

MOST_SHOWN = 50
EXCERPT_WIDTH = 100
ERROR, WARNING = "error", "warning"

# Advice that takes a search is given as a function, and only worked out if it is shown.
Help = str | Callable[[], str]
Span = tuple[int, int, int]  # line from 1, column from 0, length
Paint = Callable[[str, str], str]


class Diagnostic:
    def __init__(self, severity: str, span: Span, message: str, help: Help = "") -> None:
        self.severity = severity
        self.span = span
        self.message = message
        self.help = help
        self.note = ""

    def advice(self) -> str:
        return self.help if isinstance(self.help, str) else self.help()


class Report:
    """The diagnostics of one file. Tokens are placed by `line`, the one being visited."""

    def __init__(self, source: Source, *, strict: bool = False, warnings: bool = True) -> None:
        self.source = source
        self.machine = ""  # once it is known
        self.strict = strict
        self.wants_warnings = warnings
        self.line = Line(1, "")
        self.counts = {ERROR: 0, WARNING: 0}
        self._kept: list[Diagnostic] = []
        self._habits: set[str] = set()

    @property
    def failed(self) -> bool:
        return self.counts[ERROR] > 0

    def span(self, token: Word) -> Span:
        return (*self.line.locate(token.column), len(token.text))

    def add(self, severity: str, span: Span, message: str, help: Help = "") -> Diagnostic:
        diagnostic = Diagnostic(severity, span, message, help)
        if severity == ERROR or self.wants_warnings:
            self.counts[severity] += 1
            self._kept.append(diagnostic)
            if len(self._kept) > 20 * MOST_SHOWN:  # a file of nothing but errors stays cheap
                self._kept = self.shown()
        return diagnostic

    def error(self, token: Word, message: str, help: Help = "") -> Diagnostic:
        return self.add(ERROR, self.span(token), message, help)

    def warning(self, token: Word, message: str, help: Help = "") -> Diagnostic:
        return self.add(WARNING, self.span(token), message, help)

    def extension(self, token: Word, what: str, *, warn: bool = False) -> None:
        """Something that we accept and the manual does not. A habit is warned of only once."""
        if self.strict:
            self.error(
                token, f"{what} is not in the manual's grammar", "drop --strict to accept it"
            )
        elif warn and what not in self._habits:
            self._habits.add(what)
            self.warning(token, f"{what} is not in the manual's grammar; other tools may refuse it")

    def shown(self) -> list[Diagnostic]:
        """The first diagnostics in source order. Warnings never crowd out an error."""
        first = sorted(self._kept, key=lambda found: (found.severity != ERROR, found.span))
        return sorted(first[:MOST_SHOWN], key=lambda found: found.span[:2])

    def render(self, paint: Paint = lambda text, _colour: text) -> str:
        shown = self.shown()
        parts = [self._render_one(diagnostic, paint) for diagnostic in shown]
        if hidden := sum(self.counts.values()) - len(shown):
            parts.append(f"{printable(self.source.name)}: {hidden} more not shown\n")
        return "".join(parts)

    def render_for_course(self) -> str:
        lines = [
            f"line {found.span[0]}:{found.span[1]} error: {found.message}" for found in self.shown()
        ]
        lines.append(f"{self.source.name} has {self.counts[ERROR]} semantic errors")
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
    """The part of a line around a span, and where the span falls once the line is printable."""
    start = max(0, column - EXCERPT_WIDTH // 2) if len(text) > EXCERPT_WIDTH else 0
    end = start + EXCERPT_WIDTH

    def displayed(stop: int) -> str:
        part = text[start : min(stop, end)].replace("\xa0", " ").expandtabs(4)
        return ("..." if start > 0 else "") + printable(part)

    indent = len(displayed(column))
    width = max(1, len(displayed(column + length)) - indent)
    return displayed(end).rstrip() + ("..." if len(text) > end else ""), indent, width
