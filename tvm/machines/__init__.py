"""The machines. Each is a folder, imported only when a program needs it."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tvm.bytecode.instructions import InstructionSet

# A machine's position here is its number in the .tbc file, so new ones go at the end.
NAMES = ("t", "paris", "mvd", "atomc")


def part(machine: str, module: str, name: str) -> Any:
    """`name` from one of a machine's modules."""
    return getattr(__import__(f"tvm.machines.{machine}.{module}", fromlist=[name]), name)


def instruction_set(machine: str) -> InstructionSet:
    table: InstructionSet = part(machine, "table", "TABLE")
    return table


def with_profile(profile: str | None) -> str | None:
    """The machine that has a profile of this name."""
    return next(
        (name for name in NAMES if profile and profile in instruction_set(name).profiles), None
    )
