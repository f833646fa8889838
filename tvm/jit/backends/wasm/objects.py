"""Python objects, as native code holds them: by handle.

Calling Python from native code takes as long as thousands of steps. So native code only writes down
what it wants made, and the object is built if and when something looks at it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from tvm.jit.backends.wasm.addresses import (
    CONSTANT_BIT,
    RECORD_BIT,
    RECORDS_END,
    RECORDS_START,
    WORD,
)
from tvm.jit.backends.wasm.memory import NativeMemory
from tvm.jit.ir.nodes import BOOL, OBJECT, REAL

_LONGEST = (1 << 31) - 1


class Objects:
    def __init__(self, memory: NativeMemory) -> None:
        self._memory = memory
        self._table: list[Any] = []
        self._constants: list[Any] = []
        self._made: dict[int, Any] = {}
        self._recipes: list[tuple[Callable[..., Any], list[str], str]] = []

    def __len__(self) -> int:
        return len(self._table)

    def handle(self, value: Any) -> int:
        self._table.append(value)
        return min(len(value), _LONGEST) << 32 | len(self._table) - 1

    def constant(self, value: Any) -> int:
        self._constants.append(value)
        return len(value) << 32 | CONSTANT_BIT | len(self._constants) - 1

    def recipe(self, function: Callable[..., Any], argument_types: list[str], type: str) -> int:
        self._recipes.append((function, argument_types, type))
        return len(self._recipes) - 1

    def resolve(self, handle: int) -> Any:
        index = handle & (CONSTANT_BIT - 1)
        if handle & RECORD_BIT:
            if index not in self._made:
                self._made[index] = self.follow(index // WORD)[0]
            return self._made[index]
        return self._constants[index] if handle & CONSTANT_BIT else self._table[index]

    def follow(self, word: int) -> tuple[Any, str]:
        """Carry out the record at `word`. Give the result and its node type."""
        function, types, result_type = self._recipes[self._memory.ints[word]]
        return function(
            *[self.read(type, at) for at, type in enumerate(types, word + 1)]
        ), result_type

    def clear(self) -> None:
        self._table = []
        self._made = {}
        self._memory.ints[RECORDS_END] = RECORDS_START

    def read(self, type: str, word: int) -> Any:
        """The payload of this node type in the given eight bytes."""
        if type == REAL:
            return self._memory.reals[word]
        bits = self._memory.ints[word]
        return self.resolve(bits) if type == OBJECT else bool(bits) if type == BOOL else bits

    def write(self, type: str, word: int, value: Any) -> None:
        if type == REAL:
            self._memory.reals[word] = value
        else:
            self._memory.ints[word] = self.handle(value) if type == OBJECT else value or 0
