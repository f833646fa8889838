"""Constant folding for the two machines with typed stacks, the T machine and AtomC.

If all the values that an instruction pops are constants, its result is a constant too. So after
`iconst 2`, `iconst 2` and `isub`, the analysis knows that the top is 0, and that dividing by it
must fail.

The checker has no arithmetic of its own. It runs the interpreter's handler for the instruction on a
scratch machine, so the two cannot disagree.
"""

from typing import Any

from tassembler.checker.dry_run import sandbox
from tassembler.checker.rules import Rules
from tassembler.checker.state import Value
from tvm import machines
from tvm.base.errors import Stop
from tvm.bytecode.instructions import Op
from tvm.bytecode.program import Program

_FOLDED_TYPES = ("int", "real", "bool")


class TypedRules(Rules):
    """Rules that work out the results of instructions on constants."""

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self._scratch_machine = sandbox(Program(program.table, [], []))
        self._handlers = machines.part(program.table.machine, "handlers", "HANDLERS")

    def constant_result(self, op: Op, taken: list[Value]) -> Any:
        can_be_folded = not op.operands and op.gives and op.gives[0] in _FOLDED_TYPES
        if not can_be_folded:
            return super().constant_result(op, taken)
        stack = [value.constant for value in taken]
        if None in stack or op.name in self.unpredictable:
            return None
        self._scratch_machine.stack = stack
        try:
            self._handlers[op.name](self._scratch_machine, None)
        except Stop:
            return None
        return stack[-1]  # the handler has replaced the constants with its result
