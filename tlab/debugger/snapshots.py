"""Copies of a machine's state at earlier steps.

Any other step is reached by replaying from the snapshot before it (see `history.py`). So more
snapshots make going back quicker, but take more memory. Users mostly go back a short way, and so
`Snapshots` keeps many near the present and few far from it:

    step 0                                                  now
    |                       |           |       |    |  | | |
"""

from bisect import bisect_right
from copy import copy

from tlab.debugger.recorded_io import RecordedIO
from tlab.debugger.trap_runner import TrapRunner
from tvm.runtime.view import View

MAX_SNAPSHOTS = 48
MAX_CELLS = 16_000_000  # in all of them together
_BYTES_PER_CELL = 8  # in native memory


def _copied(fields: dict[str, object]) -> dict[str, object]:
    """Copy a machine's fields.

    Values never change in place, so copying the lists and sets that hold them is enough.
    """
    return {
        name: copy(value) if isinstance(value, list | set) else value
        for name, value in fields.items()
    }


class Snapshot:
    """The whole state of a run at one step: the machine, its devices, and its input and output."""

    def __init__(self, view: View, io: RecordedIO, runner: TrapRunner) -> None:
        machine = view.machine
        self.steps = machine.steps
        self._fields = _copied(
            {name: value for name, value in vars(machine).items() if name != "code"}
        )
        self._io_position = io.save()
        self.written = io.console.written  # bytes printed so far
        self._devices, device_cells = view.save_devices()
        self._native_memory = runner.save()
        self._used_without_strings = machine.memory.used - machine.memory.in_strings
        self._collectable = machine.memory.collectable

        self.cells = device_cells  # the size of this snapshot
        self.cells += sum(len(value) for value in self._fields.values() if isinstance(value, list))
        if self._native_memory:
            self.cells += self._native_memory.size // _BYTES_PER_CELL

    def restore(self, view: View, io: RecordedIO, runner: TrapRunner) -> None:
        """Put the run back into this state. The snapshot can be restored again later."""
        machine = view.machine
        vars(machine).update(_copied(self._fields))
        machine.memory.used = self._used_without_strings + machine.memory.in_strings
        machine.memory.collectable = self._collectable
        io.restore(self._io_position)
        view.restore_devices(self._devices)
        runner.restore(self._native_memory)

    def as_view(self, present: View) -> View:
        """A view of the cells as they were, for reading only. The run is not changed."""
        machine = copy(present.machine)
        vars(machine).update(self._fields)
        if self._native_memory:
            vars(machine).update(self._native_memory.readable())
        return type(present)(machine)


class Snapshots:
    """The snapshots that a run keeps, within a limit. The one of step 0 is never dropped."""

    def __init__(self, first: Snapshot) -> None:
        self.kept = [first]  # in the order of their steps

    def at_or_before(self, steps: int) -> Snapshot:
        """The latest snapshot from which a replay can reach this step."""
        return self.kept[self._index_after(steps) - 1]

    def before_printing(self, byte: int) -> Snapshot:
        """The latest snapshot in which this byte of the output has not been printed yet."""
        return self.kept[bisect_right(self.kept, byte, key=lambda snapshot: snapshot.written) - 1]

    def add(self, snapshot: Snapshot) -> None:
        """Keep a snapshot of the present step. If there is no room, drop the least useful ones."""
        present = snapshot.steps
        if self.at_or_before(present).steps != present:
            self.kept.insert(self._index_after(present), snapshot)
        while self._is_over_limit():
            droppable = range(1, len(self.kept))
            del self.kept[min(droppable, key=lambda index: self._usefulness(index, present))]

    def keep_only_first(self) -> None:
        """Drop every snapshot but that of step 0."""
        del self.kept[1:]

    def _is_over_limit(self) -> bool:
        if len(self.kept) > MAX_SNAPSHOTS:
            return True
        # The first and the present one stay, however large they are.
        return len(self.kept) > 2 and sum(snapshot.cells for snapshot in self.kept) > MAX_CELLS

    def _usefulness(self, index: int, present: int) -> float:
        """The gap that dropping a snapshot would leave, over its distance from the present."""
        kept = self.kept
        distance = abs(kept[index].steps - present)
        if distance == 0:
            return float("inf")
        following = kept[min(index + 1, len(kept) - 1)]
        gap = following.steps - kept[index - 1].steps
        return gap / distance

    def _index_after(self, steps: int) -> int:
        return bisect_right(self.kept, steps, key=lambda snapshot: snapshot.steps)
