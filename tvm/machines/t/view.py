"""The T machine in the debugger."""

from tvm.machines.t.state import TMachine
from tvm.runtime.view import Panel, Row, View


class TView(View):
    machine: TMachine

    def data_panels(self) -> list[Panel]:
        cells = self.machine.globals

        def row(index: int) -> Row:
            return self.value_row(str(index), cells[index], f"globals:{index}")

        return [Panel("globals", "Globals", len(cells), row), *super().data_panels()]


VIEW = TView
