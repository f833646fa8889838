"""Ctrl-C and the other requests to stop. Only the main process decides what they do."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

if sys.platform == "win32":
    _STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGBREAK)
else:
    _STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@dataclass
class StopRequest:
    """Whether the work should stop, because of a signal or of --fail-fast."""

    has_come: bool = False
    is_from_signal: bool = False


@contextmanager
def stop_requests() -> Iterator[StopRequest]:
    """Within this, such a signal is only noted. The caller can then stop at a safe point."""
    request = StopRequest()

    def note(*_: object) -> None:
        request.has_come = request.is_from_signal = True

    before = {number: signal.getsignal(number) for number in _STOP_SIGNALS}
    for number, handler in before.items():
        if handler != signal.SIG_IGN:  # as under nohup
            signal.signal(number, note)
    try:
        yield request
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def hold_ctrl_c(is_held: bool) -> None:
    """Hold Ctrl-C back, or let it through. A new worker holds it until it has its own handler."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, is_held)
    else:
        signal.pthread_sigmask(signal.SIG_BLOCK if is_held else signal.SIG_UNBLOCK, [signal.SIGINT])
