"""Tells the JIT how to compile AtomC's instructions. docs/jit.md explains the JIT.

There is a rule for each instruction, which builds the IR for the usual case of its handler. No rule
reports an error: it adds a guard, and if that fails, the handler does the instruction.

Many instructions have a suffix for their type: ADD.i is for integers, and ADD.f for reals. So their
rules are made by functions that take the suffix and its kind.

Start with the table in `AtomcLowering.rules`. In its lambdas, `b` is the builder.
"""

from __future__ import annotations

from tvm.base.reals import Notation
from tvm.base.startup import TYPE_CHECKING
from tvm.bytecode.instructions import INT32_MAX
from tvm.jit.ir.nodes import FLOAT, INT, INTEGER, NIL, Array, Kind, Node, Value
from tvm.jit.lowering import texts
from tvm.jit.lowering.builder import Builder
from tvm.jit.lowering.rules import (
    Enter,
    Lowering,
    Return,
    binary,
    constant,
    jump,
    jump_on_zero,
    negate32,
    nothing,
    unary,
)
from tvm.machines.atomc import values
from tvm.machines.number_input import integer_in, real_in
from tvm.runtime.machine import Machine

if TYPE_CHECKING:
    from tvm.jit.lowering.rules import Rule

STACK_ADDRESS = Kind(INT, values.StackAddress)
GLOBAL_ADDRESS = Kind(INT, values.GlobalAddress)
RETURN_ADDRESS = Kind(INT, values.ReturnAddress)
SAVED_FP = Kind(INT, values.SavedFp)
_NOTATION = Notation(values.real_text, 999_999.0, digits=6)
_COMPARISONS = {
    "LESS": "lt",
    "LESSEQ": "le",
    "GT": "gt",
    "GREATEREQ": "ge",
    "EQUAL": "eq",
    "NOTEQ": "ne",
}


def checked(builder: Builder, value: Value, kind: Kind | None) -> Value:
    """Require that a value is of the suffix's kind or, with no suffix, that it is not NIL."""
    if kind:
        return kind, builder.expect(value, kind)
    builder.refuse_nil(value)
    return value


def global_value(builder: Builder, value: Value, kind: Kind, is_known_set: bool) -> Value:
    """What reading a global gives. One that was never set reads as zero, of either kind."""
    if is_known_set and value[0] is not NIL:
        return kind, builder.expect(value, kind)
    is_set = builder.is_kind(value, kind)
    builder.require(builder.op("either", is_set, builder.is_kind(value, NIL)))
    return kind, builder.select(is_set, builder.assume(value, kind), 0 if kind is INTEGER else 0.0)


def pop_address(builder: Builder, depth: int) -> tuple[bool, Node]:
    """Pop an address. Give whether it is a global's, and its index."""
    value = builder.pop_value()
    kind = builder.likely_kind(value, depth, STACK_ADDRESS, GLOBAL_ADDRESS)
    return kind is GLOBAL_ADDRESS, builder.expect(value, kind)


def is_true(builder: Builder, kind: Kind, node: Node) -> Node:
    """The condition that a number is not zero."""
    return builder.op("ne", node, 0) if kind is INTEGER else builder.op("fne", node, 0.0)


def logical(kind: Kind, operator: str) -> Rule:
    """The rule for AND or OR, on numbers of this kind."""

    def rule(builder: Builder, _: None) -> None:
        truths = (is_true(builder, kind, node) for node in builder.pop_two(kind))
        builder.push_truth(builder.op(operator, *truths))

    return rule


def truncate(builder: Builder, _: None) -> None:
    """Convert a real to an integer. A huge one is left to the handler."""
    value = builder.pop(FLOAT)
    builder.require(builder.op("flt", builder.op("fabs", value), 2.0**62))
    builder.push(INTEGER, builder.op("wrap32", builder.op("truncate", value)))


def show(kind: Kind, prefix: str = "") -> Rule:
    """A rule that pops a number and prints it on a line, after the prefix."""

    def rule(builder: Builder, _: None) -> None:
        node = builder.pop(kind)
        text = node if kind is INTEGER else texts.real_text(builder, node, _NOTATION)
        builder.write(prefix, text, "\n")

    return rule


def call(builder: Builder, target: int) -> Enter:
    """Push the return address, and go to a function. Its ENTER makes the frame."""
    sp = builder.sp
    builder.push_call()
    builder.push(RETURN_ADDRESS, builder.pc + 1)
    return Enter(target, builder.fp, sp)


def enter(builder: Builder, local_count: int) -> None:
    """Start a frame: save fp, and push a cell with no value for each local."""
    frame = builder.sp
    builder.require_size(builder.stack, builder.plus(frame, 1 + local_count))
    builder.push(SAVED_FP, builder.fp)
    builder.push_copies(local_count, (NIL, builder.node(0)))
    builder.set_register("fp", frame)


def leave_frame(builder: Builder, argument_count: int, result: Value | None = None) -> Return:
    """Drop the frame and the arguments, push the result if there is one, and return."""
    caller_sp = builder.plus(builder.fp, -1)
    address, caller_fp = builder.pop_call()
    # The program could have overwritten the two cells that CALL and ENTER pushed.
    for offset, kind, recorded in ((-1, RETURN_ADDRESS, address), (0, SAVED_FP, caller_fp)):
        found = builder.expect(builder.load_local(offset), kind)
        builder.require(builder.op("eq", found, recorded))
    builder.require_at_most(argument_count, caller_sp)
    builder.return_from(builder.plus(caller_sp, -argument_count), caller_fp, result)
    return Return(address, caller_sp)


class AtomcLowering(Lowering):
    """AtomC's storage and rules. It has a stack, and a separate array of globals."""

    kinds = (NIL, INTEGER, FLOAT, STACK_ADDRESS, GLOBAL_ADDRESS, RETURN_ADDRESS, SAVED_FP)
    frame_offset = 1

    def __init__(self, machine: Machine) -> None:
        stack = Array("stack", top="sp", limit=machine.stack_size, tight=True)
        super().__init__(machine, stack, Array("globals"))

    def global_index(self, builder: Builder, address: Node) -> Node:
        """The index of a global. If it is a constant, the global may stay in a variable."""
        return builder.global_address(address.data) if address.op == "const" else address

    def load_global(self, builder: Builder, address: Node, kind: Kind) -> None:
        """Push the value of a global, as this kind."""
        value = builder.load(self.globals, self.global_index(builder, address))
        cells = getattr(self.machine, self.globals.name)
        is_known_set = address.op == "const" and cells[address.data] is not None  # and stays so
        builder.push_value(global_value(builder, value, kind, is_known_set))

    def variable_rules(self, suffix: str, kind: Kind | None) -> dict[str, Rule]:
        """The rules for instructions whose suffix is optional. Without one, `kind` is None."""

        def drop(builder: Builder, _: None) -> None:
            value = builder.pop_value()
            if kind:
                builder.expect(value, kind)

        def peek(builder: Builder, address: int) -> None:
            value = checked(builder, builder.peek(), kind)
            builder.store(self.globals, builder.global_address(address), value)

        def pop(builder: Builder, address: int) -> None:
            peek(builder, address)
            builder.drop(1)

        number = kind or INTEGER
        return {
            f"DUP{suffix}": lambda b, _: b.push_value(checked(b, b.peek(), kind)),
            f"DROP{suffix}": drop,
            f"PEEK{suffix}": peek,
            f"POP{suffix}": pop,
            f"STORE{suffix}": pop,
            f"ADDR{suffix}": constant(GLOBAL_ADDRESS),
            f"FPADDR{suffix}": lambda b, offset: b.push(STACK_ADDRESS, b.plus(b.fp, offset)),
            f"FPLOAD{suffix}": lambda b, k: b.push_value(checked(b, b.load_local(k), kind)),
            f"FPSTORE{suffix}": lambda b, k: b.store_local(k, checked(b, b.pop_value(), kind)),
            f"AND{suffix}": logical(number, "both"),
            f"OR{suffix}": logical(number, "either"),
            f"NOT{suffix}": lambda b, _: b.push_truth(
                b.op("not", is_true(b, number, b.pop(number)))
            ),
            f"BITAND{suffix}": binary(INTEGER, INTEGER, "bitand"),
            f"BITOR{suffix}": binary(INTEGER, INTEGER, "bitor"),
        }

    def typed_rules(self, suffix: str, kind: Kind) -> dict[str, Rule]:
        """The rules that are alike for the suffixes .i and .f."""

        def load_at(builder: Builder, _: None) -> None:
            is_global, address = pop_address(builder, 0)
            if is_global:
                self.load_global(builder, address, kind)
            else:
                builder.push(kind, builder.expect(builder.load_indirect(self.stack, address), kind))

        def store_at(builder: Builder, _: None) -> None:
            value = kind, builder.pop(kind)
            is_global, address = pop_address(builder, 1)
            if is_global:
                builder.push_value(value)
                builder.store(self.globals, self.global_index(builder, address), value)
            else:
                builder.require_size(self.stack, builder.plus(builder.sp, 1))
                builder.store_indirect(self.stack, address, value)
                builder.push_value(value)

        prefix = "f" if kind is FLOAT else ""  # of the IR's operators for this kind
        return {
            **self.variable_rules(suffix, kind),
            **{
                name + suffix: binary(kind, INTEGER, prefix + operator, "to_int")
                for name, operator in _COMPARISONS.items()
            },
            f"PUSH{suffix}": constant(kind),
            f"LOAD{suffix}": lambda b, address: self.load_global(b, b.node(address), kind),
            f"LOAD{suffix}/0": load_at,
            f"STORE{suffix}/0": store_at,
            f"SHOW{suffix}": show(kind),
        }

    def rules(self) -> dict[str, Rule]:
        """All the rules, by instruction name."""
        return {
            **self.variable_rules("", None),
            **self.typed_rules(".i", INTEGER),
            **self.typed_rules(".f", FLOAT),
            "ADD.i": binary(INTEGER, INTEGER, "add", "wrap32"),
            "SUB.i": binary(INTEGER, INTEGER, "sub", "wrap32"),
            "MUL.i": binary(INTEGER, INTEGER, "mul", "wrap32"),
            "DIV.i": binary(INTEGER, INTEGER, "div32"),
            "NEG.i": negate32,
            "ADD.f": binary(FLOAT, FLOAT, "fadd"),
            "SUB.f": binary(FLOAT, FLOAT, "fsub"),
            "MUL.f": binary(FLOAT, FLOAT, "fmul"),
            "DIV.f": binary(FLOAT, FLOAT, "fdiv"),
            "NEG.f": unary(FLOAT, FLOAT, "fneg"),
            "CONV.i.f": unary(INTEGER, FLOAT, "to_real"),
            "CONV.f.i": truncate,
            "JMP": jump,
            "JT": jump_on_zero(False),
            "JF": jump_on_zero(True),
            "CALL": call,
            "ENTER": enter,
            "RET": lambda b, count: leave_frame(b, count, checked(b, b.pop_value(), None)),
            "RET_VOID": leave_frame,
            "NOP": nothing,
            "CALL_EXT show_i": show(INTEGER),
            "CALL_EXT show_f": show(FLOAT),
            "CALL_EXT put_i": show(INTEGER, "=> "),
            "CALL_EXT put_d": show(FLOAT, "=> "),
            "CALL_EXT get_i": lambda b, _: b.push(
                INTEGER, texts.integer_in(b, texts.read_line(b), integer_in, INT32_MAX)
            ),
            "CALL_EXT get_d": lambda b, _: b.push(
                FLOAT, texts.real_in(b, texts.read_line(b), real_in)
            ),
        }


LOWERING = AtomcLowering
