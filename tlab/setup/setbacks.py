"""Works out why a program was not taken, and why a submission has no program at all."""

import re
from dataclasses import replace

from tlab.grading.execution.commands import Command
from tlab.grading.execution.records import Run
from tlab.setup.candidates.programs import Files, Program, core_file, has_unlikely_name
from tlab.setup.findings import Problem, Setback
from tlab.setup.trials import Trial, code_varies

Failure = tuple[Command, list[Trial]]  # a way that did not work, and its trials
_LIKELIHOOD_OF_A_COMPILER = 4  # a program that names no instructions stays below this


def _about(program: Program, problem: Problem, command: Command) -> Setback:
    return Setback(
        problem,
        file=program.file,
        folder=program.folder,
        command=command,
        likelihood=program.likelihood,
    )


def of_build(program: Program, build: Run) -> Setback:
    """Why a program could not be built."""
    setback = _about(program, Problem.BUILD_FAILED, program.build)
    lines = [line for line in f"{build.output}\n{build.errors}".split("\n") if line.strip()]
    errors = [line for line in lines if re.search(r"(?i)error|cannot", line)]
    return replace(setback, cause=build.exit.fault, quotation="".join((errors or lines)[:1]))


def of_program(program: Program, failures: list[Failure]) -> Setback:
    """Why a program was not taken, judged by the most revealing of the ways that were tried."""
    for command, trials in failures:
        if trials[0].fault:
            return replace(_about(program, Problem.BLOCKED, command), cause=trials[0].fault)
    for command, trials in failures:
        if code_varies(trials):
            problem = Problem.NO_VM if trials[0].is_for_their_vm else Problem.UNREADABLE_CODE
            return _about(program, problem, command)
    for command, trials in failures:
        if trials[0].exit.limit or _waits_for_an_answer(program, trials[0]):
            return _about(program, Problem.NEVER_ENDS, command)
        if trials[0].code:
            return _about(program, Problem.FIXED_CODE, command)
    command, trials = failures[0]
    return replace(_about(program, Problem.NO_CODE, command), quotation=_last_words(trials[0]))


def _waits_for_an_answer(program: Program, trial: Trial) -> bool:
    return _last_words(trial).startswith("EOFError") and "input(" in program.text


def _last_words(trial: Trial) -> str:
    stage = trial.evidence.first
    if stage is None:
        return ""
    return stage.crash or "".join((stage.output_lines + stage.error_lines)[-1:])


def of_submission(setbacks: list[Setback], files: Files) -> Setback:
    """Why nothing was found. It is about the project, and not the tests or homework beside it."""
    core = core_file(files)
    if core is None:
        return setbacks[0] if setbacks else Setback(Problem.NO_PROGRAM)
    for setback in setbacks:
        is_a_test = setback.file and has_unlikely_name(setback.file)
        if setback.likelihood >= _LIKELIHOOD_OF_A_COMPILER and not is_a_test:
            return setback
    return Setback(Problem.NO_COMMAND_LINE, file=core)
