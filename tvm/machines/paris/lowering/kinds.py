"""The Paris machine's kinds of value, as the JIT knows them.

Each pairs a type of the IR with the class that the interpreter uses. See `Kind` in jit/ir/nodes.py.
"""

from tvm.jit.ir.nodes import FLOAT, INT, INTEGER, NIL, OBJECT, Kind, Node
from tvm.jit.lowering.builder import Builder
from tvm.machines.paris.values import CodeAddress, HeapAddress, StackAddress, String

STACK_ADDRESS = Kind(INT, StackAddress)
HEAP_ADDRESS = Kind(INT, HeapAddress)
CODE_ADDRESS = Kind(INT, CodeAddress)
STRING = Kind(OBJECT, String)
KINDS = (INTEGER, FLOAT, STRING, HEAP_ADDRESS, STACK_ADDRESS, CODE_ADDRESS, NIL)


def characters(builder: Builder, string: Node) -> Node:
    """The characters of a string, without its number.

    For a short string made in this block, these are the node that it was made from. The string
    itself may then never need to be made.
    """
    is_new = string.op == "make" and string.size is not None
    return string.args[1] if is_new else builder.op("characters", string)
