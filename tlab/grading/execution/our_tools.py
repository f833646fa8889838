"""Assembles and runs code with our own tools, and records what the commands would have printed."""

import io
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

from tassembler.assembler import assemble_source
from tassembler.languages import detection
from tassembler.settings import Settings
from tassembler.source.diagnostics import Report
from tassembler.source.text import Source
from tlab.compiler.for_machines import compile_to_run
from tlab.grading.causes import Reason, cause
from tlab.grading.execution.recipe import RunLimits, VmSettings
from tlab.grading.execution.records import Code, Exit, Limit, Run, Stage
from tvm import machines
from tvm.base.encoding import decode
from tvm.base.errors import CommandError, InvalidBytecode, Status
from tvm.base.limits import Limits
from tvm.bytecode.program import Program
from tvm.cli.running import is_bytecode, load_file
from tvm.runner import execute, start
from tvm.runtime.console import Console, once
from tvm.runtime.options import Options

_FAIR_SHARE = 0.5  # of a processor; a run that got less was held up by the computer
_MAX_EXTENSION = 5  # times the time limit, for the second try of such a run


@dataclass(frozen=True)
class VmJob:
    """Everything that one run of our VM needs."""

    code: Code
    input: bytes
    limits: RunLimits
    settings: VmSettings
    trace: bool = False
    warnings: bool = False  # whether the assembler's warnings are among the messages
    records_reads: bool = False  # the input is then given a line at a time, which is slower
    read_source: Callable[[str], str | None] = lambda _name: None  # for source marks


def run_on_our_vm(job: VmJob) -> Run:
    """Assemble and run some code. If it does not assemble, the run is our assembler's.

    A time limit that passed while the computer was busy with something else is tried once more.
    """
    timeout = job.limits.timeout
    run, processor_seconds = _timed_run(job)
    if run.exit.limit is not Limit.TIME or processor_seconds >= _FAIR_SHARE * timeout:
        return run
    slowness = min(_MAX_EXTENSION, timeout / max(processor_seconds, 0.001))
    run, processor_seconds = _timed_run(with_limits(job, timeout=round(timeout * slowness, 1)))
    if run.exit.limit is not Limit.TIME or processor_seconds >= _FAIR_SHARE * timeout:
        return run
    return replace(run, exit=replace(run.exit, fault=cause(Reason.OVERLOADED)))


def with_limits(job: VmJob, **changes: float | None) -> VmJob:
    """The same job with some of its limits changed."""
    return replace(job, limits=replace(job.limits, **changes))  # type: ignore[arg-type]


def _timed_run(job: VmJob) -> tuple[Run, float]:
    """The run, and the processor time that it took."""
    started = time.process_time()
    run = run_once(job)
    return run, time.process_time() - started


def run_once(job: VmJob) -> Run:
    """Assemble and run some code, with no second try."""
    program, assembling = _assemble(job.code, job.settings.course, job.warnings)
    if program is None:
        return assembling
    if program.marks:
        program.marks.read_from(job.read_source)
    recorder = _Recorder(job.input)
    read = recorder.read_line if job.records_reads else once(job.input)
    machine = start(program, options_of(job), Console(read, recorder.write, recorder.errors.append))
    result = execute(machine)
    limit = Limit(result.outcome) if result.exit_status == Status.LIMIT else None
    return Run(
        Stage.OUR_VM,
        Exit(result.exit_status, limit),
        output="".join(recorder.output),
        errors="".join([assembling.errors, *recorder.errors, result.message]),
        warnings="".join(recorder.errors),
        steps=result.steps,
        address=machine.pc,
        reads=tuple(recorder.reads),
    )


class _Recorder:
    """Stands in for the terminal of a run."""

    def __init__(self, typed: bytes) -> None:
        self.output: list[str] = []
        self.errors: list[str] = []
        self.reads: list[tuple[int, str]] = []
        self._typed = typed
        self._lines: io.StringIO | None = None
        self._characters_printed = 0

    def write(self, data: bytes) -> None:
        self.output.append(data.decode())
        self._characters_printed += len(self.output[-1])

    def read_line(self) -> bytes:
        self._lines = self._lines or io.StringIO(decode(self._typed))
        line = self._lines.readline()
        if line:
            self.reads.append((self._characters_printed, line.rstrip("\n")))
        return line.encode()


def options_of(job: VmJob) -> Options:
    """The VM's options for a job."""
    return Options(Limits(**vars(job.limits)), trace=job.trace, maze=True, **vars(job.settings))


def program_of(code: Code) -> Program | None:
    """The code as a program, or None if it does not assemble or load."""
    return _assemble(code, False, False)[0]


def warnings_about(job: VmJob) -> list[str]:
    """The lines of the assembler's warnings about some code, if its run has not shown them."""
    if job.warnings:
        return []
    return _assemble(job.code, False, True)[1].errors.splitlines()


def is_for_our_machines(code: Code) -> bool:
    """Whether a source is in one of the assembly languages that we know."""
    if code.dialect.machine or detection.by_suffix(code.name):
        return True
    return detection.by_content(Source(code.name, code.data), share=0.8) is not None


@lru_cache(maxsize=4)  # the runs of one source come together, and share their code
def _assemble(code: Code, course: bool, warnings: bool) -> tuple[Program | None, Run]:
    """The program, or None; and the run of our assembler or our loader."""
    try:
        if is_bytecode(code.name, code.data):
            return load_file(code.name, code.data), Run(Stage.OUR_LOADER)
        program, report = _translate(code, warnings and not course)
    except CommandError as error:
        stage = Stage.OUR_LOADER if isinstance(error, InvalidBytecode) else Stage.OUR_ASSEMBLER
        help = f"\nhelp: {error.help}" if error.help else ""
        return None, Run(stage, Exit(error.status), errors=f"error: {error.message}{help}")
    if program:
        return program, Run(Stage.OUR_ASSEMBLER, errors=report.render())
    output = report.render_for_course() if course else ""
    return None, Run(Stage.OUR_ASSEMBLER, Exit(Status.WRONG_PROGRAM), output, report.render())


def _translate(code: Code, warnings: bool) -> tuple[Program | None, Report]:
    source = Source(code.name, code.data)
    settings = settings_for(code, source)
    settings.warnings = warnings
    if not code.is_c:
        return assemble_source(source, settings)
    assembly, compilers_report = compile_to_run(source, settings)
    if assembly is None:
        return None, compilers_report
    program, assemblers_report = assemble_source(assembly, settings)
    return program, compilers_report if program else assemblers_report


def settings_for(code: Code, source: Source) -> Settings:
    """The assembler's settings for some code, with its machine and its profile worked out.

    A folder of cases may mix machines, and a profile applies only to the machine that has it.
    """
    profile = code.dialect.profile or code.case_folder
    machine = code.dialect.machine
    if not (machine or code.is_c):
        machine = detection.by_suffix(code.name) or detection.by_content(source)
    machine = machine or machines.with_profile(profile)
    settings = Settings(machine=machine, strict=code.dialect.strict)
    if machine and profile and profile in machines.instruction_set(machine).profiles:
        settings.profile = profile
    return settings
