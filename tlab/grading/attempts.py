"""Gets a program from a source, and runs it, keeping what the commands would have printed."""

from copy import copy
from dataclasses import dataclass
from pathlib import Path

from tassembler.assembler import assemble_source
from tassembler.languages import detection
from tassembler.source.text import Source
from tlab.grading.grades import Verdict
from tlab.grading.plan import Plan
from tvm import machines
from tvm.base.errors import CommandError, Status
from tvm.bytecode.program import Program
from tvm.cli.running import is_bytecode, load_file
from tvm.runner import execute, start
from tvm.runtime.console import Console, once

VERDICTS = {
    "done": Verdict.PASSED,
    "error": Verdict.RUNTIME_ERROR,
    "time": Verdict.TIME_LIMIT,
    "steps": Verdict.STEP_LIMIT,
    "memory": Verdict.MEMORY_LIMIT,
    "output": Verdict.OUTPUT_LIMIT,
}


@dataclass
class Attempt:
    """`verdict` is the one that holds if this is not the ending that was expected."""

    verdict: Verdict
    status: int | None
    output: str = ""
    message: str = ""
    warnings: str = ""
    steps: int | None = None


def build(
    name: str, data: bytes, folder: Path, plan: Plan, *, course: bool, warnings: bool
) -> tuple[Program | None, Attempt]:
    """The program in a file's bytes, or None; and what the assembler said."""
    settings = copy(plan.settings)
    settings.warnings = warnings and not course
    try:
        if is_bytecode(name, data):
            return load_file(name, data), Attempt(Verdict.PASSED, Status.DONE)
        source = Source(name, data)
        machine = settings.machine or detection.by_suffix(name) or detection.by_content(source)
        profiles = machines.instruction_set(machine).profiles if machine else ()
        # A folder may mix machines, and --profile is only for those that have profiles.
        named = (settings.profile, folder.name)
        settings.profile = next(
            (profile for profile in named if profile and profile in profiles), None
        )
        program, report = assemble_source(source, settings)
    except CommandError as error:
        return None, Attempt(Verdict.REJECTED, error.status, message=f"error: {error.message}")
    if program:
        return program, Attempt(Verdict.PASSED, Status.DONE, warnings=report.render())
    if course:
        return None, Attempt(Verdict.REJECTED, Status.WRONG_PROGRAM, report.render_for_course())
    return None, Attempt(Verdict.REJECTED, Status.WRONG_PROGRAM, message=report.render())


def run(program: Program, typed: bytes, plan: Plan, *, course: bool, trace: bool) -> Attempt:
    options = copy(plan.options)
    options.course, options.trace, options.maze = course, trace, True
    output = bytearray()
    warnings: list[str] = []
    result = execute(start(program, options, Console(once(typed), output.extend, warnings.append)))
    verdict = VERDICTS[result.outcome]
    return Attempt(
        verdict,
        result.exit_status,
        output.decode(),
        result.message,
        "".join(warnings),
        result.steps,
    )
