"""What each Paris instruction does in the interpreter.

A handler is a function that executes one instruction. It is given the machine and the instruction's
operand, or None if there is none. It checks everything before it changes anything, so that an error
leaves the state as it was. Most handlers are named after their instruction, which ../table.py
describes.

    control.py      jumps, calls, and the start and the end of the program (start here)
    moving.py       pushing, loading, storing and copying values, and making heap blocks
    calculating.py  arithmetic and comparisons
    texts.py        strings, reading and printing
    devices.py      drawing, the mouse, random numbers and the maze
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING
from tvm.machines.paris.handlers import calculating, control, devices, moving, texts

if TYPE_CHECKING:
    from tvm.runtime.machine import Handler

HANDLERS: dict[str, Handler] = {
    **moving.HANDLERS,
    **calculating.HANDLERS,
    **texts.HANDLERS,
    **devices.HANDLERS,
    **control.HANDLERS,
}
