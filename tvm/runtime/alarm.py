"""Stops a run from outside: at the time limit, or on Ctrl-C."""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]  # `signal` imports enum, a third of a start
import _thread  # and `threading` takes as long

from tvm.base.errors import Interrupted, LimitReached, Stop
from tvm.runtime.machine import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_LONGEST_WAIT = 1e6  # seconds; Windows' timers overflow not far above


class Alarm:
    """While entered, sets `stop` and raises it between two instructions.

    Ctrl-C is not left to raise where it lands: that could be halfway through an instruction, or in
    a finalizer or a callback from native code, where Python prints it and carries on.
    """

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.stop: Stop | None = None
        self._running = _thread.allocate_lock()
        self._owns_interrupt = False

    def __enter__(self) -> Alarm:
        if _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler:
            try:
                _signal.signal(_signal.SIGINT, self._interrupt)
                self._owns_interrupt = True
            except ValueError:
                pass  # not the main thread, which is the only one that gets signals
        seconds = self.machine.options.limits.timeout
        if seconds is not None and seconds < _LONGEST_WAIT:
            self._start_timer(seconds)
        return self

    def __exit__(self, *_: object) -> None:
        if self._running.locked():
            self._running.release()
        # A command ends after a Ctrl-C, and another must not break into its last words.
        is_ending = isinstance(self.stop, Interrupted) and self.machine.console.may_block
        if self._owns_interrupt and not is_ending:
            _signal.signal(_signal.SIGINT, _signal.default_int_handler)

    def check(self) -> None:
        if self.stop:
            raise self.stop

    def _ring(self, stop: Stop) -> None:
        self.stop = stop
        # Every instruction now stops the run, which spares the interpreter a test at each step.
        self.machine.code[:] = [(lambda _machine, _: self.check(), None)] * len(self.machine.code)

    def _interrupt(self, *_: object) -> None:
        self._ring(Interrupted())
        if self.machine.console.blocked:
            raise KeyboardInterrupt

    def _start_timer(self, seconds: float) -> None:
        def wait() -> None:
            if not self._running.acquire(timeout=seconds):
                self._ring(LimitReached("time", f"the time limit of {seconds:g} s ran out"))

        self._running.acquire()
        _in_background(wait)
        console = self.machine.console
        if console.may_block:
            source = console.source
            console.source = lambda: self._patiently(source)

    def _patiently(self, source: Callable[[], bytes]) -> bytes:
        """Read in a thread, since nothing else can put a time limit on a read on every platform."""
        received: list[bytes] = []
        reading = _thread.allocate_lock()

        def read() -> None:
            try:
                received.append(source())
            finally:
                reading.release()

        reading.acquire()
        _in_background(read)
        while not reading.acquire(timeout=0.02):
            self.check()
        return b"".join(received)


def _in_background(work: Callable[[], None]) -> None:
    try:
        _thread.start_new_thread(work, ())
    except RuntimeError:  # under `ulimit -v`, there may be no room for its stack
        raise MemoryError from None
