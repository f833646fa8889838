"""Describes where a machine keeps its state: its arrays, its registers, and its kinds of value.

Compiled code keeps the registers in local variables. Every machine has these:

    sp, fp       the stack pointer and the frame pointer
    depth        how many calls are active
    output_room  how many bytes may still be printed before the next exit
    overhead     the work done that is not counted in steps (see builder.py)
    memory_room  how many bytes may still be allocated
    input        the position in the keyboard's buffer
"""

from tvm.jit.ir.nodes import INTEGER, Array, Kind
from tvm.runtime.machine import Machine


class Storage:
    """The layout of one machine's state. Each machine sets the attributes below in a subclass.

    It passes its `stack` to the constructor, and also its `globals` if they are not on the stack.
    """

    kinds: tuple[Kind, ...]  # in native memory, a kind's position here is its tag
    stack: Array
    other_arrays: tuple[Array, ...] = ()
    heap: Array | None = None  # of blocks, as in runtime/blocks.py; `heap_top` is then a register
    block_kind: Kind | None = None  # the kind of a heap block's address
    # What a string counts against the memory limit, besides its characters. If this is not 0,
    # the machine's strings are NumberedStrings.
    string_bytes = 0
    other_registers: tuple[str, ...] = ()
    # For a stack that keeps stale cells: the instructions that planning/stale.py may look past.
    # Each reads only the values that it pops and the cell that its operand names, and its row in
    # the instruction table gives the exact change in the stack's height.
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
        """Give the values of `other_registers`, before compiled code runs."""
        return []

    def write_registers(self, registers: dict[str, int], allocated: int) -> None:
        """Put `other_registers` back in the machine, after compiled code has run.

        The code has `allocated` this many bytes. They fit in the limit, but must still be counted.
        """
