"""How much a program may use."""

from __future__ import annotations

from tvm.base.errors import LimitReached

TYPE_CHECKING = False  # importing typing would cost most of a bare Python start
if TYPE_CHECKING:
    from collections.abc import Callable

MIB = 1 << 20
MAX_SOURCE_BYTES = 16 * MIB
MAX_BYTECODE_BYTES = 64 * MIB
DEFAULT_MEMORY_MIB = 512
CELL_BYTES = 8


class Limits:
    """Bounds on one run. None means no bound, or for the last two the machine's own default.

    max_steps: instructions. timeout: seconds. max_memory: MiB of globals, heap and strings.
    max_output: bytes. stack_size: cells. call_depth: calls under way.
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
    """Counts a program's live data, and refuses an allocation before it is made.

    `used` may include data that has been dropped. Nothing is refused until that has been counted
    out, so the limit strikes at the same step however often a tier collects.
    """

    def __init__(self, mebibytes: int) -> None:
        self.limit = mebibytes * MIB
        self.used = 0
        self.in_strings = 0  # the part that is given back as Python's long strings die
        self.collectable = 0  # the part that `sweep` counts again
        self._surviving = 0
        self.sweep: Callable[[], int] = (
            int  # frees what is dropped, and gives the bytes of the rest
        )
        self.collectors: list[Callable[[], None]] = []  # tried in turn when the limit is near
        # Compiled code holds values where no collector can see them, so it turns this off.
        self.may_collect = True

    @property
    def room(self) -> int:
        return max(0, self.limit - self.used)

    @property
    def is_overestimated(self) -> bool:
        return self.collectable > max(self.room, 8 * self._surviving)

    def charge(self, size: int, *, collectable: bool = False) -> None:
        if self.used + size > self.limit:
            for collect in self.collectors if self.may_collect else ():
                collect()
                if self.used + size <= self.limit:
                    break
            else:
                raise self.refusal()
        self.used += size
        if collectable:
            self.collectable += size

    def count(self, size: int) -> None:
        """Add collectable data that is known to fit."""
        self.used += size
        self.collectable += size

    def recount(self, live: int) -> None:
        self.count(live - self.collectable)
        self._surviving = live

    def refusal(self) -> LimitReached:
        return LimitReached("memory", f"the program needs over {self.limit // MIB} MiB of memory")
