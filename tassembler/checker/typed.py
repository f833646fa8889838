"""Rules shared by the machines with typed stacks. Their own handlers work out constants."""

from typing import Any

from tassembler.checker.rehearsal import sandbox
from tassembler.checker.rules import Rules
from tassembler.checker.state import Value
from tvm import machines
from tvm.base.errors import Stop
from tvm.bytecode.instructions import Op
from tvm.bytecode.program import Program

_NUMBERS = ("int", "real", "bool")


class TypedRules(Rules):
    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self._scratch = sandbox(Program(program.table, [], []))
        self._handlers = machines.part(program.table.machine, "handlers", "HANDLERS")

    def constant(self, op: Op, taken: list[Value]) -> Any:
        if op.operands or not op.gives or op.gives[0] not in _NUMBERS:
            return super().constant(op, taken)
        constants = [value.constant for value in taken]
        if None in constants or op.name in self.unpredictable:
            return None
        self._scratch.stack = constants
        try:
            self._handlers[op.name](self._scratch, None)
        except Stop:
            return None
        return constants[-1]
