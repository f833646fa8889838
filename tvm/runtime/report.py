"""Tells the user why a run stopped: what happened, where, the stack and the calls."""

from itertools import groupby

from tvm.base.encoding import printable, shorten
from tvm.base.errors import Fault, Stop
from tvm.bytecode.places import place, position
from tvm.bytecode.program import Program
from tvm.runtime.machine import Machine

STACK_CELLS_SHOWN = 4
CALLS_SHOWN_AT_EACH_END = 5


def describe(machine: Machine, stop: Stop) -> str:
    lines = [*stop.headline().split("\n"), f"  {_where(machine)}"]
    failing = machine.pc if machine.jumped_out is None else machine.jumped_out
    lines += (f"  {line}" for line in _origin(machine.program, failing))
    if isinstance(stop, Fault):
        lines.append(f"  {_stack_top(machine)}")
    lines += (f"  {call}" for call in _call_chain(machine))
    lines += (f"help: {help}" for help in (stop.help, machine.advice()) if help)
    return "".join(printable(line) + "\n" for line in lines)


def _where(machine: Machine) -> str:
    program, jump = machine.program, machine.jumped_out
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
    return "stack top: " + ", ".join(["...", *cells] if height > len(top) else cells)


def _call_chain(machine: Machine) -> list[str]:
    """The calls under way, innermost first. A run of calls from one place is a single line."""
    calls = [(back - 1, len(list(run))) for back, run in groupby(machine.return_addresses[:][::-1])]
    shown = CALLS_SHOWN_AT_EACH_END
    if len(calls) <= 2 * shown + 1:
        return _calls(machine.program, calls)
    hidden = sum(times for _, times in calls[shown:-shown])
    return [
        *_calls(machine.program, calls[:shown]),
        f"... {hidden} more calls ...",
        *_calls(machine.program, calls[-shown:]),
    ]


def _calls(program: Program, calls: list[tuple[int, int]]) -> list[str]:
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
    return program.marks.origin(address) if program.marks else []
