"""How much a program may use, and the count of the memory that it does use.

`Limits` holds the bounds that the user chose. Each is enforced where it is cheapest: steps in
runner.py, time in runtime/alarm.py, output in runtime/console.py, and the stack and the calls in
runtime/machine.py. Memory is enforced by `MemoryMeter`, below.
"""

from __future__ import annotations

from tvm.base.errors import LimitReached
from tvm.base.startup import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

MIB = 1 << 20
MAX_SOURCE_BYTES = 16 * MIB
MAX_BYTECODE_BYTES = 64 * MIB
DEFAULT_MEMORY_MIB = 512
CELL_BYTES = 8  # what one cell (the place of one value) counts for in the memory limit


class Limits:
    """The bounds on one run.

    max_steps: instructions executed.
    timeout: seconds.
    max_memory: MiB of globals, heap and strings.
    max_output: bytes printed.
    stack_size: cells on the stack.
    call_depth: calls that have not yet returned.

    None means no bound. For the last two, it means the machine's own default.
    """

    __slots__ = ("call_depth", "max_memory", "max_output", "max_steps", "stack_size", "timeout")

    def __init__(
        self,
        *,
        max_steps: int | None = None,
        timeout: float | None = None,
        max_memory: int = DEFAULT_MEMORY_MIB,
        max_output: int | None = None,
        stack_size: int | None = None,
        call_depth: int | None = None,
    ) -> None:
        self.max_steps = max_steps
        self.timeout = timeout
        self.max_memory = max_memory
        self.max_output = max_output
        self.stack_size = stack_size
        self.call_depth = call_depth
        for name in self.__slots__:
            value = getattr(self, name)
            if value is not None and not value >= 0:  # written this way round to catch NaN
                raise ValueError(f"{name} must be 0 or more, not {value}")


class MemoryMeter:
    """Counts the bytes of a program's data, and refuses an allocation that would pass the limit.

    `used` may include garbage: data that the program can no longer reach. So the meter collects
    the garbage before it refuses anything. A program therefore reaches the limit at the same step
    in every tier, however often that tier collects.
    """

    def __init__(self, mebibytes: int) -> None:
        self.limit = mebibytes * MIB
        self.used = 0
        self.in_strings = 0  # the part of `used` that each `Rope` gives back when Python frees it
        self.collectable = 0  # the part of `used` that a garbage collection counts again
        self._live_at_last_collection = 0
        # Frees the garbage, and returns the collectable bytes that remain. A machine that has a
        # heap replaces this.
        self.sweep: Callable[[], int] = lambda: 0
        self.collectors: list[Callable[[], None]] = []  # tried in turn when memory is short
        # Compiled code holds values where no collector can see them, so it turns this off.
        self.may_collect = True

    @property
    def room(self) -> int:
        """The bytes that can still be allocated without a collection."""
        return max(0, self.limit - self.used)

    @property
    def is_overestimated(self) -> bool:
        """Whether so much of `used` is probably garbage that a collection is worth its time."""
        return self.collectable > max(self.room, 8 * self._live_at_last_collection)

    def charge(self, size: int, *, collectable: bool = False) -> None:
        """Count `size` bytes that are about to be allocated, or raise `LimitReached`."""
        if self.used + size > self.limit:
            self._make_room(size)
        self.used += size
        if collectable:
            self.collectable += size

    def _make_room(self, size: int) -> None:
        if self.may_collect:
            for collect in self.collectors:
                collect()
                if self.used + size <= self.limit:
                    return
        raise self.refusal()

    def count(self, size: int) -> None:
        """Count collectable data that is known to fit."""
        self.used += size
        self.collectable += size

    def recount(self, live: int) -> None:
        """Correct the count after a collection, which found `live` collectable bytes in use."""
        self.count(live - self.collectable)
        self._live_at_last_collection = live

    def refusal(self) -> LimitReached:
        """Make the exception for a program that needs more than the limit."""
        return LimitReached("memory", f"the program needs over {self.limit // MIB} MiB of memory")
