"""Runs a machine at full speed, except for the steps that somebody wants to look at.

Steps are numbered from 1. So the step that a machine is about to take is `machine.steps + 1`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tvm.base.errors import Halted
from tvm.interpreter import step
from tvm.runner import SLICE_STEPS, execute
from tvm.runtime.machine import Machine
from tvm.runtime.result import Result

if TYPE_CHECKING:
    from tvm.runner import Engine


class Observer:
    """Is told about each of the steps from `first` to `last`."""

    def __init__(self, machine: Machine, first: int, last: int) -> None:
        self.machine = machine
        self.first = first
        self.last = last

    def before_step(self) -> None:
        """Called when the machine is about to execute the instruction at its pc."""

    def after_step(self) -> None:
        """Called when that instruction has been completed. It is not called if it failed."""


def execute_observed(machine: Machine, observers: Sequence[Observer]) -> Result:
    """Run a machine until it stops, as `execute` does, with these observers."""
    return execute(machine, lambda engine: _observed_engine(machine, engine, observers))


def _observed_engine(machine: Machine, engine: Engine, observers: Sequence[Observer]) -> Engine:
    """Make an engine that takes the observed steps itself, and leaves the others to `engine`."""

    def advance(budget: int) -> None:
        next_step = machine.steps + 1
        present = [one for one in observers if one.first <= next_step <= one.last]
        # This slice must end where an observer comes or goes.
        for observer in observers:
            if observer.first > next_step:
                budget = min(budget, observer.first - next_step)
            elif observer.last >= next_step:
                budget = min(budget, observer.last + 1 - next_step)
        if not present:
            engine(budget)
            return
        for _ in range(min(budget, SLICE_STEPS)):
            observe_step(machine, present)

    return advance


def observe_step(machine: Machine, observers: Sequence[Observer]) -> None:
    """Take one step, and tell the observers of it."""
    if machine.pc == len(machine.program.code):  # running past the end is not a step
        step(machine)
    for observer in observers:
        observer.before_step()
    try:
        step(machine)
    except Halted:  # the halting instruction is completed too
        for observer in observers:
            observer.after_step()
        raise
    for observer in observers:
        observer.after_step()
