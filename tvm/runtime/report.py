"""Writes the report about a run that ended badly. For example:

    runtime error: dadd needs 2 real values at the top of the stack
      at p.tasm:5 (instruction 4: dadd)
      stack top: 0 (int), 1 (int), 7 (int), 3.0 (real)
      f called from p.tasm:1 (instruction 0)
    help: itod converts an int to a real

It says what happened, where, what was on the stack, which calls led there, and what to try.
"""

from itertools import groupby

from tvm.base.encoding import printable, shorten
from tvm.base.errors import Fault, Stop
from tvm.bytecode.places import place, position
from tvm.bytecode.program import Program
from tvm.runtime.machine import Machine

STACK_CELLS_SHOWN = 4
CALLS_SHOWN_AT_EACH_END = 5


def describe(machine: Machine, stop: Stop) -> str:
    """Write the report about `stop`, from the state in which it left the machine."""
    lines = [*stop.headline().split("\n"), f"  {_where(machine)}"]
    failing = machine.pc if machine.jumped_past_the_end is None else machine.jumped_past_the_end
    lines += (f"  {line}" for line in _origin(machine.program, failing))
    if isinstance(stop, Fault):
        lines.append(f"  {_stack_top(machine)}")
    lines += (f"  {call}" for call in _call_chain(machine))
    lines += (f"help: {help}" for help in (stop.help, machine.advice()) if help)
    return "".join(printable(line) + "\n" for line in lines)


def _where(machine: Machine) -> str:
    """Say where the run stopped. If a jump led out of the code, name that jump."""
    program, jump = machine.program, machine.jumped_past_the_end
    if jump is None:
        return position(program, machine.pc)
    label = shorten(program.label_at(machine.pc))
    target = f"label {label}," if label else "the address"
    return f"{position(program, jump)}, which goes to {target} after the last instruction"


def _stack_top(machine: Machine) -> str:
    height = machine.height()
    if not height:
        return "the stack is empty"
    top = machine.stack[max(0, height - STACK_CELLS_SHOWN) : height]
    cells = [f"{shorten(machine.show(value))} ({machine.type_name(value)})" for value in top]
    if height > len(top):
        cells.insert(0, "...")
    return "stack top: " + ", ".join(cells)


def _call_chain(machine: Machine) -> list[str]:
    """List the calls that have not returned, innermost first. A long list loses its middle."""
    # The cells may be in native memory. `[:]` copies them into a list, which can be reversed.
    innermost_first = machine.return_addresses[:][::-1]
    # Repeated calls from one place, as in a recursion, become one entry: (address, times).
    calls = []
    for return_address, repeats in groupby(innermost_first):
        calls.append((return_address - 1, len(list(repeats))))
    shown = CALLS_SHOWN_AT_EACH_END
    if len(calls) <= 2 * shown + 1:
        return _call_lines(machine.program, calls)
    hidden = sum(times for _, times in calls[shown:-shown])
    return [
        *_call_lines(machine.program, calls[:shown]),
        f"... {hidden} more calls ...",
        *_call_lines(machine.program, calls[-shown:]),
    ]


def _call_lines(program: Program, calls: list[tuple[int, int]]) -> list[str]:
    lines = []
    for address, times in calls:
        name = shorten(program.label_at(program.callee(address)))
        where = f"{place(program, address)} (instruction {address})"
        if times > 1:
            where += f", {times} times"
        lines.append(f"{name} called from {where}".lstrip())
        lines += (f"  {line}" for line in _origin(program, address))
    return lines


def _origin(program: Program, address: int) -> list[str]:
    """Return the line of the compiler's source that an instruction came from, if it is known."""
    return program.marks.origin(address) if program.marks else []
