"""Handlers for machines whose stack is a plain list of typed values, checked at every use."""

from __future__ import annotations

from tvm.base.arithmetic import wrap32
from tvm.base.errors import Fault
from tvm.runtime.machine import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tvm.runtime.machine import Handler


class TypedMachine(Machine):
    def operand_fault(self) -> Fault:
        """The error for an instruction that does not find the operands in its table row."""
        raise NotImplementedError

    def underflow(self, count: int) -> Fault:
        elements = "1 element" if count == 1 else f"{count} elements"
        return Fault(f"{self.current_op.mnemonic} needs {elements} at the top of the stack")

    def need(self, count: int) -> None:
        if len(self.stack) < count:
            raise self.underflow(count)

    def top(self, kind: type) -> Any:
        """The top value, left in place, which must be of this kind."""
        # Not isinstance: to Python a bool is an int, and to these machines it is not.
        if not self.stack or type(self.stack[-1]) is not kind:
            raise self.operand_fault()
        return self.stack[-1]


def push(machine: TypedMachine, value: object) -> None:
    if len(machine.stack) >= machine.stack_size:
        machine.need_room(1)
    machine.stack.append(value)


def unary(kind: type, compute: Callable[[Any], object]) -> Handler:
    """A handler that replaces the top value by `compute(value)`."""

    def handler(machine: TypedMachine, _: None) -> None:
        machine.stack[-1] = compute(machine.top(kind))

    return handler


def binary(kind: type, compute: Callable[[Any, Any], object]) -> Handler:
    """A handler that replaces the top two values by `compute(lower, top)`."""

    def handler(machine: TypedMachine, _: None) -> None:
        stack = machine.stack
        if (
            len(stack) < 2
            or type(left := stack[-2]) is not kind
            or type(right := stack[-1]) is not kind
        ):
            raise machine.operand_fault()
        stack[-2] = compute(left, right)
        stack.pop()

    return handler


def wrapping(compute: Callable[[int, int], int]) -> Handler:
    """`binary`, for integers that wrap to 32 bits."""

    def handler(machine: TypedMachine, _: None) -> None:
        stack = machine.stack
        if (
            len(stack) < 2
            or type(left := stack[-2]) is not int
            or type(right := stack[-1]) is not int
        ):
            raise machine.operand_fault()
        result = compute(left, right)
        stack[-2] = result if -0x3FFFFFFF < result < 0x3FFFFFFF else wrap32(result)  # spares a call
        stack.pop()

    return handler


def printer(kind: type, spell: Callable[[Any], str]) -> Handler:
    """A handler that pops a value and prints it on a line."""

    def handler(machine: TypedMachine, _: None) -> None:
        machine.console.write(spell(machine.top(kind)) + "\n")
        machine.stack.pop()

    return handler


def jump_if(kind: type, wanted: bool) -> Handler:
    """A handler that pops a condition, and jumps if its truth is the wanted one."""

    def handler(machine: TypedMachine, target: int) -> None:
        stack = machine.stack
        if not stack or type(stack[-1]) is not kind:
            raise machine.operand_fault()
        if (not stack.pop()) is not wanted:
            machine.pc = target

    return handler
