"""--format svm: writes a Tasm program in the layout that the course fixes for its S machine.

The file is the constant pool, and then the instructions up to its end. `tbc.py` explains construct.
"""

from itertools import accumulate

from construct import (
    ExprAdapter,
    Float64b,
    GreedyRange,
    GreedyString,
    If,
    Int8ub,
    Int32sb,
    Prefixed,
    PrefixedArray,
    Struct,
    Switch,
    obj_,
    this,
)

from tassembler.formats.tbc import tagged
from tvm.base.errors import CommandError
from tvm.bytecode.instructions import Role
from tvm.bytecode.program import REAL_TAG, STRING_TAG, Instruction, Program
from tvm.machines.t.svm import S_TABLE
from tvm.machines.t.table import S_PROFILE

# A string's length is stored in UTF-16 units, of two bytes each.
_BYTES_AS_UNITS = ExprAdapter(Int32sb, decoder=obj_ * 2, encoder=obj_ // 2)
_TEXT = Prefixed(_BYTES_AS_UNITS, GreedyString("utf-16-be"))
_CONSTANT = Struct(
    "tag" / Int8ub, "value" / Switch(this.tag, {REAL_TAG: Float64b, STRING_TAG: _TEXT})
)
_INSTRUCTION = Struct(
    "opcode" / Int8ub,
    "operand" / If(lambda fields: bool(S_TABLE.by_opcode[fields.opcode].operands), Int32sb),
)
S_FILE = Struct("pool" / PrefixedArray(Int32sb, _CONSTANT), "code" / GreedyRange(_INSTRUCTION))


def for_s_machine(program: Program) -> Program:
    """The same program, in the S machine's instructions.

    That machine has no `jumpt`. Each one becomes `not` and `jumpf`, which moves all later
    addresses.
    """
    sizes = (2 if op.name == "jumpt" else 1 for op, _ in program.code)
    new_address = [0, *accumulate(sizes)]
    code: list[Instruction] = []
    for op, operands in program.code:
        name = op.name
        if name == "jumpt":
            code.append((S_TABLE.by_name["not"], ()))
            name = "jumpf"
        if name not in S_TABLE.by_name:
            raise CommandError(f"the S machine has no instruction {name}", "leave out --format svm")
        if operands and op.operands[0].role == Role.TARGET:
            operands = (new_address[operands[0]],)
        code.append((S_TABLE.by_name[name], operands))
    return Program(S_TABLE, program.pool, code, profile=S_PROFILE)


def encode_svm(program: Program) -> bytes:
    """The bytes of the file, for a program that `for_s_machine` has made."""
    code = [
        {"opcode": op.opcode, "operand": operands[0] if operands else None}
        for op, operands in program.code
    ]
    return bytes(S_FILE.build({"pool": [tagged(value) for value in program.pool], "code": code}))
