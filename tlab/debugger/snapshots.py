"""Copies of a machine's past. Any other moment is reached by replaying from the one before it."""

from bisect import bisect_right
from copy import copy

from tlab.debugger.engine import Engine
from tlab.debugger.world import World
from tvm.runtime.view import View

MOST_SNAPSHOTS = 48
MOST_CELLS = 16_000_000  # in all of them together


def _copied(fields: dict[str, object]) -> dict[str, object]:
    """Values never change in place, so copying the lists and sets that hold them is enough."""
    return {
        name: copy(value) if isinstance(value, list | set) else value
        for name, value in fields.items()
    }


class Snapshot:
    def __init__(self, view: View, world: World, engine: Engine) -> None:
        machine = view.machine
        self.steps = machine.steps
        self._fields = _copied(
            {name: value for name, value in vars(machine).items() if name != "code"}
        )
        self._world = world.save()
        self.written = world.console.written
        self._devices, self.cells = view.save_devices()
        self.cells += sum(len(value) for value in self._fields.values() if isinstance(value, list))
        self._image = engine.save()
        self.cells += self._image.size // 8 if self._image else 0
        self._memory = machine.memory.used - machine.memory.in_strings
        self._collectable = machine.memory.collectable

    def restore(self, view: View, world: World, engine: Engine) -> None:
        machine = view.machine
        vars(machine).update(_copied(self._fields))
        machine.memory.used = self._memory + machine.memory.in_strings
        machine.memory.collectable = self._collectable
        world.restore(self._world)
        view.restore_devices(self._devices)
        engine.restore(self._image)

    def as_view(self, present: View) -> View:
        """A view of the cells as they were, for reading only."""
        machine = copy(present.machine)
        vars(machine).update(self._fields | (self._image.readable() if self._image else {}))
        return type(present)(machine)


class Snapshots:
    """A bounded set that is dense near the present and sparse far from it. The first stays."""

    def __init__(self, first: Snapshot) -> None:
        self.kept = [first]

    def at_or_before(self, steps: int) -> Snapshot:
        return self.kept[self._place(steps) - 1]

    def before_printing(self, byte: int) -> Snapshot:
        return self.kept[bisect_right(self.kept, byte, key=lambda snapshot: snapshot.written) - 1]

    def add(self, snapshot: Snapshot) -> None:
        kept = self.kept
        if self.at_or_before(snapshot.steps).steps != snapshot.steps:
            kept.insert(self._place(snapshot.steps), snapshot)

        def usefulness(index: int) -> float:
            following = kept[min(index + 1, len(kept) - 1)]
            distance = abs(kept[index].steps - snapshot.steps)
            return (
                (following.steps - kept[index - 1].steps) / distance if distance else float("inf")
            )

        while len(kept) > MOST_SNAPSHOTS or (
            len(kept) > 2 and sum(s.cells for s in kept) > MOST_CELLS
        ):
            del kept[min(range(1, len(kept)), key=usefulness)]

    def keep_only_first(self) -> None:
        del self.kept[1:]

    def _place(self, steps: int) -> int:
        return bisect_right(self.kept, steps, key=lambda snapshot: snapshot.steps)
