"""The AtomC machine in the debugger."""

from typing import Any

from tvm.machines.atomc.state import AtomcMachine
from tvm.machines.atomc.values import GlobalAddress, ReturnAddress, SavedFp, StackAddress
from tvm.runtime.view import Panel, Row, View

_POINTS_INTO = {
    GlobalAddress: "globals",
    ReturnAddress: "code",
    SavedFp: "stack",
    StackAddress: "stack",
}


class AtomcView(View):
    machine: AtomcMachine

    def link(self, value: Any) -> str:
        return f"{_POINTS_INTO[type(value)]}:{value}" if type(value) in _POINTS_INTO else ""

    def data_panels(self) -> list[Panel]:
        pool = self.machine.program.pool
        addresses = [address for address, name in enumerate(pool) if isinstance(name, str)]

        def row(index: int) -> Row:
            address = addresses[index]
            name, cell = self.clip(str(pool[address])), f"globals:{address}"
            if (value := self.machine.globals[address]) is None:
                return Row(name, "0", "never stored", cell)
            return self.value_row(name, value, cell)

        count = len(addresses)
        named = Panel("globals", "Globals", count, row, lambda path: addresses.index(path[0]))
        return [named, *super().data_panels()]


VIEW = AtomcView
