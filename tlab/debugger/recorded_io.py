"""The input and output of a debugged program, recorded so that a replay repeats the run exactly.

The debugger goes back by running part of the program again (see `history.py`). The program must
then read the same lines and the same mouse positions as the first time. So these are kept in
lists that only grow, and going back just moves the position in each list.
"""

from bisect import bisect_right
from typing import Any

from tvm.base.errors import Stop
from tvm.runtime.console import Console

OUTPUT_KEPT = 1 << 20  # bytes; what came before is dropped

_Point = tuple[int, int]


class NeedsInput(Stop):
    """The program wants a line that the user has not typed yet."""

    outcome = "input"


class RecordedIO:
    """Gives a machine its console, and records all that passes through it."""

    def __init__(self) -> None:
        self.mouse: _Point = (0, 0)  # where it is now

        # The recording. Going back does not change it.
        self.typed: list[bytes] = []  # lines; an empty one is the end of input
        self.first_output = bytearray()  # as far as the run has ever come, up to OUTPUT_KEPT
        self._output_at_read: dict[int, int] = {}  # bytes printed before each line was read
        self._mouse_moves: list[tuple[int, _Point]] = []  # from which reading on, and where
        self._recorded_mouse_readings = 0

        # The position in the recording. These four go back in time with the machine.
        self.lines_read = 0
        self.mouse_readings = 0
        self.output = b""  # the latest OUTPUT_KEPT bytes
        self.warnings: tuple[str, ...] = ()

        self.console = Console(self._read, self._print, self._warn)
        self.console.mouse = self._read_mouse

    def save(self) -> tuple[object, ...]:
        """The present position in the recording, for a snapshot."""
        self.console.flush()
        position = self.lines_read, self.mouse_readings, self.output, self.warnings
        return *position, self.console.written, self.console.keyboard.copy()

    def restore(self, saved: tuple[Any, ...]) -> None:
        """Go to a position that `save` returned."""
        self.console.flush()
        *position, written, keyboard = saved
        self.lines_read, self.mouse_readings, self.output, self.warnings = position
        self.console.written = written
        self.console.keyboard = keyboard.copy()

    def reads(self) -> list[tuple[int, str]]:
        """Each line that has been read, with how many bytes had been printed by then."""
        return [
            (written, self.typed[index].decode().removesuffix("\n"))
            for index, written in self._output_at_read.items()
            if self.typed[index]
        ]

    def _read(self) -> bytes:
        if self.lines_read == len(self.typed):
            raise NeedsInput
        self._output_at_read[self.lines_read] = self.console.written
        self.lines_read += 1
        return self.typed[self.lines_read - 1]

    def _print(self, data: bytes) -> None:
        self.output = (self.output + data)[-OUTPUT_KEPT:]
        start = self.console.written - len(data)
        if start < OUTPUT_KEPT:
            self.first_output[start : start + len(data)] = data

    def _warn(self, message: str) -> None:
        self.warnings += (message,)

    def _read_mouse(self) -> _Point:
        """Where the mouse is. In a replay, that is where it was the first time."""
        moves, reading = self._mouse_moves, self.mouse_readings
        if reading == self._recorded_mouse_readings:  # this is no replay
            self._recorded_mouse_readings += 1
            if not moves or moves[-1][1] != self.mouse:
                moves.append((reading, self.mouse))
        self.mouse_readings += 1
        latest_move = bisect_right(moves, reading, key=lambda move: move[0]) - 1
        return moves[latest_move][1]
