"""The texts that the page shows, and which line of each text an instruction is on.

A listing is either assembly or the source that it was compiled from. A source line usually has
several instructions. If `a = 1;` on line 3 and `a;` on line 5 have two each, then:

    lines        [3, 3, 5, 5]   by address
    line_starts  {0, 2}         where stepping by line stops, and where breakpoints go
"""

from dataclasses import dataclass, field
from functools import cached_property

from tvm.bytecode.program import Program


@dataclass
class Listing:
    """A text, and the line of each instruction in it. Lines are counted from 1."""

    title: str
    text: str = ""
    lines: list[int] = field(default_factory=list)  # by address; 0 for an instruction with none
    is_source: bool = False
    # The text may be several files, one after another. This has the line on which each begins.
    file_starts: list[int] = field(default_factory=lambda: [1])

    @cached_property
    def line_starts(self) -> frozenset[int]:
        """The addresses at which the code comes to another line."""
        pairs = enumerate(zip(self.lines, [0, *self.lines], strict=False))
        return frozenset(address for address, (line, before) in pairs if line and line != before)

    def breakpoint_addresses(self, breakpoint_lines: list[int]) -> frozenset[int]:
        """The addresses at which breakpoints on these lines stop the program.

        A breakpoint on a line with no instruction acts on the next line that has one.
        """
        lines_with_code = set(self.lines)
        wanted = {
            min((line for line in lines_with_code if line >= chosen), default=0)
            for chosen in breakpoint_lines
        }
        return frozenset(address for address in self.line_starts if self.lines[address] in wanted)


def source_listing(program: Program, sources: dict[str, str]) -> Listing | None:
    """Join the files that the program's source marks name into one listing.

    `sources` has the text of each file that is at hand, by name. With none, there is no listing.
    """
    marks = program.marks
    if not marks:
        return None
    names = [name for name in dict(marks.places) if name in sources]
    if not names:
        return None

    lines_of_file: dict[str, range] = {}  # in the joined text
    first = 1
    for name in names:
        end = first + sources[name].count("\n") + 1
        lines_of_file[name] = range(first, end)
        first = end

    lines = []
    for address in range(len(program.code)):
        name, line = marks.place(address) or ("", 0)
        is_shown = name in lines_of_file and 0 < line <= len(lines_of_file[name])
        lines.append(lines_of_file[name][line - 1] if is_shown else 0)

    text = "\n".join(sources[name] for name in names)
    file_starts = [span.start for span in lines_of_file.values()]
    return Listing(", ".join(names), text, lines, is_source=True, file_starts=file_starts)
