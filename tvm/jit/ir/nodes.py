"""The data of the intermediate representation: values, statements, blocks, loops and regions.

A `Region` is what is compiled in one go. It is a graph of `Block`s. A block is a list of statements
that ends in one of three ways: a `Goto` to a block, an exit to the interpreter, or a `Branch` to
two more such lists. So a block is a tree, with one way in and several ways out.

A value is a `Node`, and each node is computed once. For example, `iconst 2; imult` on the value x
becomes wrap32(mul(x, const 2)).

Two words must be kept apart. A *type* says how compiled code holds a value. A *kind* says what the
value is to the machine. An integer and a stack address are two kinds with the same type, INT.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# The types of nodes. An INT has 64 bits. An OBJECT is a string.
# A CELL is a machine value whose kind is not known yet.
INT, REAL, BOOL, OBJECT, CELL = "int", "real", "bool", "object", "cell"


class Kind:
    """A kind of machine value, such as integer, string or heap address.

    `type` is the type of its nodes, and `classes` are the classes that hold it in the interpreter.
    """

    def __init__(self, type: str, *classes: type) -> None:
        self.type = type
        self.classes = classes
        # The interpreter holds an address in a subclass of int. Arithmetic gives a plain int, so
        # the result is "boxed" in this class again when it is stored.
        self.box: Callable[[int], object] | None = None
        if type == INT and classes[0] not in (int, None.__class__):
            self.box = classes[0]


INTEGER = Kind(INT, int)
FLOAT = Kind(REAL, float)
NIL = Kind(INT, type(None))  # a cell that has no value yet


class Array:
    """Describes a list of cells that the machine keeps in its attribute `name`.

    - top: the register that counts the cells in use, if the array is a stack.
    - limit: the most cells that such a stack may have.
    - tight: the interpreter has no `top` register, and keeps the list exactly that long instead.
    - keeps_stale: programs can read what was left above the top, so even a value that has been
      popped must be stored.
    - filler: what a new cell holds.
    - only_kind: the kind of every cell, if they are all alike.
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
    """An operation that is too large to be an operator, such as joining two strings.

    `function` defines it, and the Python tier calls that. Native code calls the function `name` in
    runtime.wat, with the `settings` after the arguments. With `may_ask_python`, that function can
    pass a hard case on to `function`.

    If there is no name, native code calls `function`. That is slow, and allows at most one
    argument, which must be a number.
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
    """A value: the result of applying `op` to `args`.

    `op` is one of the operators in expressions.py, or one of these:

        const      the value `data`
        variable   the variable named `data`
        offset     args[0] + data
        load       cell number args[0] of the array `data`
        call       the result of a `Call` of the routine `data`
        is_kind    whether the CELL args[0] is of the kind `data`
        unbox      the payload of the CELL args[0], which is known to be of the kind `data`
        select     args[1] if args[0] is true, and otherwise args[2]
        make       a short OBJECT from the routine `data`; it cannot fail, so it may be skipped
        text       a string; `data` holds its literal parts, and None in the place of each of `args`
    """

    __slots__ = ("args", "data", "depth", "op", "size", "type")

    def __init__(self, op: str, type: str, args: tuple[Node, ...] = (), data: Any = None) -> None:
        self.op = op
        self.type = type
        self.args = args
        self.data = data
        self.size: int | None = None  # for an OBJECT, the most that its length can be, if known
        self.depth = 0  # how deeply it nests when it is written as one expression
        if op not in ("load", "call"):
            own_level = 0 if op in ("offset", "unbox") else 1  # these are never given a name
            for arg in args:
                self.depth = max(self.depth, arg.depth + own_level)


# A machine value. Without a kind, the node is a CELL.
Value = tuple[Kind | None, Node]


class Reason:
    """Why compiled code has exited to the interpreter.

    A reason of 0 or more is an address: a speculation failed in the block or instruction there.
    """

    PAUSE = -1  # its budget of steps or output is spent
    STACK_FULL = -2  # a stack needs more room
    RARE_CASE = -3  # an error or a rare case, which the interpreter must deal with
    UNSEEN = -4  # a value or a path that the compiler had not seen
    UNSUPPORTED = -5  # the instruction is not compiled at all


class Store:
    """Put a value in cell `index` of an array.

    `tagged` says that the cell already holds a value of this kind, so its tag need not be written.
    """

    __slots__ = ("array", "index", "tagged", "value")

    def __init__(self, array: Array, index: Node, value: Value, tagged: bool = False) -> None:
        self.array = array
        self.index = index
        self.value = value
        self.tagged = tagged


class Fill:
    """Put the same value in `count` cells of an array, from cell `start` on."""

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
    """The exact state that the interpreter gets back, `steps` instructions into the block.

    `stores` are the pushes that have not reached memory yet. Taking the exit makes them.
    """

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
    """Take the exit if the budget of steps is spent. Every cycle in a region passes a Pause."""

    def __init__(self, exit: Exit) -> None:
        self.exit = exit


class Call:
    """Compute `result` by its routine.

    If the routine cannot do it, or raises `Stop`, take the exit.
    """

    def __init__(self, result: Node, exit: Exit) -> None:
        self.result = result
        self.exit = exit


class Branch:
    """Go on with one of two lists of statements. They never join again within the block."""

    def __init__(self, condition: Node, then: list[Statement], otherwise: list[Statement]) -> None:
        self.condition = condition
        self.then = then
        self.otherwise = otherwise


class Goto:
    """Count `steps`, assign the variables all at once, and go to a block."""

    def __init__(self, target: Block, steps: int) -> None:
        self.target = target
        self.steps = steps
        self.moves: list[tuple[Node, Value]] = []  # each variable, and its new value
        self.crosses_call = False  # whether it is part of a call or a return


# A Node as a statement marks the point where its value is computed.
Statement = Node | Store | Fill | Write | Guard | Pause | Call | Branch | Goto


class Block:
    """The compiled code for the instructions from `pc` up to the places where paths join."""

    def __init__(self, pc: int) -> None:
        self.pc = pc
        self.body: list[Statement] = []
        self.gotos: list[Goto] = []
        self.number = 0  # its place in the region's order


class Loop:
    """The blocks numbered `first` to `last`, which form cycles. The first item is the header.

    Some loops can be entered, or restarted, at a block other than the header. Such a loop
    `has_dispatch`: it begins by looking up the block to go to.
    """

    def __init__(self, items: list[Block | Loop]) -> None:
        self.items = items
        self.has_dispatch = False
        self.back_edge_targets: set[int] = set()  # the blocks that it jumps back to
        self.first = self.last = 0


class Region:
    """All the code that is compiled together, as one function.

    `root` is a loop around everything, and `blocks` are in order. `entries` are the blocks where
    the interpreter can come in, by address.
    """

    def __init__(self, root: Loop, blocks: list[Block], entries: dict[int, Block]) -> None:
        self.root = root
        self.blocks = blocks
        self.entries = entries
        self.needs: dict[Array, int] = {}  # how many cells each stack must have on entry
        self.overrun = 0  # the most steps that can pass after the last Pause
        self.covered: set[int] = set()  # the addresses of its instructions
