"""Runs a machine at full speed, on the compiled tiers, until it comes to one of some addresses.

Testing for a breakpoint after every step would be slow. So, like other debuggers, this one
replaces the instruction at each such address with a trap: an instruction that only stops the run.
Compiled code hands those addresses to the interpreter, which then meets the trap. The real
instructions are put back afterwards.

The native tier moves the machine's lists into its own memory. So this module also saves and
restores that memory for a snapshot.
"""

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
NO_ADDRESSES: Addresses = frozenset()

# Compiled code is right only for the traps, and the warnings given so far, that it was made with.
_CodeKey = tuple[Addresses, frozenset[str]]


class _Trapped(Exception):
    """The machine has come to a trap."""


def _trap(_machine: Machine, _: None) -> None:
    raise _Trapped


class TrapRunner:
    """Runs one machine as far as the next trap."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self._tiers: Tiers | None = None  # made on first use, since the JIT is slow to import
        self._code_key: _CodeKey = NO_ADDRESSES, frozenset()  # of the compiled code in use
        self._other_code: dict[_CodeKey, Shelf] = {}  # kept in case its key is needed again

    def advance(self, budget: int, traps: Addresses) -> None:
        """Take at most `budget` steps, and stop on coming to one of `traps`.

        If the machine is at a trap already, it takes that one step. It may also take no step,
        and only compile.
        """
        machine, code = self.machine, self.machine.code
        if machine.pc in traps:
            interpret(machine, 1)
            return
        replaced = {address: code[address] for address in traps}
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
            for address, instruction in replaced.items():
                code[address] = instruction

    def _tiers_for(self, traps: Addresses) -> Tiers:
        """The compiled tiers, holding the code that was compiled for these traps."""
        machine = self.machine
        if self._tiers is None:
            from tvm.jit.tiers import Tiers

            lowering = machines.part(machine.program.table.machine, "lowering", "LOWERING")(machine)
            # The page shows even the cells that the program no longer needs. So compiled code
            # must keep every cell up to date.
            lowering.plain = frozenset()
            self._tiers = Tiers(lowering, Alarm(machine))
        key = traps, frozenset(machine.warned)
        if key != self._code_key:
            wanted_code = self._other_code.pop(key, {})
            self._other_code[self._code_key] = self._tiers.swap_compiled_code(wanted_code)
            self._tiers.flow.traps = traps
            self._code_key = key
        return self._tiers

    def leave_native_memory(self) -> None:
        """Move the state back into the machine's own lists, where single steps are quicker."""
        if self._tiers:
            self._make_room_for_strings()
            self._tiers.move_cells_to_python()

    def save(self) -> Image | None:
        """A copy of the native memory, or None if the machine's lists are not there."""
        native = self._tiers.native if self._tiers else None
        if not (native and native.state.is_in_charge):
            return None
        from tvm.jit.backends.wasm.images import Image

        return Image(native.state)

    def restore(self, image: Image | None) -> None:
        """Put back what `save` returned. Restore the machine's own fields before calling this."""
        tiers = self._tiers
        if not tiers:
            return
        tiers.clear_bans()
        if tiers.native:
            tiers.native.state.set_in_charge(False)
        if image:
            image.restore()
            if tiers.tier is not tiers.native:
                self._make_room_for_strings()
                image.state.move_out()

    def _make_room_for_strings(self) -> None:
        """Collect garbage if memory is full, before strings are moved out of native memory.

        Strings that only snapshots hold must not take the room of those that the program holds.
        """
        self.machine.memory.charge(0)
