"""The MVD in the debugger."""

from tvm.runtime.view import Panel, Row, View

_CELLS_SEARCHED = 5000


class MvdView(View):
    def frame_starts(self) -> set[int]:
        """No register marks a frame, so look down the stack for each call's return address."""
        machine, starts = self.machine, set[int]()
        for address in reversed(
            range(max(0, machine.height() - _CELLS_SEARCHED), machine.height())
        ):
            remaining = len(machine.return_addresses) - len(starts)
            if remaining and machine.stack[address] == machine.return_addresses[remaining - 1]:
                starts.add(address)
        return starts

    def data_panels(self) -> list[Panel]:
        memory, top = self.machine.stack, self.machine.height() - 1

        def row(address: int) -> Row:
            place = "← s" if address == top else "above s" if address > top else ""
            cell, is_top = f"memory:{address}", address == top
            return Row(f"M[{address}]", str(memory[address]), place, cell, is_edge=is_top)

        return [Panel("memory", "Memory", len(memory), row)]


VIEW = MvdView
