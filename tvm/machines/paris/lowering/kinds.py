"""The Paris machine's kinds of value, as the JIT knows them."""

from tvm.jit.ir.nodes import FLOAT, INT, INTEGER, NIL, OBJECT, Kind
from tvm.machines.paris.values import CodeAddress, HeapAddress, StackAddress, String

STACK_ADDRESS = Kind(INT, StackAddress)
HEAP_ADDRESS = Kind(INT, HeapAddress)
CODE_ADDRESS = Kind(INT, CodeAddress)
STRING = Kind(OBJECT, String)
KINDS = (INTEGER, FLOAT, STRING, HEAP_ADDRESS, STACK_ADDRESS, CODE_ADDRESS, NIL)
