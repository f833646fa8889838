"""Rules that move values between cells: the fast paths of handlers/moving.py."""

from __future__ import annotations

from tvm.base.limits import CELL_BYTES
from tvm.jit.ir.expressions import split
from tvm.jit.ir.nodes import INTEGER, Array, Node, Value
from tvm.jit.lowering.builder import FEW_CELLS, Builder
from tvm.jit.lowering.guards import Unsupported
from tvm.machines.paris.lowering.calculating import NumberRules
from tvm.machines.paris.lowering.kinds import HEAP_ADDRESS, STACK_ADDRESS
from tvm.machines.paris.values import FARTHEST_OFFSET
from tvm.runtime.blocks import BLOCK_BITS, BLOCK_BYTES, BLOCK_MASK, HEADER, NUMBER, SIZE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tvm.jit.lowering.rules import Rule

NUMBERED_BLOCKS = Array("numbered_blocks", top="numbered", limit=1 << 40, tight=True)


def heap(b: Builder) -> Array:
    assert b.storage.heap
    return b.storage.heap


def header(b: Builder, block: Node, field: int) -> Node:
    return b.assume(b.load_anywhere(heap(b), b.plus(block, field)), INTEGER)


def heap_index(b: Builder, address: Node, distance: Node) -> Node:
    block = b.op("bitand", address, BLOCK_MASK)
    offset = b.op("add", b.op("shr", address, BLOCK_BITS), distance)
    sizes = b.block_sizes
    sizes[block] = sizes.get(block) or header(b, block, SIZE)
    b.require(b.op("below", offset, sizes[block]))
    return b.plus(b.op("add", block, offset), HEADER)


def pop_address(b: Builder, depth: int) -> tuple[bool, Node]:
    """Whether the address is on the heap, and its payload."""
    value = b.pop_value()
    kind = b.likely_kind(value, depth, b.storage.block_kind or STACK_ADDRESS, STACK_ADDRESS)
    return kind is HEAP_ADDRESS, b.expect(value, kind)


def load(b: Builder, distance: Node | int, depth: int = 0) -> None:
    on_heap, address = pop_address(b, depth)
    if on_heap:
        b.push_value(b.load_anywhere(heap(b), heap_index(b, address, b.node(distance))))
    else:
        b.push_value(b.load_indirect(b.stack, b.op("add", address, distance)))


def store(b: Builder, value: Value, distance: Node | int, depth: int) -> None:
    on_heap, address = pop_address(b, depth)
    if on_heap:
        b.store_anywhere(heap(b), heap_index(b, address, b.node(distance)), value)
    else:
        b.store_indirect(b.stack, b.op("add", address, distance), value)


def isaddr(b: Builder, _: None) -> None:
    value = b.pop_value()
    b.push_truth(b.op("either", b.is_kind(value, HEAP_ADDRESS), b.is_kind(value, STACK_ADDRESS)))


def swap(b: Builder, _: None) -> None:
    for value in [b.pop_value(), b.pop_value()]:
        b.push_value(value)


def copy(b: Builder, count: int) -> None:
    if count > FEW_CELLS:
        raise Unsupported
    for _ in range(count):
        b.push_value(b.peek(count - 1))


def counted(rule: Callable[[Builder, int], None]) -> Callable[[Builder, int], None]:
    def checking(b: Builder, count: int) -> None:
        b.require(b.node(count >= 0))
        rule(b, count)

    return checking


def free(b: Builder, _: None) -> None:
    release(b, b.pop(HEAP_ADDRESS))


def release(b: Builder, address: Node) -> None:
    block = b.op("bitand", address, BLOCK_MASK)
    number = header(b, block, NUMBER)
    b.require(b.op("lt", 0, number))
    b.block_sizes.clear()
    b.store_anywhere(heap(b), b.plus(block, SIZE), (INTEGER, b.node(0)))
    b.store_anywhere(heap(b), b.plus(block, NUMBER), (INTEGER, b.op("sub", 0, number)))


def pushst(b: Builder, number: int) -> None:
    b.require(b.node(0 <= number < NUMBERED_BLOCKS.limit))
    b.push(HEAP_ADDRESS, b.assume(b.load_indirect(NUMBERED_BLOCKS, b.node(number)), HEAP_ADDRESS))


def popst(b: Builder, _: None) -> None:
    last = b.plus(b.registers["numbered"], -1)
    address = b.assume(b.load_indirect(NUMBERED_BLOCKS, last), HEAP_ADDRESS)
    b.move_top(NUMBERED_BLOCKS, last)
    release(b, address)


class MoveRules:
    def __init__(self, numbers: NumberRules) -> None:
        self.numbers = numbers
        self.machine = numbers.machine

    def pushg(self, b: Builder, index: int) -> None:
        address = b.global_address(index)
        if "load" in self.machine.warned:  # so reading above sp is now just a read
            b.require_size(b.stack, b.plus(address, 1))
            b.push_value(b.load(b.stack, address))
        else:
            b.push_value(b.load_indirect(b.stack, address))

    def storeg(self, b: Builder, index: int) -> None:
        address, value = b.global_address(index), b.pop_value()
        if "store" in self.machine.warned:
            b.require_size(b.stack, b.plus(address, 1))
            b.store(b.stack, address, value)
        else:
            b.store_indirect(b.stack, address, value)

    def storen(self, b: Builder, _: None) -> None:
        value = b.pop_value()
        store(b, value, self.numbers.pop_integer(b, 1), 2)

    def padd(self, b: Builder, _: None) -> None:
        distance = self.numbers.pop_integer(b)
        on_heap, address = pop_address(b, 1)
        if on_heap:
            b.require(b.op("below", b.plus(distance, FARTHEST_OFFSET), 2 * FARTHEST_OFFSET))
            offset = b.op("add", b.op("shr", address, BLOCK_BITS), distance)
            b.require(b.op("below", b.plus(offset, FARTHEST_OFFSET - 1), 2 * FARTHEST_OFFSET - 1))
            b.push(HEAP_ADDRESS, b.op("add", address, b.op("shl", distance, BLOCK_BITS)))
            return
        moved = b.op("add", address, distance)
        base, cells = split(moved)
        is_near_frame = base is split(b.fp)[0] and abs(cells) < FARTHEST_OFFSET
        b.push(STACK_ADDRESS, moved if is_near_frame else b.op("wrap63", moved))

    def pushsp(self, b: Builder, _: None) -> None:
        self.numbers.after_dialect_note()
        b.push(STACK_ADDRESS, b.plus(b.sp, self.machine.profile.pushsp_offset))

    def dup(self, b: Builder, count: int) -> None:
        if count > 1 and not self.machine.profile.dup_copies_block:
            b.push_copies(count, b.peek())
            return
        if count > 1:
            self.numbers.after_dialect_note()
        copy(b, count)

    def alloc(self, b: Builder, size: Node | int) -> None:
        block = b.registers["heap_top"]
        b.require(b.op("below", size, FARTHEST_OFFSET))
        b.registers["heap_top"] = b.plus(b.op("add", block, size), HEADER)
        b.require_size(heap(b), b.registers["heap_top"])
        b.allocate(b.plus(b.op("mul", size, CELL_BYTES), BLOCK_BYTES + HEADER * CELL_BYTES))
        b.push(HEAP_ADDRESS, block)
        if self.machine.numbers_blocks:
            b.push_on(NUMBERED_BLOCKS, (HEAP_ADDRESS, block))
        b.advance("blocks_made", 1)
        b.store_anywhere(heap(b), b.plus(block, SIZE), (INTEGER, b.node(size)))
        b.store_anywhere(heap(b), b.plus(block, NUMBER), (INTEGER, b.registers["blocks_made"]))

    def count_from_stack(self, rule: Callable[[Builder, int], None]) -> Rule:
        """The stack's height must be known, so the count must be a constant."""

        def popping(b: Builder, _: None) -> None:
            count = self.numbers.pop_integer(b)
            b.require(b.node(count.op == "const"))
            rule(b, count.data)

        return popping

    def rules(self) -> dict[str, Rule]:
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
            "FREE": free,
            "PUSHST": pushst,
            "POPST": popst,
        }
