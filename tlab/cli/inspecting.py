"""What `tlab run` adds to a run: --why, --steps, --hot-spots, and the origins of an error's values.

All of it goes to standard error, so the program's own output stays as it is. The work is done in
`tlab/inspection/`, which is imported only when it is needed.
"""

import re
from collections.abc import Callable
from time import perf_counter

from tvm.base.errors import CommandError, Status, counted
from tvm.base.files import is_open_as
from tvm.base.limits import MIB
from tvm.bytecode.program import Program
from tvm.cli.running import run_program
from tvm.cli.terminal import is_terminal, print_error
from tvm.runner import execute
from tvm.runtime.console import Console
from tvm.runtime.machine import Machine
from tvm.runtime.options import Options
from tvm.runtime.result import Result

_MAX_SECONDS_TO_REPEAT = 2.0  # after an error in a longer run, the user decides whether to wait
_MAX_INPUT_KEPT = 16 * MIB
_STEP_RANGE = r"([0-9]{1,99})(?::([0-9]{1,99}))?"


class Questions:
    """What the user has asked about a run. Steps are numbered from 1."""

    def __init__(
        self, why: int | None = None, steps: str | None = None, hot_spots: bool = False
    ) -> None:
        if why is not None and why < 1:
            raise CommandError(f"--why needs a step from 1 up, not {why}")
        self.why = why
        self.steps = None if steps is None else _read_range(steps)
        self.hot_spots = hot_spots

    def __bool__(self) -> bool:
        return bool(self.why or self.steps or self.hot_spots)


def _read_range(text: str) -> tuple[int, int]:
    """Read the first and the last step from `A:B`. A single number stands for one step."""
    found = re.fullmatch(_STEP_RANGE, text)
    if not found:
        raise CommandError(f"--steps needs two step numbers, such as 100:120, not {text!r}")
    first, last = int(found[1]), int(found[2] or found[1])
    if first < 1:
        raise CommandError(f"--steps {text} starts at step 0, but the first step is number 1")
    if last < first:
        raise CommandError(f"--steps {text} runs backwards", f"write --steps {last}:{first}")
    return first, last


def run_and_answer(program: Program, path: str, options: Options, questions: Questions) -> int:
    """Run a program on the standard streams, and answer the questions. Return the exit status."""
    if questions and (options.trace or options.disassemble):
        other = "--trace" if options.trace else "--disassemble"
        raise CommandError(f"{other} cannot be used with --why, --steps or --hot-spots")
    run = _QuestionedRun(questions) if questions else _PlainRun()
    status = run_program(program, path, options, run.execute)
    run.conclude(status)
    return status


class _ErrorStream:
    """Prints on standard error, and never on the end of a line that the program has begun."""

    def __init__(self, console: Console) -> None:
        self._console = console
        self._is_in_a_line = False
        self._programs_sink = console.sink
        if _streams_share_a_place():
            console.sink = self._pass_output_on

    def _pass_output_on(self, data: bytes) -> None:
        self._is_in_a_line = not data.endswith(b"\n")
        self._programs_sink(data)

    def end_the_programs_line(self) -> None:
        self._console.flush()
        if self._is_in_a_line:
            self._is_in_a_line = False
            print_error("\n")

    def print(self, lines: list[str]) -> None:
        self.end_the_programs_line()
        print_error("".join(f"{line}\n" for line in lines))


def _streams_share_a_place() -> bool:
    """Whether standard output and standard error go to one terminal, file or pipe."""
    return (is_terminal(1) and is_terminal(2)) or is_open_as(1, 2)


class _QuestionedRun:
    """A run with an observer for each question."""

    def __init__(self, questions: Questions) -> None:
        self._questions = questions
        self._last_lines: list[str] = []  # these come after the report of any error
        self._steps_begun = 0  # a step that fails is begun, but not completed

    def execute(self, machine: Machine) -> Result:
        from tlab.inspection.hot_spots import HotSpots
        from tlab.inspection.observing import execute_observed
        from tlab.inspection.why import StepExplainer, explain_step
        from tlab.inspection.window import StepWindow

        questions, errors = self._questions, _ErrorStream(machine.console)
        window = StepWindow(machine, *questions.steps, errors.print) if questions.steps else None
        why = StepExplainer(machine, questions.why, errors.print) if questions.why else None
        hot_spots = HotSpots(machine) if questions.hot_spots else None
        result = execute_observed(machine, [x for x in (window, why, hot_spots) if x])

        has_failed = _has_failed_in_a_step(machine, result)
        self._steps_begun = machine.steps + 1 if has_failed else machine.steps
        if why and has_failed and why.last == self._steps_begun:
            self._last_lines += explain_step(why)
        if hot_spots:
            self._last_lines += hot_spots.report()
        if self._last_lines:
            errors.end_the_programs_line()
        return result

    def conclude(self, status: int) -> None:
        """Print the last answers. Then fail, if a question was about a step that never came."""
        print_error("".join(f"{line}\n" for line in self._last_lines))
        if status == Status.INTERRUPTED:
            return
        why, steps = self._questions.why, self._questions.steps
        for flag, step in (("--why", why), ("--steps", steps[0] if steps else None)):
            if step is not None and step > self._steps_begun:
                length = counted(self._steps_begun, "step")
                raise CommandError(f"{flag} asks for step {step}, but the run has only {length}")


class _PlainRun:
    """A run that only keeps its input. After a run-time error, it is repeated to explain that."""

    def __init__(self) -> None:
        self._typed = bytearray()
        self._failed: Machine | None = None
        self._seconds = 0.0

    def execute(self, machine: Machine) -> Result:
        machine.console.source = self._keeping_input(machine.console.source)
        started = perf_counter()
        result = execute(machine)
        self._seconds = perf_counter() - started
        if result.message and _has_failed_in_a_step(machine, result):
            self._failed = machine
        return result

    def _keeping_input(self, source: Callable[[], bytes]) -> Callable[[], bytes]:
        def read() -> bytes:
            data = source()
            if len(self._typed) < _MAX_INPUT_KEPT:
                self._typed += data
            return data

        return read

    def conclude(self, _status: int) -> None:
        """After a run-time error, say where the values of the failing step came from."""
        machine = self._failed
        if machine is None or machine.options.trace:
            return
        from tlab.inspection.why import can_be_repeated, explain_by_running_again

        failed_step = machine.steps + 1
        is_quick = self._seconds < _MAX_SECONDS_TO_REPEAT and len(self._typed) < _MAX_INPUT_KEPT
        if not (is_quick and can_be_repeated(machine)):
            print_error(f"note: --why {failed_step} shows where this step's values came from\n")
            return
        typed = bytes(self._typed)
        lines = explain_by_running_again(machine.program, machine.options, typed, failed_step)
        print_error("".join(f"{line}\n" for line in lines))


def _has_failed_in_a_step(machine: Machine, result: Result) -> bool:
    """Whether a run ended in an instruction's error. Running past the end is not a step."""
    return result.outcome == "error" and machine.pc < len(machine.program.code)
