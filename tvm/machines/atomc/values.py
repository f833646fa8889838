"""The AtomC machine's types of values.

A cell holds a Python int, a float, or one of the classes below. None stands for a variable that was
never set. The classes are subclasses of int. So they work as indices, and `type(value)` still tells
them from an integer.
"""


class StackAddress(int):
    """The index of a cell of the stack. FPADDR makes one."""

    __slots__ = ()


class GlobalAddress(int):
    """The index of a global. ADDR makes one."""

    __slots__ = ()


class ReturnAddress(int):
    """The index of the instruction after a call. CALL pushes one."""

    __slots__ = ()


class SavedFp(int):
    """The caller's frame pointer. ENTER pushes one."""

    __slots__ = ()


def real_text(value: float) -> str:
    """Write a real as C's %g does."""
    return f"{value:g}"
