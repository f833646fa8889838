"""Tells the JIT how to compile the Paris machine's instructions. docs/jit.md explains the JIT.

There is a rule for each instruction, which builds the IR for the usual case of its handler. No rule
reports an error or a warning: it adds a guard, and if that fails, the handler does the instruction.
The profile is known when the code is compiled, so the compiled code never tests it.

    __init__.py     the storage, and the rules for control and devices; start here
    kinds.py        the kinds of value
    calculating.py  arithmetic and comparison
    moving.py       loads, stores, addresses and heap blocks
    texts.py        strings, reading and printing

Some warnings are given only once. One is the *dialect note*, which says that a guessed profile has
decided a result. Others say that EWVM would stop with an error. Until such a warning has been
given, compiled code must exit wherever it might be due. That is why rules look at `machine.warned`.
The exit's reason is UNSEEN, so that the code is compiled again, without the guard.

In the lambdas of the rule tables, `b` is the builder.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING
from tvm.bytecode.program import NOWHERE
from tvm.jit.ir.nodes import FLOAT, INTEGER, Array, Reason
from tvm.jit.lowering.builder import Builder
from tvm.jit.lowering.guards import Unsupported
from tvm.jit.lowering.rules import Enter, Jump, Lowering, Return, constant, nothing
from tvm.machines.paris.handlers.calculating import HANDLERS as CALCULATIONS
from tvm.machines.paris.handlers.moving import NEVER_WRITTEN
from tvm.machines.paris.heap import STRING_BYTES
from tvm.machines.paris.lowering.calculating import NumberRules
from tvm.machines.paris.lowering.kinds import CODE_ADDRESS, HEAP_ADDRESS, KINDS
from tvm.machines.paris.lowering.moving import NUMBERED_BLOCKS, MoveRules
from tvm.machines.paris.lowering.texts import TextRules
from tvm.machines.paris.profiles import DIALECT_NOTE
from tvm.machines.paris.state import ParisMachine

if TYPE_CHECKING:
    from tvm.jit.lowering.rules import Rule


def jump(builder: Builder, target: int) -> Jump:
    """Jump. A target that names no label is an error, so it is left to the handler."""
    builder.require(builder.node(target != NOWHERE))
    return Jump(target)


def call(builder: Builder, _: None) -> Enter:
    """Call the address on top of the stack. It is compiled only if that address is a constant."""
    address, fp = builder.pop(CODE_ADDRESS), builder.fp
    if address.op != "const" or address.data == NOWHERE:
        raise Unsupported
    builder.push_call()
    builder.set_register("fp", builder.sp)
    return Enter(address.data, fp, builder.sp)


class ParisLowering(Lowering):
    """The Paris machine's storage and rules. Its globals are at the bottom of the stack."""

    kinds = KINDS
    plain = frozenset(
        {"PUSHI", "PUSHF", "PUSHG", "PUSHL", "PUSHGP", "PUSHFP", "PUSHA", "STOREG", "STOREL"}
        | {"STORE", "STOREN", "PADD", "JUMP", "JZ", "NOP", "WRITEI", *CALCULATIONS}
    )
    other_arrays = (NUMBERED_BLOCKS,)
    string_bytes = STRING_BYTES
    other_registers = ("heap_top", "blocks_made", "strings_made", "numbered")

    def __init__(self, machine: ParisMachine) -> None:
        self.state = machine
        self.heap = Array("heap", filler=machine.profile.new_cell)
        if any(op.name in ("ALLOC", "ALLOCN") for op, _ in machine.program.code):
            self.block_kind = HEAP_ADDRESS
        self.numbers = NumberRules(machine)
        self.floor_is_fp = not machine.profile.may_pop_below_fp
        keeps_stale = machine.profile.load_above_sp == "warn"
        limit = machine.stack_size
        super().__init__(
            machine,
            Array("stack", top="sp", limit=limit, keeps_stale=keeps_stale, filler=NEVER_WRITTEN),
        )

    def read_registers(self) -> list[int]:
        """Give the values of `other_registers`, which describe the heap."""
        state = self.state
        return [state.heap_top, state.blocks_made, state.strings_made, len(state.numbered_blocks)]

    def write_registers(self, registers: dict[str, int], allocated: int) -> None:
        """Put those registers back, and count the bytes that compiled code has allocated."""
        for name in self.other_registers[:-1]:  # "numbered" is only the length of a list
            setattr(self.state, name, registers[name])
        self.state.memory.count(allocated)

    def jz(self, builder: Builder, target: int) -> Jump | None:
        """Pop a value, and jump if it is zero."""
        value = builder.pop_value()
        if self.state.profile.jz_takes_anything:
            is_zero = self.numbers.is_zero(builder, value, 0, numbers_only=False)
        else:
            is_zero = builder.op("eq", builder.expect(value, INTEGER), 0)
        if target != NOWHERE:
            return Jump(target, is_zero)
        builder.require(builder.op("not", is_zero))
        return None

    def return_(self, builder: Builder, _: None) -> Return:
        """Return from a call.

        Profiles differ if sp is not at fp, so the dialect note may be due.
        """
        frame = builder.fp
        address, caller_fp = builder.pop_call()
        if DIALECT_NOTE not in self.state.warned:
            builder.require(builder.op("eq", builder.sp, frame), Reason.UNSEEN)
        if self.state.profile.return_resets_sp:
            builder.move_top(builder.stack, frame)
        builder.set_register("fp", caller_fp)
        return Return(address, frame)

    def start(self, builder: Builder, _: None) -> None:
        """Set fp to sp. A second START gives a warning, so that one is left to the handler."""
        builder.require(builder.node("start" in self.state.warned), Reason.UNSEEN)
        builder.set_register("fp", builder.sp)

    def device_rules(self) -> dict[str, Rule]:
        """The rules for random numbers and the maze, which call Python."""
        devices, numbers = self.state.devices, self.numbers
        maze = devices.open_maze
        return {
            "RANDOM": lambda b, _: b.push_result(
                INTEGER, devices.random_integer, numbers.pop_exact(b)
            ),
            "FRANDOM": lambda b, _: b.push_result(FLOAT, devices.random_real, numbers.pop_real(b)),
            "MOVE": lambda b, _: b.push_result(INTEGER, lambda: int(maze().move())),
            "TURNLEFT": lambda b, _: b.perform(lambda: maze().turn(1)),
            "TURNRIGHT": lambda b, _: b.perform(lambda: maze().turn(-1)),
        }

    def rules(self) -> dict[str, Rule]:
        """All the rules, by instruction name."""
        return {
            **self.numbers.rules(),
            **MoveRules(self.numbers).rules(),
            **TextRules(self.numbers).rules(),
            **self.device_rules(),
            "JUMP": jump,
            "JZ": self.jz,
            "PUSHA": constant(CODE_ADDRESS),
            "CALL": call,
            "RETURN": self.return_,
            "START": self.start,
            "NOP": nothing,
        }


LOWERING = ParisLowering
