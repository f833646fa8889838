"""Assembles and runs code with our own tools, keeping what the commands would have printed."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

from tassembler.assembler import assemble_source
from tassembler.languages import detection
from tassembler.settings import Settings
from tassembler.source.text import Source
from tlab.grading.grades import LIMITS, REJECTED, RUN_TIME_ERROR, Attempt, Verdict
from tvm import machines
from tvm.base.errors import CommandError, InvalidBytecode, Status
from tvm.bytecode.program import Program
from tvm.cli.running import is_bytecode, load_file
from tvm.runner import execute, start
from tvm.runtime.console import Console, once
from tvm.runtime.options import Options

_VERDICTS = {"done": Verdict.PASSED, "error": Verdict.RUNTIME_ERROR, **LIMITS}


class Code:
    """Assembly or bytecode. It is assembled once for all the cases that it serves."""

    def __init__(self, name: str, data: bytes, settings: Settings, folder_name: str) -> None:
        self.name = name
        self.data = data
        self.settings = settings
        self.folder_name = folder_name  # which may be a profile's
        self.remark = ""  # about where it came from, in case it fails
        self.read_source: Callable[[str], str | None] = lambda _name: None  # for source marks
        self._assembled: dict[tuple[bool, bool], tuple[Program | None, Attempt]] = {}

    @property
    def program(self) -> Program | None:
        return self._assemble_once(self.settings.course, False)[0]

    def with_profile(self, profile: str) -> "Code":
        settings = copy(self.settings)
        settings.profile = profile
        return Code(self.name, self.data, settings, self.folder_name)

    def run(self, typed: bytes, options: Options, *, warnings: bool = False) -> Attempt:
        program, assembled = self._assemble_once(options.course, warnings)
        if program is None:
            return replace(assembled, remark=self.remark, never_ran=True)
        output = bytearray()
        warned = [assembled.warnings]
        result = execute(
            start(program, options, Console(once(typed), output.extend, warned.append))
        )
        return Attempt(
            _VERDICTS[result.outcome],
            result.exit_status,
            output.decode(),
            result.message,
            "".join(warned),
            result.steps,
            endings=(RUN_TIME_ERROR,) * (result.outcome == "error"),
            remark=self.remark,
        )

    def _assemble_once(self, course: bool, warnings: bool) -> tuple[Program | None, Attempt]:
        if (course, warnings) not in self._assembled:
            self._assembled[course, warnings] = self._assemble(course, warnings)
        return self._assembled[course, warnings]

    def _assemble(self, course: bool, warnings: bool) -> tuple[Program | None, Attempt]:
        """The program, or None; and what the assembler said."""
        try:
            if is_bytecode(self.name, self.data):
                return load_file(self.name, self.data), Attempt(Verdict.PASSED)
            source = Source(self.name, self.data)
            settings = self._settings_for(source)
            settings.warnings = warnings and not course
            program, report = assemble_source(source, settings)
        except CommandError as error:
            is_invalid = isinstance(error, InvalidBytecode)
            verdict = Verdict.INVALID_BYTECODE if is_invalid else Verdict.REJECTED
            message = f"error: {error.message}" + f"\nhelp: {error.help}" * bool(error.help)
            return None, Attempt(verdict, error.status, message=message)
        if program and program.marks:
            program.marks.read = lambda name: self.read_source(name)
        if program:
            return program, Attempt(Verdict.PASSED, warnings=report.render())
        output = report.render_for_course() if course else ""
        return None, Attempt(
            Verdict.REJECTED, Status.WRONG_PROGRAM, output, report.render(), endings=(REJECTED,)
        )

    def _settings_for(self, source: Source) -> Settings:
        """A folder may mix machines, and a profile is only for the one that has profiles."""
        settings = copy(self.settings)
        profile = settings.profile or self.folder_name
        machine = settings.machine or detection.by_suffix(self.name) or detection.by_content(source)
        settings.machine = machine = machine or machines.with_profile(profile)
        profiles = machines.instruction_set(machine).profiles if machine else ()
        settings.profile = profile if profile and profile in profiles else None
        return settings
