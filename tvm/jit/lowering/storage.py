"""Where a machine keeps its state, as compiled code must know it: arrays, registers and kinds."""

from tvm.jit.ir.nodes import INTEGER, Array, Kind
from tvm.runtime.machine import Machine


class Storage:
    """A machine gives its `stack`, and `globals` if they are not on the stack."""

    kinds: tuple[Kind, ...]
    stack: Array
    other_arrays: tuple[Array, ...] = ()
    heap: Array | None = None  # of blocks, as in runtime/blocks.py; `heap_top` is then a register
    block_kind: Kind | None = None
    string_bytes = 0  # what each counts besides its characters; if any, they are NumberedStrings
    other_registers: tuple[str, ...] = ()
    # If the stack keeps stale cells: the instructions that read only operands, and cells that
    # their operand names, and whose table rows give the exact change in its height.
    plain: frozenset[str] = frozenset()
    floor_is_fp = False  # whether popping below fp is an error
    # A function's fp minus the sp before its call; None if calls leave fp alone.
    frame_offset: int | None = 0

    def __init__(self, machine: Machine, stack: Array, globals: Array | None = None) -> None:
        self.machine = machine
        self.stack = stack
        self.globals = globals or stack
        self.return_addresses, self.saved_fps = (
            Array(
                name, top="depth", limit=machine.call_depth, tight=True, filler=0, only_kind=INTEGER
            )
            for name in ("return_addresses", "saved_fps")
        )
        named = (
            stack,
            self.globals,
            self.return_addresses,
            self.saved_fps,
            self.heap,
            *self.other_arrays,
        )
        self.arrays = list(dict.fromkeys(filter(None, named)))
        # `room` and `allowance` are bytes that may be printed and allocated, and `input` is the
        # keyboard's position. builder.py explains `overhead`.
        self.registers = (
            "sp",
            "fp",
            "depth",
            "output_room",
            "overhead",
            "memory_room",
            "input",
            *self.other_registers,
        )
        self.kind_of = {found: kind for kind in self.kinds for found in kind.classes}

    def read_registers(self) -> list[int]:
        """The values of `other_registers`."""
        return []

    def write_registers(self, registers: dict[str, int], allocated: int) -> None:
        """Take them back. `allocated` bytes, for which there is room, are still to be counted."""
