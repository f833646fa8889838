"""Stops a run from outside: at the time limit, or when the user presses Ctrl-C.

    with Alarm(machine) as alarm:
        ...            # run the machine
        alarm.check()  # raises a `Stop` if the alarm has rung

A timer thread or a signal handler rings the alarm, which can happen at any moment. But the run must
stop between two instructions, so that the machine's state makes sense. So ringing only records the
reason, and replaces every decoded instruction by one that raises it. The interpreter then stops at
its next step, without testing anything at each step.
"""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]  # in place of `signal`: see base/startup.py
import _thread  # in place of `threading`, for the same reason
import sys

from tvm.base.errors import Interrupted, LimitReached, Stop
from tvm.base.startup import TYPE_CHECKING
from tvm.runtime.machine import Machine

if TYPE_CHECKING:
    from collections.abc import Callable

_LONGEST_WAIT = 1e6  # seconds; Windows' timers overflow not far above
_POLL_SECONDS = 0.02  # between checks of the alarm, while waiting for input


class Alarm:
    """Watches for the time limit and for Ctrl-C, during a `with` block.

    Python's own `KeyboardInterrupt` would not do. It could be raised halfway through an
    instruction. It could also be raised in a finalizer or in a callback from native code, where
    Python prints it and carries on.
    """

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.stop: Stop | None = None  # why the alarm rang, once it has
        self._running = _thread.allocate_lock()  # held during a timed run; the timer waits on it
        self._handles_ctrl_c = False

    def __enter__(self) -> Alarm:
        if _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler:
            try:
                _signal.signal(_signal.SIGINT, self._interrupt)
                self._handles_ctrl_c = True
            except ValueError:
                pass  # not the main thread, which is the only one that gets signals
        seconds = self.machine.options.limits.timeout
        if seconds is not None and seconds < _LONGEST_WAIT:
            self._start_timer(seconds)
        # The timer cannot end a read that is waiting. On Windows, neither can Ctrl-C.
        console = self.machine.console
        if console.may_block and (self._running.locked() or sys.platform == "win32"):
            source = console.source
            console.source = lambda: self._read_until_alarm(source)
        return self

    def __exit__(self, *_: object) -> None:
        if self._running.locked():
            self._running.release()
        # After a Ctrl-C, a command prints its report and ends. Our signal handler then stays, so
        # that a second Ctrl-C cannot interrupt the report.
        is_ending = isinstance(self.stop, Interrupted) and self.machine.console.may_block
        if self._handles_ctrl_c and not is_ending:
            _signal.signal(_signal.SIGINT, _signal.default_int_handler)

    def check(self) -> None:
        """Raise the reason to stop, if the alarm has rung."""
        if self.stop:
            raise self.stop

    def _ring(self, stop: Stop) -> None:
        """Record the reason to stop, and make every instruction raise it."""
        self.stop = stop

        def stop_the_run(_machine: Machine, _operand: None) -> None:
            self.check()

        # The list is changed in place, because the interpreter's loop is holding it.
        self.machine.code[:] = [(stop_the_run, None)] * len(self.machine.code)

    def _interrupt(self, *_: object) -> None:
        """Handle Ctrl-C. Only an exception can end a read or a write that is waiting."""
        self._ring(Interrupted())
        if self.machine.console.blocked:
            raise KeyboardInterrupt

    def _start_timer(self, seconds: float) -> None:
        def wait() -> None:
            if not self._running.acquire(timeout=seconds):
                self._ring(LimitReached("time", f"the time limit of {seconds:g} s ran out"))

        self._running.acquire()
        _in_background(wait)

    def _read_until_alarm(self, source: Callable[[], bytes]) -> bytes:
        """Read input, but give up if the alarm rings.

        The read is done in a thread. Nothing else can limit its time on every platform.
        """
        received: list[bytes] = []
        reading = _thread.allocate_lock()

        def read() -> None:
            try:
                received.append(source())
            finally:
                reading.release()

        reading.acquire()
        _in_background(read)
        while not reading.acquire(timeout=_POLL_SECONDS):
            self.check()
        return b"".join(received)


def _in_background(work: Callable[[], None]) -> None:
    try:
        _thread.start_new_thread(work, ())
    except RuntimeError:  # under `ulimit -v`, there may be no room for its stack
        raise MemoryError from None
