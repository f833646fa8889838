"""The run loop: gives a machine its steps in slices, and watches the limits between them."""

from __future__ import annotations

from time import perf_counter

from tvm import machines
from tvm.base.errors import Fault, Interrupted, LimitReached, OutOfSteps, Stop
from tvm.bytecode.program import Program
from tvm.interpreter import decode, interpret, step
from tvm.runtime.alarm import Alarm
from tvm.runtime.console import Console
from tvm.runtime.machine import Machine
from tvm.runtime.options import Options
from tvm.runtime.result import Result

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

UNLIMITED = 1 << 62
SLICE_STEPS = 256  # Python counts up to here without making new ints
# A run that outlasts both of these is taken to be worth importing the JIT for.
WARM_UP_STEPS, WARM_UP_SECONDS = 10_000, 0.006
FLUSH_SECONDS = 0.05


def start(program: Program, options: Options, console: Console) -> Machine:
    name = program.table.machine
    machine: Machine = machines.part(name, "state", "MACHINE")(program, options, console)
    decode(machine, machines.part(name, "handlers", "HANDLERS"))
    return machine


def execute(machine: Machine) -> Result:
    """Run to the end. The output goes to the machine's console, not into the result."""
    try:
        with Alarm(machine) as alarm:
            _run(machine, alarm)
    except Stop as raised:
        stop = raised.with_traceback(None)
    except KeyboardInterrupt:
        stop = Interrupted()
    except MemoryError:
        stop = LimitReached(
            "memory", "the computer has no more memory for the program", has_flag=False
        )
    except Exception:
        machine.console.flush()  # whatever went wrong, what was printed is kept
        raise
    message = _conclude(machine, stop) if stop.outcome != "done" else ""
    machine.console.flush()
    return Result("", stop.outcome, machine.steps, message)


def _run(machine: Machine, alarm: Alarm) -> None:
    options = machine.options
    last_step = UNLIMITED if options.limits.max_steps is None else options.limits.max_steps
    if options.course and not options.trace:
        machine.console.write(machine.course_preamble())
    advance = _engine(machine, alarm)
    flushed = perf_counter()
    while machine.steps < last_step:
        advance(last_step - machine.steps)
        alarm.check()
        if perf_counter() - flushed > FLUSH_SECONDS:
            machine.console.flush()
            flushed = perf_counter()
    if machine.pc == len(machine.program.code):
        step(machine)  # running off the end is not a step, so the limit does not prevent it
    raise OutOfSteps(last_step)


def _engine(machine: Machine, alarm: Alarm) -> Callable[[int], None]:
    """A function that takes the machine forward by at least one step and at most the given."""
    if machine.options.trace:
        from tvm.runtime.trace import Tracer

        return Tracer(machine, step).advance
    engine, warm_at = machine.options.engine, perf_counter() + WARM_UP_SECONDS
    compiled: Callable[[int], None] | None = None

    def advance(budget: int) -> None:
        nonlocal compiled
        if engine == "interp" or (
            engine == "auto" and (machine.steps < WARM_UP_STEPS or perf_counter() < warm_at)
        ):
            interpret(machine, min(budget, SLICE_STEPS))
            return
        if compiled is None:
            from tvm.jit.tiers import Tiers

            lowering = machines.part(machine.program.table.machine, "lowering", "LOWERING")
            compiled = Tiers(lowering(machine), alarm).advance
        compiled(budget)

    return advance


def _conclude(machine: Machine, stop: Stop) -> str:
    """The message for standard error. The course's tools print theirs with the output instead."""
    from tvm.runtime.report import describe

    if not (machine.options.course and isinstance(stop, Fault)):
        return describe(machine, stop)
    machine.console.max_output = None
    machine.console.write(machine.course_message(stop) + "\n")
    if machine.options.trace:
        from tvm.runtime.trace import indented

        machine.console.write(indented(machine.state_lines()[-1:]))
    return ""
