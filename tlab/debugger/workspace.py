"""All that the debugger holds for one tab: a text, the program made from it, and its run.

    text  --open-->  program and listings  --reset-->  timeline  --advance-->  its next state

The text may be assembly, C or bytecode. It comes from the file on the command line (`reload`), or
from the page (`open`). If it has errors, there are diagnostics, but no program and no run.

If the file is for the user's own compiler, the text is the code that this compiler makes of it.
"""

import os
from collections.abc import Callable
from copy import copy
from time import monotonic
from typing import Any

from tassembler.assembler import assemble_source
from tassembler.languages.detection import by_suffix, suffix_of
from tassembler.settings import Settings
from tassembler.source.diagnostics import Diagnostic, Report
from tassembler.source.text import Source
from tlab.compiled_code import CompiledCode
from tlab.compiler.for_machines import compile_to_run, is_c
from tlab.debugger.conditions import Condition, read_condition
from tlab.debugger.expectation import Conditions, Expectation
from tlab.debugger.given_file import CaseTexts, FileVersion, GivenFile, Stamp
from tlab.debugger.history import Movement
from tlab.debugger.listings import Listing, source_listing
from tlab.debugger.timeline import Timeline
from tlab.debugger.trap_runner import Addresses
from tvm.base.errors import CommandError
from tvm.base.files import base_name
from tvm.bytecode.disassembler import disassemble_with_lines
from tvm.bytecode.marks import beside
from tvm.bytecode.program import Program
from tvm.cli.running import is_bytecode, load_file
from tvm.runtime.options import Options

_MAX_SOURCES = 20  # files that are read for a program's source marks

# The breakpoints of one listing: for each line, the fields of its condition, or None.
BreakpointLines = dict[int, dict[str, Any] | None]


class Workspace:
    """The state of one tab. Actions change it, and the presenter describes it."""

    def __init__(
        self,
        path: str | None,
        settings: Settings,
        options: Options,
        compile_file: Callable[[], CompiledCode] | None = None,
        read_case: Callable[[], CaseTexts] = CaseTexts,
    ) -> None:
        # What the command line gave.
        self.file = GivenFile(path, compile_file, read_case) if path else None
        self.given_settings = settings
        self.options = options

        # The program.
        self.version = 0  # changes whenever the page must fetch the program again
        self.name = "untitled"
        self.machine = settings.machine or "t"
        self.profile = settings.profile
        self.diagnostics: list[Diagnostic] = []
        self.c_report: Report | None = None  # from the last time that C was compiled
        self.program: Program | None = None
        # The text that the user edits, and then any that it was compiled from or to.
        self.listings = [Listing("Assembly")]
        self.sources: dict[str, str] = {}  # those that the marks name in the given file
        self._file_version: FileVersion | None = None  # the one that this tab opened last
        self._stamp_when_read: Stamp | None = None
        self._dialect_when_read = self.machine, self.profile  # before the user chose any other

        # The run.
        self.input = ""  # what every run reads before the user is asked
        self.expected = Expectation()  # the output to compare the run's with, if any
        self.conditions = Conditions()  # those of the grader, for a link or a project
        self.seed = options.seed
        self.breakpoint_lines: list[BreakpointLines] = []  # for each listing
        self.wrong_conditions: list[tuple[int, CommandError]] = []  # each with its line
        self.timeline: Timeline | None = None
        self.movement: Movement | None = None  # the command that is under way
        self.last_moved = 0.0  # when a movement last had a slice, by `time.monotonic`
        self.reload()

    def copy(self) -> "Workspace":
        """A workspace for a new tab, with a new run. What one does leaves the other alone.

        It has the same program, unless some tab has read the given file again since.
        """
        other = copy(self)  # the fields that they share are replaced, but never changed in place
        other.expected = Expectation(self.expected.text, self.conditions)
        if self.file and self.file.latest and self.file.latest is not self._file_version:
            other._open_version(self.file.path, self.file.latest)
        other.reset(keep_watches=False)
        return other

    # The file on the command line

    def reload(self) -> None:
        """Read the file that the debugger was started on, if there is one, and open it."""
        if not self.file:
            return
        self._stamp_when_read = self.file.stamp()  # even if it cannot be read or compiled
        try:
            file_version = self.file.read()
        except CommandError as error:
            if self.file.compile and self.version:  # the page has asked, and will show the error
                error.help = "the terminal has the compiler's own messages"
            raise
        self._open_version(self.file.path, file_version)
        self.file.latest = file_version

    def _open_version(self, path: str, file_version: FileVersion) -> None:
        """Open a version of the given file, and start a run on its case."""
        if isinstance(file_version.content, CompiledCode):
            self._open_compiled(path, file_version.content)
        else:
            self._open_as_it_is(path, file_version.content)
        self._renew_case(file_version.case)
        self._file_version, self._stamp_when_read = file_version, file_version.stamp
        self.reset(keep_watches=False)

    def _open_as_it_is(self, path: str, content: bytes) -> None:
        name = base_name(path)
        has_user_chosen = (self.machine, self.profile) != self._dialect_when_read
        if name == self.name and has_user_chosen:
            self.open(name, content, self.machine, self.profile)
        else:
            self.open(name, content, self.given_settings.machine, self.given_settings.profile)
            self._dialect_when_read = self.machine, self.profile
        self._read_marked_sources(beside(path))

    def _open_compiled(self, path: str, code: CompiledCode) -> None:
        suffix = ".tbc" if is_bytecode(code.name, code.data) else suffix_of(code.machine)
        name = os.path.splitext(base_name(path))[0] + suffix
        self.open(name, code.data, code.machine, code.profile)
        self._read_marked_sources(code.read_source)

    def _renew_case(self, case: CaseTexts) -> None:
        """Take the case's input and expected output, except for a text that the user has edited."""
        earlier = self._file_version.case if self._file_version else CaseTexts()
        if _as_in_a_box(self.input) == _as_in_a_box(earlier.input):
            self.input = case.input
        if _as_in_a_box(self.expected.text) == _as_in_a_box(earlier.expected):
            self.expected = Expectation(case.expected, case.conditions)
        self.set_conditions(case.conditions, None)  # a link may have set others

    def _read_marked_sources(self, read: Callable[[str], str | None]) -> None:
        """Read and show the files that the program's source marks name.

        This is only for the given file. Marks that are typed or opened in the page must not make
        the debugger read the disk.
        """
        program = self.program
        if not program or not program.marks or is_c(self.name):
            return
        names = list(dict(program.marks.places))
        texts = {name: read(name) for name in names[:_MAX_SOURCES]}
        self.sources = {name: text for name, text in texts.items() if text is not None}
        self._add_source_listing(program, self.sources)

    @property
    def has_file_changed(self) -> bool:
        """Whether the file on disk has changed since it was read."""
        stamp = self.file.stamp() if self.file else None
        return stamp is not None and stamp != self._stamp_when_read

    # The program

    def open(
        self,
        name: str,
        content: str | bytes,
        machine: str | None = None,
        profile: str | None = None,
        *,
        is_edit: bool = False,
    ) -> None:
        """Make a program from assembly, C or bytecode, and start a new run of it.

        `is_edit` says that it is a new version of the present text, which keeps its source files.
        If the content cannot even be shown, this raises CommandError and changes nothing.
        """
        sources = self.sources if is_edit else {}
        if isinstance(content, bytes) and is_bytecode(name, content):
            self._disassemble(load_file(name, content))
            self.name = name + ".txt"
        else:
            self._translate(Source(name, content), self._settings_for(machine, profile), sources)
            self.name, self.profile = name, profile
        self.sources = sources
        self.version += 1
        self.reset(keep_watches=False)

    def check(self, name: str, text: str, machine: str, profile: str | None) -> list[Diagnostic]:
        """The errors and warnings for a text that is being typed. The workspace does not change."""
        translate = compile_to_run if is_c(name) else assemble_source
        _, report = translate(Source(name, text), self._settings_for(machine, profile))
        return report.shown()

    @property
    def source(self) -> Listing:
        """The listing of the source that the program was compiled from, or an empty one."""
        for listing in self.listings:
            if listing.is_source:
                return listing
        return Listing("")

    def _settings_for(self, machine: str | None, profile: str | None) -> Settings:
        settings = copy(self.given_settings)
        settings.machine, settings.profile = machine, profile
        return settings

    def _disassemble(self, program: Program) -> None:
        self.program = program
        self.diagnostics = []
        self.machine = program.table.machine
        self.listings = [Listing("Assembly", *disassemble_with_lines(program))]
        self.profile = program.profile if len(program.table.profiles) > 1 else None

    def _translate(self, source: Source, settings: Settings, sources: dict[str, str]) -> None:
        if is_c(source.path):
            report = self.c_report = self._compile(source, settings)
        else:
            report = self._assemble(source, settings, sources)
        self.diagnostics = report.shown()
        # A report that says "this is for another machine" names no machine of its own.
        self.machine = report.machine or settings.machine or by_suffix(source.path) or self.machine

    def _assemble(self, source: Source, settings: Settings, sources: dict[str, str]) -> Report:
        program, report = assemble_source(source, settings)
        self.program = program
        self.listings = [Listing("Assembly", source.text, program.lines if program else [])]
        if program:
            self._add_source_listing(program, sources)
        return report

    def _compile(self, source: Source, settings: Settings) -> Report:
        assembly, report = compile_to_run(source, settings)
        self.program = program = assemble_source(assembly, settings)[0] if assembly else None
        c_listing = Listing("C", source.text, is_source=True)
        self.listings = [c_listing]
        if not assembly or not program:
            return report
        if program.marks:
            # The marks name the C text itself. Of their listing, only the lines are needed.
            sources = dict.fromkeys(dict(program.marks.places), source.text)
            self._add_source_listing(program, sources)
            c_listing.lines = self.listings.pop().lines
        self.listings.append(Listing("Assembly", assembly.text, program.lines))
        return report

    def _add_source_listing(self, program: Program, sources: dict[str, str]) -> None:
        """Make the files that the program's marks name the second listing, if any is at hand."""
        listing = source_listing(program, sources)
        if listing and program.marks:
            program.marks.read_from(sources.get)
            self.listings[1:] = [listing]

    # The run

    def reset(self, *, keep_watches: bool = True) -> None:
        """Start a new run of the program, at step 0."""
        watched = self.timeline.watched if self.timeline and keep_watches else set()
        self.movement = None
        self.timeline = self._new_timeline(self.program, watched) if self.program else None
        self.set_breakpoints(self.breakpoint_lines)

    def _new_timeline(self, program: Program, watched: set[str]) -> Timeline:
        options = copy(self.options)
        options.seed = self.seed
        options.edition = self.conditions.edition or options.edition
        timeline = Timeline(program, options)
        if self.conditions.draws_as_text:
            timeline.io.console.mouse = None  # a machine then knows of no screen
        timeline.watched = watched
        if self.input:
            timeline.type_in(self.input.removesuffix("\n"))
        return timeline

    def set_conditions(self, conditions: Conditions, seed: int | None) -> None:
        """Say how the next run is made and compared. Without a seed, the command line's is used."""
        self.conditions = conditions
        self.seed = self.options.seed if seed is None else seed
        self.expected = Expectation(self.expected.text, conditions)

    def set_breakpoints(self, lines: list[BreakpointLines]) -> None:
        """Replace the breakpoints. `lines` has those of each listing.

        An edit can make a condition wrong, say by removing its global. That breakpoint then stops
        every time, and `wrong_conditions` says why.
        """
        plain: set[int] = set()
        conditional: list[tuple[Addresses, Condition]] = []
        self.wrong_conditions = []
        if timeline := self.timeline:
            for listing, its_lines in zip(self.listings, lines, strict=False):
                plain_lines = [line for line, fields in its_lines.items() if not fields]
                for line, fields in its_lines.items():
                    if not fields:
                        continue
                    try:
                        condition = read_condition(fields, timeline.view)
                        conditional.append((listing.breakpoint_addresses([line]), condition))
                    except CommandError as error:
                        self.wrong_conditions.append((line, error))
                        plain_lines.append(line)
                plain |= listing.breakpoint_addresses(plain_lines)
            timeline.breakpoints.replace(frozenset(plain), conditional)
        self.breakpoint_lines = lines

    def advance(self) -> bool:
        """Give the present movement a slice of time. Tell whether it could use another at once."""
        if self.movement is None:
            return False
        self.last_moved = monotonic()
        try:
            next(self.movement)
        except StopIteration:
            self.movement = None
            return False
        return self.timeline is not None and not self.timeline.needs_input


def _as_in_a_box(text: str) -> str:
    """A text as it comes back from a box on the page. A browser changes the ends of its lines."""
    return text.replace("\r\n", "\n").replace("\r", "\n")
