"""The intermediate representation: what every machine lowers to and both back ends read.

A region is a graph of blocks. A block is a tree: straight statements that end in a `Branch` to two
more such lists, a `Goto`, or an `Exit` to the interpreter. Values are `Node`s, each computed once.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# The types of nodes. An INT has 64 bits. An OBJECT is a string.
# A CELL is a machine value whose kind is not known yet.
INT, REAL, BOOL, OBJECT, CELL = "int", "real", "bool", "object", "cell"


class Kind:
    """A kind of machine value: the classes that hold it in the interpreter, and its node type."""

    def __init__(self, type: str, *classes: type) -> None:
        self.type = type
        self.classes = classes
        # An address is an int of a class of its own, which arithmetic loses and storing restores.
        self.box = classes[0] if type == INT and classes[0] not in (int, None.__class__) else None


INTEGER = Kind(INT, int)
FLOAT = Kind(REAL, float)
NIL = Kind(INT, type(None))


class Array:
    """A list of cells that the machine keeps in the attribute `name`.

    top: the register that counts the cells in use, if the array is a stack.
    tight: the interpreter has no such register, and keeps the list exactly that long.
    keeps_stale: programs can see what was left above the top, so even dead pushes must be stored.
    only_kind: the kind of every cell, if they are all alike.
    """

    def __init__(
        self,
        name: str,
        *,
        top: str | None = None,
        limit: int = 0,
        tight: bool = False,
        keeps_stale: bool = False,
        filler: int | None = None,
        only_kind: Kind | None = None,
    ) -> None:
        self.name = name
        self.top = top
        self.limit = limit
        self.tight = tight
        self.keeps_stale = keeps_stale
        self.filler = filler
        self.only_kind = only_kind
        self.size_variable = f"{name}_size"


class Routine:
    """Work that is more than an operator. `function` defines it, and is what the Python tier calls.

    Native code calls the function `name` in runtime.wat, with the `settings` after the arguments.
    Without a name it calls Python, which is slow, and takes at most one number.
    """

    def __init__(
        self,
        function: Callable[..., object],
        name: str = "",
        *settings: float,
        may_ask_python: bool = False,
    ) -> None:
        self.function = function
        self.name = name
        self.settings = settings
        self.may_ask_python = may_ask_python


class Node:
    """A value. `op` is one of the operators in expressions.py, or:

    const, variable: `data` is the value or the name.      offset: args[0] + data.
    load: cell args[0] of the array `data`.                call: the result of a `Call`.
    is_kind, unbox: test a CELL for the kind `data`, and take its payload.
    make: a short OBJECT from the routine `data`, which cannot fail, and so can be skipped.
    text: a string; `data` holds literal parts and, as None, the place of each of `args`.
    """

    __slots__ = ("args", "data", "depth", "op", "size", "type")

    def __init__(self, op: str, type: str, args: tuple[Node, ...] = (), data: Any = None) -> None:
        self.op = op
        self.type = type
        self.args = args
        self.data = data
        self.size: int | None = None  # for an OBJECT, the most that its length can be, if known
        self.depth = 0
        if op not in ("load", "call"):
            own = op not in ("offset", "unbox")  # these can never be given a name
            for arg in args:
                self.depth = max(self.depth, arg.depth + own)


# A machine value. Without a kind, the node is a CELL.
Value = tuple[Kind | None, Node]


class Reason:
    """Why compiled code handed back. A reason of 0 or more is a block whose speculation failed."""

    PAUSE = -1  # its budget of steps or output is spent
    STACK_FULL = -2  # a stack needs more room
    RARE_CASE = -3  # an error or a rare case, which the interpreter must deal with
    UNSEEN = -4  # a value or a path that the compiler had not seen
    UNSUPPORTED = -5  # the instruction is not compiled at all


class Store:
    """`tagged` says that the cell already holds a value of this kind."""

    __slots__ = ("array", "index", "tagged", "value")

    def __init__(self, array: Array, index: Node, value: Value, tagged: bool = False) -> None:
        self.array = array
        self.index = index
        self.value = value
        self.tagged = tagged


class Fill:
    def __init__(self, array: Array, start: Node, count: Node, value: Value) -> None:
        self.array = array
        self.start = start
        self.count = count
        self.value = value


class Write:
    """Print a `text` node."""

    def __init__(self, text: Node) -> None:
        self.text = text


class Exit:
    """The exact state to hand back, `steps` instructions into the block."""

    __slots__ = ("pc", "registers", "steps", "stores")

    def __init__(self, pc: Node, steps: int, registers: dict[str, Node], stores: list[Store]):
        self.pc = pc
        self.steps = steps
        self.registers = registers
        self.stores = stores


class Guard:
    """Take the exit unless the condition holds. Without a condition, take it always."""

    __slots__ = ("condition", "exit", "reason")

    def __init__(self, condition: Node | None, exit: Exit, reason: int) -> None:
        self.condition = condition
        self.exit = exit
        self.reason = reason


class Pause:
    """Take the exit if the budget is spent. Every cycle passes one."""

    def __init__(self, exit: Exit) -> None:
        self.exit = exit


class Call:
    """Compute `result` by its routine. If that declines or raises a `Stop`, take the exit."""

    def __init__(self, result: Node, exit: Exit) -> None:
        self.result = result
        self.exit = exit


class Branch:
    def __init__(self, condition: Node, then: list[Statement], otherwise: list[Statement]) -> None:
        self.condition = condition
        self.then = then
        self.otherwise = otherwise


class Goto:
    """Count `steps`, assign the variables all at once, and go to a block."""

    def __init__(self, target: Block, steps: int) -> None:
        self.target = target
        self.steps = steps
        self.moves: list[tuple[Node, Value]] = []
        self.crosses_call = False


# A Node as a statement marks the point where its value is computed.
Statement = Node | Store | Fill | Write | Guard | Pause | Call | Branch | Goto


class Block:
    def __init__(self, pc: int) -> None:
        self.pc = pc
        self.body: list[Statement] = []
        self.gotos: list[Goto] = []
        self.number = 0  # its place in the region's order


class Loop:
    """Blocks `first` to `last`, which form cycles. The first item is the header.

    A has_dispatch loop can be entered, or restarted, at a block other than its header.
    """

    def __init__(self, items: list[Block | Loop]) -> None:
        self.items = items
        self.has_dispatch = False
        self.back_edge_targets: set[int] = set()  # the blocks that its own go back to, by number
        self.first = self.last = 0


class Region:
    def __init__(self, root: Loop, blocks: list[Block], entries: dict[int, Block]) -> None:
        self.root = root
        self.blocks = blocks
        self.entries = entries
        self.needs: dict[Array, int] = {}  # how many cells each stack must have on entry
        self.overrun = 0  # the most steps that can pass after the last Pause
        self.covered: set[int] = set()
