"""The T machine's instructions that move a value. See runtime/dataflow.py."""

from typing import Any

from tvm.bytecode.instructions import Flow, Op
from tvm.runtime.dataflow import GLOBALS, Cell, DataFlow, Move


class TDataFlow(DataFlow):
    """The flow of values in a T machine."""

    def checked(self, op: Op) -> list[Cell]:
        """A return checks the saved FP and the return address."""
        return [self.local(0), self.local(1)] if op.flow == Flow.RETURN else []

    def moves(self, op: Op, operand: Any) -> list[Move]:
        """Return what an instruction copies."""
        match op.name:
            case "gload":
                return [self.load(Cell(GLOBALS, operand))]
            case "gstore":
                return [self.store(Cell(GLOBALS, operand))]
            case "lload":
                return [self.load(self.local(operand))]
            case "lstore":
                return [self.store(self.local(operand))]
            case "retval":  # the result takes the place of the first argument
                return [Move(self.top(), self.local(-operand))]
        return []


DATA_FLOW = TDataFlow
