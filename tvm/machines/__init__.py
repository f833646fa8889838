"""The four machines. Each is a folder, which is imported only when a program needs it.

Start with t/, the T machine. paris/, mvd/ and atomc/ have the same modules. The rest of the
toolchain finds these by name, with `part`:

    module    defines   which is
    table     TABLE     the list of instructions
    state     MACHINE   the class that holds a running program's data
    handlers  HANDLERS  the function that executes each instruction
    lowering  LOWERING  the translation of each instruction for the JIT
    dataflow  DATA_FLOW which instructions move a value, and between which cells
    view      VIEW      what the debugger shows

The files beside this one hold what several machines share:

    typed.py         handlers for a stack whose values have types
    int32.py         32-bit negation and division
    number_input.py  reading numbers from the program's input
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any

    from tvm.bytecode.instructions import InstructionSet

# A machine's position here is its number in the .tbc file, so new ones go at the end.
NAMES = ("t", "paris", "mvd", "atomc")


def part(machine: str, module: str, name: str) -> Any:
    """Import a name from one of a machine's modules.

    `part("t", "table", "TABLE")` does what `from tvm.machines.t.table import TABLE` does.
    """
    imported = __import__(f"tvm.machines.{machine}.{module}", fromlist=[name])
    return getattr(imported, name)


def instruction_set(machine: str) -> InstructionSet:
    """Return the instruction table of the machine with this name."""
    table: InstructionSet = part(machine, "table", "TABLE")
    return table


def with_profile(profile: str | None) -> str | None:
    """Return the name of the machine that has this profile (dialect), or None if none has."""
    if not profile:
        return None
    for name in NAMES:
        if profile in instruction_set(name).profiles:
            return name
    return None
