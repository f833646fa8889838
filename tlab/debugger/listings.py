"""A text that the page shows, the assembly or its source, and which line each instruction is on."""

from dataclasses import dataclass, field
from functools import cached_property

from tvm.bytecode.program import Program


@dataclass
class Listing:
    title: str
    text: str = ""
    lines: list[int] = field(default_factory=list)  # by address; 0 for an instruction with none
    is_source: bool = False
    firsts: list[int] = field(default_factory=lambda: [1])  # each file's first line in `text`

    @cached_property
    def starts(self) -> frozenset[int]:
        """The addresses at which the code comes to another line."""
        pairs = enumerate(zip(self.lines, [0, *self.lines], strict=False))
        return frozenset(address for address, (line, last) in pairs if line and line != last)

    def addresses(self, breakpoints: list[int]) -> frozenset[int]:
        """A breakpoint on a line with no instruction acts on the next that has one."""
        used = set(self.lines)
        wanted = {min((at for at in used if at >= line), default=0) for line in breakpoints}
        return frozenset(address for address in self.starts if self.lines[address] in wanted)


def marked_source(program: Program, sources: dict[str, str]) -> Listing | None:
    """The files that the program's marks name, one after another, if any is at hand."""
    marks = program.marks
    names = [name for name in dict(marks.places) if name in sources] if marks else []
    if not (marks and names):
        return None
    spans, first = {}, 1
    for name in names:
        spans[name] = range(first, first := first + sources[name].count("\n") + 1)
    places = (marks.place(address) or ("", 0) for address in range(len(program.code)))
    lines = [
        spans[name][at - 1] if 0 < at <= len(spans.get(name, ())) else 0 for name, at in places
    ]
    text = "\n".join(sources[name] for name in names)
    firsts = [span.start for span in spans.values()]
    return Listing(", ".join(names), text, lines, is_source=True, firsts=firsts)
