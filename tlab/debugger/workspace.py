"""What one debugger holds: a source text, the program made from it, and a run of that program."""

import os
from bisect import bisect_left
from copy import copy

from tassembler.assembler import assemble_source
from tassembler.settings import Settings
from tassembler.source.diagnostics import Diagnostic
from tassembler.source.text import Source
from tlab.debugger.timeline import Movement, Timeline
from tvm.base.files import STANDARD_STREAM, base_name, read_file
from tvm.base.limits import MAX_BYTECODE_BYTES
from tvm.bytecode.disassembler import disassemble_with_lines
from tvm.bytecode.program import Program
from tvm.cli.running import is_bytecode, load_file
from tvm.runtime.options import Options


class Workspace:
    def __init__(self, path: str | None, settings: Settings, options: Options) -> None:
        self.path = path
        self.given_settings = settings
        self.options = options
        self.version = 0  # changes whenever the page must fetch the program again
        self.name = "untitled"
        self.text = ""
        self.machine = settings.machine or "t"
        self.profile = settings.profile
        self.diagnostics: list[Diagnostic] = []
        self.program: Program | None = None
        self.lines: list[int] = []  # of each instruction, in `text`
        self.timeline: Timeline | None = None
        self.movement: Movement | None = None
        self.breakpoint_lines: list[int] = []
        self._stamp: object = None
        if path:
            self.reload()

    # The program

    def reload(self) -> None:
        if self.path:
            self._stamp = self._file_stamp()
            data, given = read_file(self.path, MAX_BYTECODE_BYTES), self.given_settings
            self.open(base_name(self.path), data, given.machine, given.profile)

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
        self, name: str, content: str | bytes, machine: str | None, profile: str | None
    ) -> None:
        """Raises CommandError, having changed nothing, if the content cannot even be shown."""
        if isinstance(content, bytes) and is_bytecode(name, content):
            program: Program | None = load_file(name, content)
            assert program
            self.text, self.lines = disassemble_with_lines(program)
            self.diagnostics, self.machine = [], program.table.machine
            self.profile = program.profile if len(program.table.profiles) > 1 else None
            self.name = name + ".txt"
        else:
            source, settings = Source(name, content), copy(self.given_settings)
            settings.machine, settings.profile = machine, profile
            program, report = assemble_source(source, settings)
            self.name, self.text, self.diagnostics = name, source.text, report.shown()
            self.machine, self.profile = report.machine or self.machine, profile
            self.lines = program.lines if program else []
        self.program = program
        self.version += 1
        self.reset(keep_watches=False)

    # The run

    def reset(self, *, keep_watches: bool = True) -> None:
        watched = self.timeline.watched if self.timeline and keep_watches else set()
        self.movement = None
        self.timeline = Timeline(self.program, self.options) if self.program else None
        if self.timeline:
            self.timeline.watched = watched
        self.set_breakpoints(self.breakpoint_lines)

    def set_breakpoints(self, lines: list[int]) -> None:
        """A breakpoint on a line with no instruction acts on the next that has one."""
        self.breakpoint_lines = lines
        if self.timeline:
            self.timeline.breakpoints = {bisect_left(self.lines, line) for line in lines} - {
                len(self.lines)
            }

    def advance(self) -> bool:
        """Give the present movement a slice of time. Tell whether it could use another at once."""
        if self.movement and next(self.movement, self) is self:
            self.movement = None
        return bool(self.movement and self.timeline and not self.timeline.needs_input)
