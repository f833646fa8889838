"""The MVD in the debugger."""

from bisect import bisect_left
from functools import cached_property

from tvm.runtime.frames import RETURN_ADDRESS, TEMPORARY, Frames, Function
from tvm.runtime.view import Panel, Row, View

_CHUNK = 4096


class MvdFrames(Frames):
    """No register marks a frame: it starts at its return address, and ALLOC's cells follow."""

    _moment = -1
    _starts: list[int]  # of the frames found so far, from the innermost

    def frame_of(self, address: int) -> int:
        machine, calls = self.machine, self.machine.return_addresses
        if self._moment != machine.steps:
            self._moment, self._starts = machine.steps, []
        starts = self._starts
        # Look down the stack for each call's return address, only as far as is being shown.
        for cell in range(starts[-1] if starts else machine.height())[::-1]:
            if len(starts) == len(calls) or (starts and starts[-1] <= address):
                break
            if machine.stack[cell] == calls[-1 - len(starts)]:
                starts.append(cell)
        return len(calls) - bisect_left(starts, -address, key=lambda start: -start)

    def role(self, frame: int, address: int) -> str:
        inner = len(self.machine.return_addresses) - frame
        if frame and inner >= len(self._starts):
            return ""  # the return address has been overwritten
        offset = address - (self._starts[inner] if frame else -1)
        if offset == 0:
            return RETURN_ADDRESS
        if address in self._variables:
            return "variable"
        for first, count in self._allocations(self.function(frame)):
            if offset <= count:
                return f"saved M[{first + offset - 1}]" if frame and first >= 0 else "variable"
            offset -= count
        return TEMPORARY

    @cached_property
    def _variables(self) -> set[int]:
        return self.global_addresses()

    def _allocations(self, function: Function) -> list[tuple[int, int]]:
        code = (self.machine.program.code[address] for address in function.body)
        return [
            (operands[0] if operands[1:] else -1, operands[-1])
            for op, operands in code
            if op.mnemonic == "ALLOC"
        ]


class MvdView(View):
    frames_class = MvdFrames

    def read(self, cell: str) -> object:
        """Memory that was never reached holds 0."""
        return super().read(cell) or (self.fingerprint(0) if cell.startswith("memory") else None)

    def data_panels(self) -> list[Panel]:
        memory, top = self.machine.stack, self.machine.height() - 1

        def row(address: int) -> Row:
            place = "← s" if address == top else "above s" if address > top else ""
            return Row(f"M[{address}]", str(memory[address]), place, f"memory:{address}")

        count = len(memory)  # less the zeros at its end, of which each tier keeps its own number
        for size in (_CHUNK, 1):
            while count - size > top and not any(memory[count - size : count]):
                count -= size
        return [Panel("memory", "Memory", count, row)]


VIEW = MvdView
