"""The runner: it makes a machine for a program, and runs it until it stops.

    machine = start(program, options, console)
    result = execute(machine)

The interpreter's loop checks no limits, because that would slow down every step. Instead, the
runner asks for a batch of steps at a time, called a slice. Between two slices it checks the step
limit and the alarm (the time limit and Ctrl-C), and now and then it flushes the output.

An engine executes the slices. That is the interpreter at first. If the run turns out to be long,
the just-in-time compiler (the JIT, in jit/tiers.py) takes over. Every engine gives the same result.

Every run ends with a `Stop` exception, even a run that halts normally. `execute` catches it and
turns it into a `Result`.
"""

from __future__ import annotations

from time import perf_counter

from tvm import machines
from tvm.base.errors import Fault, Interrupted, LimitReached, OutOfSteps, Stop
from tvm.base.startup import TYPE_CHECKING
from tvm.bytecode.program import Program
from tvm.interpreter import decode, interpret, step
from tvm.runtime.alarm import Alarm
from tvm.runtime.console import Console
from tvm.runtime.machine import Machine
from tvm.runtime.options import Options
from tvm.runtime.result import Result

if TYPE_CHECKING:
    from collections.abc import Callable

    # Executes one slice of steps. It is given the most steps that it may take.
    Engine = Callable[[int], None]

UNLIMITED = 1 << 62  # more steps than any run can take
# The steps in one slice of the interpreter. Python has a cache of the integers up to 256, so
# counting that far makes no new objects.
SLICE_STEPS = 256
FLUSH_SECONDS = 0.05  # between two flushes of the output

# Importing the JIT takes time. It is done only when a run has passed both of these.
WARM_UP_STEPS = 10_000
WARM_UP_SECONDS = 0.006


def start(program: Program, options: Options, console: Console) -> Machine:
    """Make the machine that `program` is written for, ready for its first step."""
    name = program.table.machine
    machine_class = machines.part(name, "state", "MACHINE")  # for "t": machines/t/state.py
    machine: Machine = machine_class(program, options, console)
    handlers = machines.part(name, "handlers", "HANDLERS")
    decode(machine, handlers)
    return machine


def execute(machine: Machine, wrap_engine: Callable[[Engine], Engine] | None = None) -> Result:
    """Run the machine until it stops, and say how it ended.

    The program's output goes to the machine's console, so the result's `output` is empty.
    `wrap_engine` is for a tool such as `tlab run --steps`. It is given our engine, and returns one
    that also records some steps.
    """
    try:
        with Alarm(machine) as alarm:
            engine = _choose_engine(machine, alarm)
            _run_slices(machine, alarm, wrap_engine(engine) if wrap_engine else engine)
    except Stop as raised:
        stop = raised.with_traceback(None)  # a traceback would keep the run's variables alive
    except KeyboardInterrupt:
        stop = Interrupted()
    except MemoryError:
        stop = LimitReached(
            "memory", "the computer has no more memory for the program", has_option=False
        )
    except Exception:
        machine.console.flush()  # whatever went wrong, what was printed is kept
        raise

    message = ""
    if stop.outcome != "done":
        message = _report_stop(machine, stop)
    machine.console.flush()
    return Result("", stop.outcome, machine.steps, message)


def _run_slices(machine: Machine, alarm: Alarm, advance: Engine) -> None:
    """Execute slices of steps until something raises a `Stop`. This never returns."""
    options = machine.options
    max_steps = UNLIMITED if options.limits.max_steps is None else options.limits.max_steps
    # With --course, first print what the course's own VM prints before a run.
    if options.course and not options.trace:
        machine.console.write(machine.course_preamble())

    last_flush = perf_counter()
    while machine.steps < max_steps:
        advance(max_steps - machine.steps)
        alarm.check()
        if perf_counter() - last_flush > FLUSH_SECONDS:
            machine.console.flush()
            last_flush = perf_counter()

    if machine.pc == len(machine.program.code):
        # The program has run past its last instruction. That does not count against the step limit,
        # so the machine's `past_the_end` handler still runs, and raises its own `Stop`.
        step(machine)
    raise OutOfSteps(max_steps)


def _choose_engine(machine: Machine, alarm: Alarm) -> Engine:
    """Return the engine: a function `advance(budget)`, which executes from 1 to `budget` steps."""
    if machine.options.trace:
        from tvm.runtime.trace import Tracer

        return Tracer(machine, step).advance

    engine_name = machine.options.engine
    warm_up_ends = perf_counter() + WARM_UP_SECONDS
    advance_with_jit: Engine | None = None

    def advance(budget: int) -> None:
        nonlocal advance_with_jit
        if engine_name == "auto":
            should_interpret = machine.steps < WARM_UP_STEPS or perf_counter() < warm_up_ends
        else:
            should_interpret = engine_name == "interp"

        if should_interpret:
            interpret(machine, min(budget, SLICE_STEPS))
            return
        if advance_with_jit is None:
            advance_with_jit = _start_jit(machine, alarm)
        advance_with_jit(budget)

    return advance


def _start_jit(machine: Machine, alarm: Alarm) -> Engine:
    """Import the JIT, and return its `advance(budget)`."""
    from tvm.jit.tiers import Tiers

    # A machine's "lowering" translates its instructions into the JIT's simpler operations.
    lowering_class = machines.part(machine.program.table.machine, "lowering", "LOWERING")
    return Tiers(lowering_class(machine), alarm).advance


def _report_stop(machine: Machine, stop: Stop) -> str:
    """Return the message for standard error about a run that did not end normally.

    With --course, a run-time error is printed with the program's output, as the course's own tools
    do. The message is then empty.
    """
    from tvm.runtime.report import describe

    if machine.options.course and isinstance(stop, Fault):
        _print_course_error(machine, stop)
        return ""
    return describe(machine, stop)


def _print_course_error(machine: Machine, fault: Fault) -> None:
    machine.console.max_output = None  # the limit is on the program's output, not on ours
    machine.console.write(machine.course_message(fault) + "\n")
    if machine.options.trace:
        from tvm.runtime.trace import indented

        stack_line = machine.state_lines()[-1:]
        machine.console.write(indented(stack_line))
