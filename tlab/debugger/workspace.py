"""What one debugger holds: a text, the program made from it, and a run of that program."""

import os
from copy import copy

from tassembler.assembler import assemble_source
from tassembler.settings import Settings
from tassembler.source.diagnostics import Diagnostic, Report
from tassembler.source.text import Source
from tlab.compiler.for_machines import compile_to_run, is_c
from tlab.debugger.expectation import Conditions, Expectation
from tlab.debugger.history import Movement
from tlab.debugger.listings import Listing, marked_source
from tlab.debugger.timeline import Timeline
from tvm.base.files import STANDARD_STREAM, base_name, read_file
from tvm.base.limits import MAX_BYTECODE_BYTES
from tvm.bytecode.disassembler import disassemble_with_lines
from tvm.bytecode.marks import beside
from tvm.bytecode.program import Program
from tvm.cli.running import is_bytecode, load_file
from tvm.runtime.options import Options

_MOST_SOURCES = 20


class Workspace:
    def __init__(self, path: str | None, settings: Settings, options: Options) -> None:
        self.path = path
        self.given_settings = settings
        self.options = options
        self.version = 0  # changes whenever the page must fetch the program again
        self.name = "untitled"
        self.machine = settings.machine or "t"
        self.profile = settings.profile
        self.input = ""  # what every run reads before the user is asked
        self.expected = Expectation()  # the output to hold the run against, if any
        self.conditions = Conditions()  # those of the grader, if the program came from its link
        self.seed = options.seed
        self.diagnostics: list[Diagnostic] = []
        self.c_report: Report | None = None  # from the last time that C was compiled
        self.program: Program | None = None
        # The text that the user edits, and then any that it was compiled from or to.
        self.listings = [Listing("Assembly")]
        self.breakpoint_lines: list[list[int]] = []  # for each listing
        self.sources: dict[str, str] = {}  # those that the marks name in the file at `path`
        self.timeline: Timeline | None = None
        self.movement: Movement | None = None
        self._stamp: object = None
        if path:
            self.reload()

    # The program

    def reload(self) -> None:
        if self.path:
            self._stamp = self._file_stamp()
            data, given = read_file(self.path, MAX_BYTECODE_BYTES), self.given_settings
            name = base_name(self.path)
            chosen = self if is_c(name) and name == self.name else given  # C suits any machine
            self.open(name, data, chosen.machine, chosen.profile)
            # Only here: marks that are typed or opened in the page must not reach the disk.
            if self.program and self.program.marks and not is_c(self.name):
                names, read = list(dict(self.program.marks.places)), beside(self.path)
                found = {name: read(name) for name in names[:_MOST_SOURCES]}
                self.sources = {name: text for name, text in found.items() if text is not None}
                self._add_source(self.program, self.sources)

    @property
    def has_file_changed(self) -> bool:
        return self._file_stamp() not in (self._stamp, None)

    def _file_stamp(self) -> object:
        try:
            status = os.stat(self.path) if self.path not in (None, STANDARD_STREAM) else None
        except OSError:
            return None  # editors delete and rename as they save
        return status and (status.st_mtime_ns, status.st_size)

    def open(
        self,
        name: str,
        content: str | bytes,
        machine: str | None = None,
        profile: str | None = None,
        *,
        is_edit: bool = False,
    ) -> None:
        """Raises CommandError, having changed nothing, if the content cannot even be shown."""
        sources = self.sources if is_edit else {}
        if isinstance(content, bytes) and is_bytecode(name, content):
            self._disassemble(load_file(name, content))
            self.name = name + ".txt"
        else:
            settings = copy(self.given_settings)
            settings.machine, settings.profile = machine, profile
            self._translate(Source(name, content), settings, sources)
            self.name, self.profile = name, profile
        self.sources = sources
        self.version += 1
        self.reset(keep_watches=False)

    def check(self, name: str, text: str, machine: str, profile: str | None) -> list[Diagnostic]:
        """What would be said of a text. Neither the program nor its run is touched."""
        settings, source = copy(self.given_settings), Source(name, text)
        settings.machine, settings.profile = machine, profile
        translate = compile_to_run if is_c(name) else assemble_source
        return translate(source, settings)[1].shown()

    def _disassemble(self, program: Program) -> None:
        self.program, self.diagnostics, self.machine = program, [], program.table.machine
        self.listings = [Listing("Assembly", *disassemble_with_lines(program))]
        self.profile = program.profile if len(program.table.profiles) > 1 else None

    def _translate(self, source: Source, settings: Settings, sources: dict[str, str]) -> None:
        if is_c(source.path):
            report = self.c_report = self._compile(source, settings)
        else:
            program, report = assemble_source(source, settings)
            self.program = program
            self.listings = [Listing("Assembly", source.text, program.lines if program else [])]
            if program:
                self._add_source(program, sources)
        self.diagnostics, self.machine = report.shown(), report.machine or self.machine

    def _compile(self, source: Source, settings: Settings) -> Report:
        assembly, report = compile_to_run(source, settings)
        self.program = program = assemble_source(assembly, settings)[0] if assembly else None
        self.listings = [Listing("C", source.text, is_source=True)]
        if assembly and program and program.marks:
            self._add_source(program, dict.fromkeys(dict(program.marks.places), source.text))
            self.listings[0].lines = self.listings.pop().lines
        if assembly and program:
            self.listings.append(Listing("Assembly", assembly.text, program.lines))
        return report

    def _add_source(self, program: Program, sources: dict[str, str]) -> None:
        if program.marks and (source := marked_source(program, sources)):
            program.marks.read_from(sources.get)
            self.listings[1:] = [source]

    # The run

    def reset(self, *, keep_watches: bool = True) -> None:
        watched = self.timeline.watched if self.timeline and keep_watches else set()
        self.movement = None
        options = copy(self.options)
        options.seed, options.edition = self.seed, self.conditions.edition or options.edition
        self.timeline = Timeline(self.program, options) if self.program else None
        if self.timeline:
            if self.conditions.draws_as_text:
                self.timeline.world.console.mouse = None  # a machine then knows of no screen
            self.timeline.watched = watched
            if self.input:
                self.timeline.type_in(self.input.removesuffix("\n"))
        self.set_breakpoints(self.breakpoint_lines)

    def set_conditions(self, conditions: Conditions, seed: int | None) -> None:
        """Say how the next run is made and compared. Without a seed, the command line's is used."""
        self.conditions = conditions
        self.seed = self.options.seed if seed is None else seed
        self.expected = Expectation(self.expected.text, conditions)

    def set_breakpoints(self, lines: list[list[int]]) -> None:
        self.breakpoint_lines = lines
        if self.timeline:
            each = map(Listing.addresses, self.listings, lines)
            self.timeline.breakpoints = frozenset[int]().union(*each)

    @property
    def source(self) -> Listing:
        return next((shown for shown in self.listings if shown.is_source), Listing(""))

    def advance(self) -> bool:
        """Give the present movement a slice of time. Tell whether it could use another at once."""
        if self.movement and next(self.movement, self) is self:
            self.movement = None
        return bool(self.movement and self.timeline and not self.timeline.needs_input)
