"""Tells the JIT how to compile the T machine's instructions. docs/jit.md explains the JIT.

A rule builds the IR for the usual case of an instruction's handler. For example, the rule for
`iadd` pops two integers, adds them, and wraps the sum to 32 bits. No rule reports an error: it adds
a guard, and if that fails, the handler does the instruction. An instruction with no rule, such as
`halt`, is always left to its handler.

Start with the table in `TLowering.rules`. In its lambdas, `b` is the builder. A rule for a new
instruction `imax`, which leaves the larger of two integers, would be this:

    def imax(builder: Builder, _: None) -> None:
        left, right = builder.pop_two(INTEGER)
        is_right_larger = builder.op("lt", left, right)
        builder.push(INTEGER, builder.select(is_right_larger, right, left))

`op`, `select` and the names of the operators are in tvm/jit/ir/expressions.py.
"""

from __future__ import annotations

from tvm.base.limits import CELL_BYTES
from tvm.base.reals import Notation, java_real
from tvm.base.startup import TYPE_CHECKING
from tvm.jit.ir.nodes import BOOL, FLOAT, INTEGER, NIL, OBJECT, Array, Kind, Node, Value
from tvm.jit.lowering import texts
from tvm.jit.lowering.builder import Builder
from tvm.jit.lowering.rules import (
    Enter,
    Jump,
    Lowering,
    Return,
    binary,
    constant,
    jump,
    negate32,
    unary,
)
from tvm.machines.t.handlers import galloc
from tvm.machines.t.state import TMachine
from tvm.runtime.strings import Rope

if TYPE_CHECKING:
    from tvm.jit.lowering.rules import Rule

BOOLEAN = Kind(BOOL, bool)
STRING = Kind(OBJECT, str, Rope)
_NOTATION = Notation(java_real, 1e7, ".0")


def pop_real_text(builder: Builder) -> Node:
    """Pop a real, and give its text as Java writes it."""
    return texts.real_text(builder, builder.pop(FLOAT), _NOTATION)


def ddiv(builder: Builder, _: None) -> None:
    """Divide two reals. A zero divisor is an error, so it is left to the handler."""
    left, right = builder.pop_two(FLOAT)
    builder.require(builder.op("fne", right, 0.0))
    builder.push(FLOAT, builder.op("fdiv", left, right))


def same_strings(builder: Builder) -> Node:
    """Pop two strings, and give the condition that they are equal."""
    return texts.same(builder, *builder.pop_two(STRING))


def push_unless_nil(builder: Builder, value: Value) -> None:
    """Push a variable's value. Reading one that was never set is left to the handler."""
    builder.refuse_nil(value)
    builder.push_value(value)


def call(builder: Builder, target: int) -> Enter:
    """Start a frame, whose first two cells are the caller's fp and the return address."""
    fp, sp = builder.fp, builder.sp
    builder.push_call()
    builder.push(INTEGER, fp)
    builder.push(INTEGER, builder.pc + 1)
    builder.set_register("fp", sp)
    return Enter(target, fp, sp)


def leave_frame(builder: Builder, argument_count: int, result: Value | None = None) -> Return:
    """Drop the frame and the arguments, push the result if there is one, and return."""
    frame = builder.fp
    address, caller_fp = builder.pop_call()
    # The program could have overwritten the two cells that the call pushed.
    for offset, recorded in enumerate((caller_fp, address)):
        found = builder.expect(builder.load_local(offset), INTEGER)
        builder.require(builder.op("eq", found, recorded))
    builder.require_at_most(argument_count, frame)
    builder.return_from(builder.plus(frame, -argument_count), caller_fp, result)
    return Return(address, frame)


class TLowering(Lowering):
    """The T machine's storage and rules. It has a stack, and a separate array of globals."""

    kinds = (NIL, INTEGER, FLOAT, BOOLEAN, STRING)

    def __init__(self, machine: TMachine) -> None:
        self.state = machine
        stack = Array("stack", top="sp", limit=machine.stack_size, tight=True)
        super().__init__(machine, stack, Array("globals"))

    def write_registers(self, registers: dict[str, int], allocated: int) -> None:
        """Make the globals that compiled code has allocated.

        Compiled code only counts new globals, and exits if it would use one of them.
        """
        if allocated:
            galloc(self.state, allocated // CELL_BYTES)

    def global_address(self, builder: Builder, address: int) -> Node:
        """The node for a global's address, with a guard if that global does not exist yet."""
        if address >= len(self.state.globals):  # globals are never freed
            builder.require_size(self.globals, builder.node(address + 1))
        return builder.global_address(address)

    def gload(self, builder: Builder, address: int) -> None:
        """Push the value of a global."""
        push_unless_nil(builder, builder.load(self.globals, self.global_address(builder, address)))

    def gstore(self, builder: Builder, address: int) -> None:
        """Pop a value into a global."""
        builder.store(self.globals, self.global_address(builder, address), builder.pop_value())

    def rules(self) -> dict[str, Rule]:
        """The rules, by instruction name."""
        false, true = self.state.printed_bools
        return {
            "iconst": constant(INTEGER),
            "dconst": constant(FLOAT),
            "sconst": constant(STRING),
            "tconst": lambda b, _: b.push(BOOLEAN, True),
            "fconst": lambda b, _: b.push(BOOLEAN, False),
            "iprint": lambda b, _: b.write(b.pop(INTEGER), "\n"),
            "iuminus": negate32,
            "iadd": binary(INTEGER, INTEGER, "add", "wrap32"),
            "isub": binary(INTEGER, INTEGER, "sub", "wrap32"),
            "imult": binary(INTEGER, INTEGER, "mul", "wrap32"),
            "idiv": binary(INTEGER, INTEGER, "div32"),
            "imod": binary(INTEGER, INTEGER, "rem32"),
            "ieq": binary(INTEGER, BOOLEAN, "eq"),
            "ineq": binary(INTEGER, BOOLEAN, "ne"),
            "ilt": binary(INTEGER, BOOLEAN, "lt"),
            "ileq": binary(INTEGER, BOOLEAN, "le"),
            "itod": unary(INTEGER, FLOAT, "to_real"),
            "itos": lambda b, _: b.push(STRING, b.text(b.pop(INTEGER))),
            "dprint": lambda b, _: b.write(pop_real_text(b), "\n"),
            "duminus": unary(FLOAT, FLOAT, "fneg"),
            "dadd": binary(FLOAT, FLOAT, "fadd"),
            "dsub": binary(FLOAT, FLOAT, "fsub"),
            "dmult": binary(FLOAT, FLOAT, "fmul"),
            "ddiv": ddiv,
            "deq": binary(FLOAT, BOOLEAN, "feq"),
            "dneq": binary(FLOAT, BOOLEAN, "fne"),
            "dlt": binary(FLOAT, BOOLEAN, "flt"),
            "dleq": binary(FLOAT, BOOLEAN, "fle"),
            "dtos": lambda b, _: b.push(STRING, pop_real_text(b)),
            "sprint": lambda b, _: b.write(b.pop(STRING), "\n"),
            "sadd": lambda b, _: b.push(STRING, texts.join(b, *b.pop_two(STRING))),
            "seq": lambda b, _: b.push(BOOLEAN, same_strings(b)),
            "sneq": lambda b, _: b.push(BOOLEAN, b.op("not", same_strings(b))),
            "bprint": lambda b, _: b.write(b.select(b.pop(BOOLEAN), true, false), "\n"),
            "beq": binary(BOOLEAN, BOOLEAN, "same"),
            "bneq": binary(BOOLEAN, BOOLEAN, "same", "not"),
            "and": binary(BOOLEAN, BOOLEAN, "both"),
            "or": binary(BOOLEAN, BOOLEAN, "either"),
            "not": unary(BOOLEAN, BOOLEAN, "not"),
            "btos": lambda b, _: b.push(STRING, b.select(b.pop(BOOLEAN), "true", "false")),
            "jump": jump,
            "jumpt": lambda b, target: Jump(target, b.pop(BOOLEAN)),
            "jumpf": lambda b, target: Jump(target, b.op("not", b.pop(BOOLEAN))),
            "galloc": lambda b, count: b.allocate(count * CELL_BYTES),
            "gload": self.gload,
            "gstore": self.gstore,
            "lalloc": lambda b, count: b.push_copies(count, (NIL, b.node(0))),
            "lload": lambda b, offset: push_unless_nil(b, b.load_local(offset)),
            "lstore": lambda b, offset: b.store_local(offset, b.pop_value()),
            "pop": lambda b, count: b.drop(count),
            "call": call,
            "retval": lambda b, count: leave_frame(b, count, b.pop_value()),
            "ret": leave_frame,
        }


LOWERING = TLowering
