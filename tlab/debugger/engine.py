"""Runs a debugged machine on the compiled tiers, as far as the next of some addresses."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tvm import machines
from tvm.interpreter import interpret
from tvm.runtime.alarm import Alarm
from tvm.runtime.machine import Machine

if TYPE_CHECKING:
    from tvm.jit.backends.wasm.images import Image
    from tvm.jit.tiers import Shelf, Tiers

Addresses = frozenset[int]
Purpose = tuple[Addresses, frozenset[str]]  # code is compiled for its traps and the warnings so far


class _Trapped(Exception):
    pass


def _trap(_machine: Machine, _: None) -> None:
    raise _Trapped


class Engine:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self._tiers: Tiers | None = None
        self._purpose: Purpose = frozenset(), frozenset()
        self._shelves: dict[Purpose, Shelf] = {}

    def advance(self, budget: int, traps: Addresses) -> None:
        """Take at most `budget` steps, or only compile. No step but the first is at a trap."""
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
                self._tiers_for(traps).advance(budget)
        except _Trapped:
            pass
        finally:
            for address, instruction in covered.items():
                code[address] = instruction

    def _tiers_for(self, traps: Addresses) -> Tiers:
        machine = self.machine
        if self._tiers is None:
            from tvm.jit.tiers import Tiers

            lowering = machines.part(machine.program.table.machine, "lowering", "LOWERING")(machine)
            lowering.plain = frozenset()  # even stale cells are shown, so none may lag
            self._tiers = Tiers(lowering, Alarm(machine))
        if (purpose := (traps, frozenset(machine.warned))) != self._purpose:
            self._shelves[self._purpose] = self._tiers.switch(self._shelves.pop(purpose, {}))
            self._tiers.flow.traps, self._purpose = traps, purpose
        return self._tiers

    def park(self) -> None:
        """Put the state in the machine's own lists, where single steps are quicker."""
        if self._tiers:
            self.machine.memory.charge(0)  # the past's strings must not crowd out the present's
            self._tiers.park()

    def save(self) -> Image | None:
        """A copy of what is in native memory, if the machine's lists are there."""
        native = self._tiers and self._tiers.native
        if not (native and native.state.is_in_charge):
            return None
        from tvm.jit.backends.wasm.images import Image

        return Image(native.state)

    def restore(self, image: Image | None) -> None:
        """Follows the restoring of the machine's own fields."""
        if tiers := self._tiers:
            tiers.try_again()
            if tiers.native:
                tiers.native.state.set_in_charge(False)
            if image:
                image.restore()
                if tiers.tier is not tiers.native:
                    self.machine.memory.charge(0)
                    image.state.move_out()
