"""The AtomC machine's instructions that move a value. See runtime/dataflow.py."""

from typing import Any

from tvm.bytecode.instructions import Flow, Op
from tvm.machines.atomc.values import GlobalAddress, StackAddress
from tvm.runtime.dataflow import GLOBALS, STACK, Cell, DataFlow, Move

_AREAS = {GlobalAddress: GLOBALS, StackAddress: STACK}  # where each type of address points


class AtomcDataFlow(DataFlow):
    """The flow of values in an AtomC machine."""

    def checked(self, op: Op) -> list[Cell]:
        """A return checks the return address and the saved FP."""
        return [self.local(-1), self.local(0)] if op.flow == Flow.RETURN else []

    def moves(self, op: Op, operand: Any) -> list[Move]:
        """Return what an instruction copies. Its type suffix makes no difference."""
        top = self.top()
        match op.mnemonic.partition(".")[0]:
            case "LOAD" if operand is None:
                return [self.load(self._pointed_at(depth=0), popped=1)]
            case "STORE" if operand is None:  # the value also takes the place of the address
                return [self.store(self._pointed_at(depth=1), popped=2), Move(top, self.top(1))]
            case "LOAD":
                return [self.load(Cell(GLOBALS, operand))]
            case "STORE" | "POP":
                return [self.store(Cell(GLOBALS, operand))]
            case "PEEK":
                return [self.store(Cell(GLOBALS, operand)), Move(top, top)]
            case "FPLOAD":
                return [self.load(self.local(operand))]
            case "FPSTORE":
                return [self.store(self.local(operand))]
            case "DUP":
                return [Move(top, top), Move(top, self.top(-1))]
            case "RET":  # the result takes the place of the first argument
                return [Move(top, self.local(-1 - operand))]
        return []

    def _pointed_at(self, depth: int) -> Cell:
        """The cell that an operand points at. Raises `LookupError` if it is not an address."""
        address = self.value_in(self.top(depth))
        return Cell(_AREAS[type(address)], int(address))


DATA_FLOW = AtomcDataFlow
