"""Handlers for the machines whose stack is a list of values that have types: T and AtomC.

A handler is a function `handler(machine, operand)` that executes one instruction. Many instructions
differ only in a type and an operator. So most functions here are not handlers themselves: they make
one. For example, `binary(float, operator.add)` returns the handler of `dadd`, which does this:

    check that the stack has two values, and that both are floats
    replace them by their sum

The word "operand" has two meanings here. A handler's `operand` comes from the bytecode, like the 7
of `iconst 7`. The operands of `dadd`, and those of `operand_fault`, are values on the stack.

A handler checks everything before it changes anything. So after a run-time error, the report shows
the stack as the instruction found it. That is why the handlers look at their operands first, and
pop them last.

A `kind` is a Python type, such as `float`. It is checked with `type(value) is kind`. `isinstance`
would not do, because to Python a bool is an int, and to these machines it is not.

These handlers run at almost every step, and a call is slow in Python. So some of them repeat a few
lines where they could call a shared function.
"""

from __future__ import annotations

from tvm.base.arithmetic import wrap32
from tvm.base.errors import Fault
from tvm.base.startup import TYPE_CHECKING
from tvm.runtime.machine import Machine

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tvm.runtime.machine import Handler


class TypedMachine(Machine):
    """A machine that checks the number and the types of the values that an instruction takes."""

    def operand_fault(self) -> Fault:
        """Make the error for too few values on the stack, or for values of the wrong type."""
        raise NotImplementedError

    def underflow(self, count: int) -> Fault:
        """Make the error for an instruction that needs `count` values and finds fewer."""
        elements = "1 element" if count == 1 else f"{count} elements"
        return Fault(f"{self.current_op.mnemonic} needs {elements} at the top of the stack")

    def need(self, count: int) -> None:
        """Check that the stack has at least `count` values."""
        if len(self.stack) < count:
            raise self.underflow(count)

    def top(self, kind: type) -> Any:
        """Return the top value without popping it, after checking that it has this type."""
        if not self.stack or type(self.stack[-1]) is not kind:
            raise self.operand_fault()
        return self.stack[-1]


def push(machine: TypedMachine, value: object) -> None:
    """Push a value. This is also the handler of the instructions that push their operand."""
    if len(machine.stack) >= machine.stack_size:  # tested here, to save a call
        machine.need_room(1)  # raises the stack overflow
    machine.stack.append(value)


def unary(kind: type, compute: Callable[[Any], object]) -> Handler:
    """Make a handler that replaces the top value by `compute(value)`."""

    def handler(machine: TypedMachine, _: None) -> None:
        machine.stack[-1] = compute(machine.top(kind))

    return handler


def binary(kind: type, compute: Callable[[Any, Any], object]) -> Handler:
    """Make a handler that replaces the top two values by `compute(left, right)`.

    Both values must have the type `kind`. The right one was pushed last, so it is on top.
    """

    def handler(machine: TypedMachine, _: None) -> None:
        stack = machine.stack
        if len(stack) < 2:
            raise machine.operand_fault()
        left = stack[-2]
        right = stack[-1]
        if type(left) is not kind or type(right) is not kind:
            raise machine.operand_fault()
        stack[-2] = compute(left, right)
        stack.pop()

    return handler


def wrapping(compute: Callable[[int, int], int]) -> Handler:
    """Make a handler like `binary` does, for integers. The result wraps around to 32 bits."""

    def handler(machine: TypedMachine, _: None) -> None:
        stack = machine.stack
        if len(stack) < 2:
            raise machine.operand_fault()
        left = stack[-2]
        right = stack[-1]
        if type(left) is not int or type(right) is not int:
            raise machine.operand_fault()
        result = compute(left, right)
        # Most results are small, and need no call of `wrap32`. The bounds are 30 bits and not 32,
        # because Python compares integers of that size faster.
        if -0x3FFFFFFF < result < 0x3FFFFFFF:
            stack[-2] = result
        else:
            stack[-2] = wrap32(result)
        stack.pop()

    return handler


def printer(kind: type, to_text: Callable[[Any], str]) -> Handler:
    """Make a handler that pops a value, and prints `to_text(value)` and a newline."""

    def handler(machine: TypedMachine, _: None) -> None:
        value = machine.top(kind)
        machine.console.write(to_text(value) + "\n")
        machine.stack.pop()

    return handler


def jump_if(kind: type, wanted: bool) -> Handler:
    """Make a handler that pops a condition, and jumps if it is `wanted` (true or false)."""

    def jump_if_true(machine: TypedMachine, target: int) -> None:
        stack = machine.stack
        if not stack or type(stack[-1]) is not kind:
            raise machine.operand_fault()
        if stack.pop():
            machine.pc = target

    def jump_if_false(machine: TypedMachine, target: int) -> None:
        stack = machine.stack
        if not stack or type(stack[-1]) is not kind:
            raise machine.operand_fault()
        if not stack.pop():
            machine.pc = target

    return jump_if_true if wanted else jump_if_false
