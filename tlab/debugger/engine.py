"""Runs a debugged machine on the compiled tiers, as far as the next of some addresses."""

from __future__ import annotations

import gc
from typing import TYPE_CHECKING

from tvm import machines
from tvm.interpreter import interpret
from tvm.runtime.alarm import Alarm
from tvm.runtime.machine import Machine

if TYPE_CHECKING:
    from tvm.jit.tiers import Tiers

Addresses = frozenset[int]
_MOST_KEPT = 3  # sets of addresses whose code is kept: a replay has none, and Continue has some


class _Trapped(Exception):
    pass


def _trap(_machine: Machine, _: None) -> None:
    raise _Trapped


class Engine:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        # Code is compiled for the warnings given so far, so these are kept beside it.
        self._compiled: dict[Addresses, tuple[Tiers, set[str]]] = {}
        self._active: Tiers | None = None

    def advance(self, budget: int, traps: Addresses) -> None:
        """Take from 1 to `budget` steps. No step but the first is at one of `traps`."""
        machine, code = self.machine, self.machine.code
        if machine.pc in traps:
            return interpret(machine, 1)
        # Compiled code leaves these to the interpreter, which finds a trap in their place.
        covered = {address: code[address] for address in traps}
        for address in traps:
            code[address] = _trap, None
        try:
            if machine.options.engine == "interp":
                interpret(machine, budget)
            else:
                self._tiers(traps).advance(budget)
        except _Trapped:
            pass
        finally:
            for address, instruction in covered.items():
                code[address] = instruction

    def park(self) -> None:
        """Put the state in the machine's own lists, where it can be copied or replaced."""
        if self._active:
            self.machine.memory.charge(0)  # the past's strings must not crowd out the present's
            self._active.park()
            self._compiled[self._active.flow.traps] = self._active, set(self.machine.warned)
            self._active = None

    def _tiers(self, traps: Addresses) -> Tiers:
        from tvm.jit.tiers import Tiers

        machine = self.machine
        tiers, warned = self._compiled.get(traps, (None, set()))
        if tiers is None or tiers is not self._active:
            self.park()
            self._compiled.pop(traps, None)
            if tiers is None or not warned <= machine.warned:
                lowering = machines.part(machine.program.table.machine, "lowering", "LOWERING")
                tiers = Tiers(lowering(machine), Alarm(machine), traps)
                tiers.lowering.plain = frozenset()  # even stale cells are shown, so none may lag
            self._compiled[traps] = tiers, set(machine.warned)
            if len(self._compiled) > _MOST_KEPT:
                del self._compiled[next(iter(self._compiled))]
                gc.collect()  # gives its native memory back
            self._active = tiers
        return tiers
