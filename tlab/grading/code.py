"""Assembles and runs code with our own tools, keeping what the commands would have printed."""

import re
from collections.abc import Callable
from copy import copy
from dataclasses import replace

from tassembler.assembler import assemble_source
from tassembler.languages import detection
from tassembler.settings import Settings
from tassembler.source.diagnostics import Report
from tassembler.source.text import Source
from tlab.compiler.for_machines import compile_to_run
from tlab.grading.runs import Run, Stage
from tvm import machines
from tvm.base.encoding import decode
from tvm.base.errors import CommandError, InvalidBytecode, Status
from tvm.bytecode.program import Program
from tvm.cli.running import is_bytecode, load_file
from tvm.runner import execute, start
from tvm.runtime.console import Console, once
from tvm.runtime.options import Options


class Code:
    """Assembly, bytecode, or C for our compiler. It is assembled once for all its cases."""

    def __init__(self, name: str, data: bytes, settings: Settings, folder_name: str) -> None:
        self.name = name
        self.data = data
        self.settings = settings
        self.folder_name = folder_name  # which may be a profile's
        self.is_c = False
        self.notes: list[str] = []  # about where it came from, in case it fails
        self.advice: list[str] = []
        self.read_source: Callable[[str], str | None] = lambda _name: None  # for source marks
        self._assembled: dict[tuple[bool, bool], tuple[Program | None, Run]] = {}

    @property
    def program(self) -> Program | None:
        return self._assemble_once(self.settings.course, False)[0]

    @property
    def is_for_a_machine(self) -> bool:
        by_name = self.settings.machine or detection.by_suffix(self.name)
        return bool(by_name or detection.by_content(Source(self.name, self.data), share=0.8))

    def with_profile(self, profile: str) -> "Code":
        settings = copy(self.settings)
        settings.profile = profile
        twin = Code(self.name, self.data, settings, self.folder_name)
        twin.is_c = self.is_c
        return twin

    def run(
        self, typed: bytes, options: Options, *, warnings: bool = False, by_lines: bool = False
    ) -> Run:
        """`by_lines` gives the input a line at a time, which is slower and shows each read."""
        program, assembled = self._assemble_once(options.course, warnings)
        if program is None:
            return replace(assembled, notes=self.notes[:], advice=self.advice[:])
        run, said = (
            Run(Stage.OUR_VM, notes=self.notes[:], advice=self.advice[:]),
            [assembled.errors],
        )
        printed: list[str] = []
        length, lines = 0, iter(re.findall(r".*\n|.+", decode(typed)) if by_lines else ())

        def write(data: bytes) -> None:
            nonlocal length
            printed.append(data.decode())
            length += len(printed[-1])

        def read_line() -> bytes:
            if line := next(lines, ""):
                run.reads.append((length, line.rstrip("\n")))
            return line.encode()

        console = Console(read_line if by_lines else once(typed), write, said.append)
        machine = start(program, options, console)
        result = execute(machine)
        run.status, run.steps, run.address = result.exit_status, result.steps, machine.pc
        run.output, run.errors = "".join(printed), "".join([*said, result.message])
        run.limit = result.outcome if result.exit_status == Status.LIMIT else ""
        return run

    def _assemble_once(self, course: bool, warnings: bool) -> tuple[Program | None, Run]:
        if (course, warnings) not in self._assembled:
            self._assembled[course, warnings] = self._assemble(course, warnings)
        return self._assembled[course, warnings]

    def _assemble(self, course: bool, warnings: bool) -> tuple[Program | None, Run]:
        """The program, or None; and what the assembler said."""
        try:
            if is_bytecode(self.name, self.data):
                return load_file(self.name, self.data), Run(Stage.OUR_LOADER)
            program, report = self._translate(warnings and not course)
        except CommandError as error:
            stage = Stage.OUR_LOADER if isinstance(error, InvalidBytecode) else Stage.OUR_ASSEMBLER
            help = f"\nhelp: {error.help}" if error.help else ""
            return None, Run(stage, error.status, errors=f"error: {error.message}{help}")
        if program and program.marks:
            program.marks.read = lambda name: self.read_source(name)
        if program:
            return program, Run(Stage.OUR_ASSEMBLER, errors=report.render())
        output = report.render_for_course() if course else ""
        return None, Run(Stage.OUR_ASSEMBLER, Status.WRONG_PROGRAM, output, report.render())

    def _translate(self, warnings: bool) -> tuple[Program | None, Report]:
        source = Source(self.name, self.data)
        settings = self._settings_for(source)
        settings.warnings = warnings
        if not self.is_c:
            return assemble_source(source, settings)
        assembly, report = compile_to_run(source, settings)
        if assembly is None:
            return None, report
        program, second_report = assemble_source(assembly, settings)
        return program, report if program else second_report

    def _settings_for(self, source: Source) -> Settings:
        """A folder may mix machines, and a profile is only for the one that has profiles."""
        settings = copy(self.settings)
        profile = settings.profile or self.folder_name
        machine = settings.machine
        if not (machine or self.is_c):
            machine = detection.by_suffix(self.name) or detection.by_content(source)
        settings.machine = machine = machine or machines.with_profile(profile)
        profiles = machines.instruction_set(machine).profiles if machine else ()
        settings.profile = profile if profile and profile in profiles else None
        return settings
