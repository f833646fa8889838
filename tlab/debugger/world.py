"""All that reaches a debugged program from outside is recorded, so that a replay meets the same."""

from bisect import bisect_right
from typing import Any

from tvm.base.errors import Stop
from tvm.runtime.console import Console

OUTPUT_KEPT = 1 << 20  # bytes; what came before is dropped


class NeedsInput(Stop):
    outcome = "input"


class World:
    def __init__(self) -> None:
        self.typed: list[bytes] = []  # an empty one is the end of input
        self._output_at_read: dict[int, int] = {}  # bytes printed before each line was read
        self.mouse = (0, 0)  # where it is now
        self._mouse_moves: list[tuple[int, tuple[int, int]]] = []  # from which reading, and where
        self._most_readings = 0
        self.first_output = bytearray()  # as far as any run has come, up to OUTPUT_KEPT
        # These four go back in time with the machine.
        self.lines_read = 0
        self.mouse_readings = 0
        self.output = b""
        self.warnings: tuple[str, ...] = ()
        self.console = Console(self._read, self._print, self._warn)
        self.console.mouse = self._read_mouse

    def save(self) -> tuple[object, ...]:
        self.console.flush()
        position = self.lines_read, self.mouse_readings, self.output, self.warnings
        return *position, self.console.written, self.console.keyboard.copy()

    def restore(self, saved: tuple[Any, ...]) -> None:
        self.console.flush()
        self.lines_read, self.mouse_readings, self.output, self.warnings = saved[:4]
        self.console.written, self.console.keyboard = saved[4], saved[5].copy()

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
        if (start := self.console.written - len(data)) < OUTPUT_KEPT:
            self.first_output[start : start + len(data)] = data

    def _warn(self, message: str) -> None:
        self.warnings += (message,)

    def _read_mouse(self) -> tuple[int, int]:
        moves = self._mouse_moves
        if self.mouse_readings == self._most_readings:
            self._most_readings += 1
            if not moves or moves[-1][1] != self.mouse:
                moves.append((self.mouse_readings, self.mouse))
        self.mouse_readings += 1
        return moves[bisect_right(moves, self.mouse_readings - 1, key=lambda move: move[0]) - 1][1]
