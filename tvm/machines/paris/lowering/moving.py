"""The rules for loads, stores, addresses and heap blocks: the usual cases of handlers/moving.py.

A stack address is the index of a cell. A heap address has the index of its block's header in its
low bits, and an offset within the block in its high bits. See runtime/blocks.py.

A rule is compiled for one of these two kinds: the one that the interpreter has seen. To look that
up, a function takes the operand's `depth`, which is how far it was below the top of the stack.
"""

from __future__ import annotations

from tvm.base.limits import CELL_BYTES
from tvm.base.startup import TYPE_CHECKING
from tvm.jit.ir.expressions import split
from tvm.jit.ir.nodes import INTEGER, Array, Node, Reason, Value
from tvm.jit.lowering.builder import FEW_CELLS, Builder
from tvm.jit.lowering.guards import Unsupported
from tvm.machines.paris.lowering.calculating import NumberRules
from tvm.machines.paris.lowering.kinds import CODE_ADDRESS, HEAP_ADDRESS, STACK_ADDRESS
from tvm.machines.paris.values import FARTHEST_OFFSET
from tvm.runtime.blocks import BLOCK_BITS, BLOCK_BYTES, BLOCK_MASK, HEADER, NUMBER, SIZE

if TYPE_CHECKING:
    from collections.abc import Callable

    from tvm.jit.lowering.rules import Rule

# The blocks in the order of their allocation, for PUSHST and POPST.
NUMBERED_BLOCKS = Array("numbered_blocks", top="numbered", limit=1 << 40, tight=True)


def heap(builder: Builder) -> Array:
    """The array that holds the heap's cells."""
    assert builder.storage.heap
    return builder.storage.heap


def header(builder: Builder, block: Node, field: int) -> Node:
    """Load a field of a block's header: SIZE or NUMBER."""
    return builder.assume(builder.load_anywhere(heap(builder), builder.plus(block, field)), INTEGER)


def block_size(builder: Builder, block: Node) -> Node:
    """How many cells a block has. Its header is read only once on a path."""
    sizes = builder.block_sizes
    if block not in sizes:
        sizes[block] = header(builder, block, SIZE)
    return sizes[block]


def heap_index(builder: Builder, address: Node, distance: Node) -> Node:
    """The index in the heap of the cell `distance` after an address. It must be in the block."""
    block = builder.op("bitand", address, BLOCK_MASK)
    offset = builder.op("add", builder.op("shr", address, BLOCK_BITS), distance)
    builder.require(builder.op("below", offset, block_size(builder, block)))
    return builder.plus(builder.op("add", block, offset), HEADER)


def pop_address(builder: Builder, depth: int) -> tuple[bool, Node]:
    """Pop an address. Give whether it is on the heap, and its payload."""
    value = builder.pop_value()
    # A program that allocates no blocks has no `block_kind`.
    first_guess = builder.storage.block_kind or STACK_ADDRESS
    kind = builder.likely_kind(value, depth, first_guess, STACK_ADDRESS)
    return kind is HEAP_ADDRESS, builder.expect(value, kind)


def load(builder: Builder, distance: Node | int, depth: int = 0) -> None:
    """Pop an address, and push the value that is `distance` cells after it."""
    on_heap, address = pop_address(builder, depth)
    if on_heap:
        builder.push_value(
            builder.load_anywhere(
                heap(builder), heap_index(builder, address, builder.node(distance))
            )
        )
    else:
        builder.push_value(
            builder.load_indirect(builder.stack, builder.op("add", address, distance))
        )


def store(builder: Builder, value: Value, distance: Node | int, depth: int) -> None:
    """Pop an address, and store the value `distance` cells after it."""
    on_heap, address = pop_address(builder, depth)
    if on_heap:
        builder.store_anywhere(
            heap(builder), heap_index(builder, address, builder.node(distance)), value
        )
    else:
        builder.store_indirect(builder.stack, builder.op("add", address, distance), value)


def require_no_address(builder: Builder, value: Value) -> None:
    """Require that a value, which was on top of the stack, is no kind of address."""
    if builder.possible_kinds(value, 0) == [INTEGER]:  # the usual case needs only one test
        builder.expect(value, INTEGER)
        return
    for kind in (HEAP_ADDRESS, STACK_ADDRESS, CODE_ADDRESS):
        builder.require(builder.op("not", builder.is_kind(value, kind)), Reason.UNSEEN)


def isaddr(builder: Builder, _: None) -> None:
    """Pop a value, and push whether it is an address on the heap or on the stack."""
    value = builder.pop_value()
    builder.push_truth(
        builder.op(
            "either", builder.is_kind(value, HEAP_ADDRESS), builder.is_kind(value, STACK_ADDRESS)
        )
    )


def swap(builder: Builder, _: None) -> None:
    """Exchange the top two values."""
    for value in [builder.pop_value(), builder.pop_value()]:
        builder.push_value(value)


def copy(builder: Builder, count: int) -> None:
    """Push copies of the top `count` values, in order."""
    if count > FEW_CELLS:
        raise Unsupported
    for _ in range(count):
        builder.push_value(builder.peek(count - 1))


def counted(rule: Callable[[Builder, int], None]) -> Callable[[Builder, int], None]:
    """The same rule, except that a negative count is left to the handler."""

    def checking(builder: Builder, count: int) -> None:
        builder.require(builder.node(count >= 0))
        rule(builder, count)

    return checking


def release(builder: Builder, address: Node) -> None:
    """Mark a block as freed. Freeing it twice is left to the handler."""
    block = builder.op("bitand", address, BLOCK_MASK)
    number = header(builder, block, NUMBER)
    builder.require(builder.op("lt", 0, number))
    builder.block_sizes.clear()
    builder.store_anywhere(heap(builder), builder.plus(block, SIZE), (INTEGER, builder.node(0)))
    builder.store_anywhere(
        heap(builder), builder.plus(block, NUMBER), (INTEGER, builder.op("sub", 0, number))
    )


def pushst(builder: Builder, number: int) -> None:
    """Push the address of the block with this number."""
    builder.require(builder.node(0 <= number < NUMBERED_BLOCKS.limit))
    builder.push(
        HEAP_ADDRESS,
        builder.assume(builder.load_indirect(NUMBERED_BLOCKS, builder.node(number)), HEAP_ADDRESS),
    )


def popst(builder: Builder, _: None) -> None:
    """Free the block that was numbered last."""
    last = builder.plus(builder.registers["numbered"], -1)
    address = builder.assume(builder.load_indirect(NUMBERED_BLOCKS, last), HEAP_ADDRESS)
    builder.move_top(NUMBERED_BLOCKS, last)
    release(builder, address)


class MoveRules:
    """The rules for moving values under one machine's profile."""

    def __init__(self, numbers: NumberRules) -> None:
        self.numbers = numbers
        self.machine = numbers.machine

    def pushg(self, builder: Builder, index: int) -> None:
        """Push the value of a global."""
        address = builder.global_address(index)
        if "load" in self.machine.warned:  # so reading above sp is now just a read
            builder.require_size(builder.stack, builder.plus(address, 1))
            builder.push_value(builder.load(builder.stack, address))
        else:
            builder.push_value(builder.load_indirect(builder.stack, address))

    def storeg(self, builder: Builder, index: int) -> None:
        """Pop a value into a global."""
        address, value = builder.global_address(index), builder.pop_value()
        if "store" in self.machine.warned:  # so writing above sp is now just a write
            builder.require_size(builder.stack, builder.plus(address, 1))
            builder.store(builder.stack, address, value)
        else:
            builder.store_indirect(builder.stack, address, value)

    def storen(self, builder: Builder, _: None) -> None:
        """Pop a value, a distance and an address, and store the value there."""
        value = builder.pop_value()
        if "STOREN" not in self.machine.warned:
            require_no_address(builder, value)
        store(builder, value, self.numbers.pop_integer(builder, 1), 2)

    def padd(self, builder: Builder, _: None) -> None:
        """Add an integer to an address. A heap offset that is too far is left to the handler."""
        distance = self.numbers.pop_integer(builder)
        on_heap, address = pop_address(builder, 1)
        if on_heap:
            builder.require(
                builder.op("below", builder.plus(distance, FARTHEST_OFFSET), 2 * FARTHEST_OFFSET)
            )
            offset = builder.op("add", builder.op("shr", address, BLOCK_BITS), distance)
            builder.require(
                builder.op(
                    "below", builder.plus(offset, FARTHEST_OFFSET - 1), 2 * FARTHEST_OFFSET - 1
                )
            )
            if "PADD" not in self.machine.warned:
                size = block_size(builder, builder.op("bitand", address, BLOCK_MASK))
                builder.require(builder.op("lt", offset, size), Reason.UNSEEN)
            builder.push(
                HEAP_ADDRESS, builder.op("add", address, builder.op("shl", distance, BLOCK_BITS))
            )
            return
        moved = builder.op("add", address, distance)
        base, cells = split(moved)
        is_near_frame = base is split(builder.fp)[0] and abs(cells) < FARTHEST_OFFSET
        builder.push(STACK_ADDRESS, moved if is_near_frame else builder.op("wrap63", moved))

    def pushsp(self, builder: Builder, _: None) -> None:
        """Push the address of the top. Profiles differ on which cell that is."""
        self.numbers.require_dialect_note_given()
        builder.push(STACK_ADDRESS, builder.plus(builder.sp, self.machine.profile.pushsp_offset))

    def dup(self, builder: Builder, count: int) -> None:
        """Push `count` copies of the top value or, in some profiles, the top `count` values."""
        if count > 0 and not self.machine.profile.dup_copies_block:
            self._repeat_top(builder, count)
            return
        if count > 1:
            self.numbers.require_dialect_note_given()
        copy(builder, count)

    def _repeat_top(self, builder: Builder, count: int) -> None:
        """EWVM's DUP. With fewer than `count` cells above fp, a warning may be due."""
        lowest = builder.plus(builder.sp, -count)
        if "DUP" not in self.machine.warned and not builder.is_at_most(builder.fp, lowest):
            builder.require(builder.op("le", builder.fp, lowest), Reason.UNSEEN)
        # The top cell may be below fp, where `peek` would not read it.
        top = builder.load_indirect(builder.stack, builder.plus(builder.sp, -1))
        builder.push_copies(count, top)

    def free(self, builder: Builder, _: None) -> None:
        """Pop a heap address, and free its block. On EWVM, the first FREE gives a warning."""
        builder.require(builder.node("FREE" in self.machine.warned), Reason.UNSEEN)
        release(builder, builder.pop(HEAP_ADDRESS))

    def alloc(self, builder: Builder, size: Node | int) -> None:
        """Make a block of `size` cells at the top of the heap, and push its address."""
        block = builder.registers["heap_top"]
        builder.require(builder.op("below", size, FARTHEST_OFFSET))
        builder.registers["heap_top"] = builder.plus(builder.op("add", block, size), HEADER)
        builder.require_size(heap(builder), builder.registers["heap_top"])
        builder.allocate(
            builder.plus(builder.op("mul", size, CELL_BYTES), BLOCK_BYTES + HEADER * CELL_BYTES)
        )
        builder.push(HEAP_ADDRESS, block)
        if self.machine.numbers_blocks:
            builder.push_on(NUMBERED_BLOCKS, (HEAP_ADDRESS, block))
        builder.advance("blocks_made", 1)
        builder.store_anywhere(
            heap(builder), builder.plus(block, SIZE), (INTEGER, builder.node(size))
        )
        builder.store_anywhere(
            heap(builder), builder.plus(block, NUMBER), (INTEGER, builder.registers["blocks_made"])
        )

    def count_from_stack(self, rule: Callable[[Builder, int], None]) -> Rule:
        """The form of a rule that pops its count, as POPN is of POP.

        The stack's height must be known when compiling, so that count must be a constant.
        """

        def popping(builder: Builder, _: None) -> None:
            count = self.numbers.pop_integer(builder)
            builder.require(builder.node(count.op == "const"))
            rule(builder, count.data)

        return popping

    def rules(self) -> dict[str, Rule]:
        """These rules, by instruction name."""
        counting = {"POP": counted(Builder.drop), "DUP": counted(self.dup), "COPY": counted(copy)}
        return {
            **counting,
            **{name + "N": self.count_from_stack(rule) for name, rule in counting.items()},
            "PUSHN": counted(lambda b, count: b.push_copies(count, (INTEGER, b.node(0)))),
            "PUSHG": self.pushg,
            "STOREG": self.storeg,
            "PUSHL": lambda b, offset: b.push_value(b.load_local(offset)),
            "STOREL": lambda b, offset: b.store_local(offset, b.pop_value()),
            "PUSHSP": self.pushsp,
            "PUSHFP": lambda b, _: b.push(STACK_ADDRESS, b.fp),
            "PUSHGP": lambda b, _: b.push(STACK_ADDRESS, 0),
            "LOAD": load,
            "LOADN": lambda b, _: load(b, self.numbers.pop_integer(b), 1),
            "STORE": lambda b, distance: store(b, b.pop_value(), distance, 1),
            "STOREN": self.storen,
            "PADD": self.padd,
            "ISADDR": isaddr,
            "SWAP": swap,
            "ALLOC": self.alloc,
            "ALLOCN": lambda b, _: self.alloc(b, self.numbers.pop_integer(b)),
            "FREE": self.free,
            "PUSHST": pushst,
            "POPST": popst,
        }
