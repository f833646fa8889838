"""What the debugger shows of the MVD: the frames on its stack, and all of its memory.

The MVD has no frame pointer, so this module finds the frames by searching the stack for return
addresses. A procedure that starts with `ALLOC 3 2` has a frame like this, with the top last:

    return address | saved M[3] | saved M[4] | temporaries ...
"""

from bisect import bisect_left
from functools import cached_property

from tvm.runtime.frames import RETURN_ADDRESS, TEMPORARY, Frames, Function
from tvm.runtime.view import Panel, Row, View

_CHUNK_CELLS = 4096  # zeros at the end of the memory are skipped this many at a time
_NO_ADDRESS = -1  # for the form of ALLOC that has only a count


class MvdFrames(Frames):
    """Tells which call each cell of the stack belongs to, and what the cell is for."""

    _starts: list[int]  # where each frame found so far starts, from the innermost
    _searched_at_step = -1  # the step for which `_starts` is valid

    def frame_of(self, address: int) -> int:
        """The number of the frame that holds a cell. The main program's is 0."""
        self._find_starts_down_to(address)
        # `_starts` is in falling order, and bisect needs a rising one.
        frames_above = bisect_left(self._starts, -address, key=lambda start: -start)
        return len(self.machine.return_addresses) - frames_above

    def _find_starts_down_to(self, address: int) -> None:
        """Search down the stack for each call's return address, only as far as this cell needs."""
        machine = self.machine
        if self._searched_at_step != machine.steps:
            self._searched_at_step = machine.steps
            self._starts = []

        starts = self._starts
        return_addresses = machine.return_addresses
        searched_down_to = starts[-1] if starts else machine.height()
        for cell in reversed(range(searched_down_to)):
            if len(starts) == len(return_addresses):
                break  # every frame has been found
            if starts and starts[-1] <= address:
                break  # the frame that holds the address has been found
            if machine.stack[cell] == return_addresses[-1 - len(starts)]:
                starts.append(cell)

    def role(self, frame: int, address: int) -> str:
        """Say what a cell is for. `frame` must be what `frame_of` has just returned for it."""
        is_main_program = frame == 0
        if is_main_program:
            start = -1  # as if it had a return address, just below the stack
        else:
            frames_above = len(self.machine.return_addresses) - frame
            if frames_above >= len(self._starts):
                return ""  # the return address has been overwritten
            start = self._starts[frames_above]

        offset = address - start
        if offset == 0:
            return RETURN_ADDRESS
        if address in self._variables:
            return "variable"
        for first, count in self._allocations(self.function(frame)):
            if offset <= count:
                if is_main_program or first < 0:
                    return "variable"
                return f"saved M[{first + offset - 1}]"
            offset -= count
        return TEMPORARY

    @cached_property
    def _variables(self) -> set[int]:
        """The addresses that the program names anywhere."""
        return self.global_addresses()

    def _allocations(self, function: Function) -> list[tuple[int, int]]:
        """The first address and the count of each ALLOC in a function."""
        allocations = []
        for address in function.body:
            op, operands = self.machine.program.code[address]
            if op.name == "ALLOC":
                allocations.append((operands[0], operands[1]))
            elif op.name == "ALLOC/1":
                allocations.append((_NO_ADDRESS, operands[0]))
        return allocations


class MvdView(View):
    """The debugger's view of one MVD."""

    frames_class = MvdFrames

    def read(self, cell: str) -> object:
        """The fingerprint of the value in a named cell. Memory that was never used holds 0."""
        fingerprint = super().read(cell)
        if fingerprint is None and cell.startswith("memory"):
            return self.fingerprint(0)
        return fingerprint

    def data_panels(self) -> list[Panel]:
        """One panel, for the whole memory. It includes the cells above the top of the stack."""
        memory = self.machine.stack
        top = self.machine.height() - 1

        def make_row(address: int) -> Row:
            if address == top:
                place = "← s"
            elif address > top:
                place = "above s"
            else:
                place = ""
            return Row(f"M[{address}]", str(memory[address]), place, f"memory:{address}")

        return [Panel("memory", "Memory", _cells_to_show(memory, top), make_row)]


def _cells_to_show(memory: list[int], top: int) -> int:
    """The length of the memory, without the zeros at its end that are above the stack's top.

    Each execution tier keeps a different number of those zeros, and that must not show.
    """
    count = len(memory)
    for size in (_CHUNK_CELLS, 1):
        while count - size > top and not any(memory[count - size : count]):
            count -= size
    return count


VIEW = MvdView
