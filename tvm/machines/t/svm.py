"""The S machine: the course's own variant of the T machine, which students' compilers target.

An S file runs on the T machine's handlers. Only its instruction table differs, in three ways: there
is no `jumpt`, `sadd` is called `sconcat`, and a constant may be negative. svm_reader.py loads such
a file.
"""

from tvm.bytecode.instructions import INT32, INT32_MAX, INT32_MIN, InstructionSet, Op
from tvm.bytecode.listing import constant_text
from tvm.bytecode.program import Program
from tvm.machines.t.table import OPS

LAST_S_OPCODE = 52  # the course fixes the opcodes up to this one; any later ones are our own


class SInstructionSet(InstructionSet):
    """The S machine's instruction table."""

    def respell(self, op: Op, operand: object, profile: str) -> list[str]:
        """Return Tasm that computes a constant that Tasm cannot write, such as a negative one."""
        if op.name == "iconst" and operand == INT32_MIN:
            return [f"iconst {INT32_MAX}", "iconst 1", "iadd"]  # the sum wraps around
        if op.name == "iconst" and isinstance(operand, int) and operand < 0:
            return [f"iconst {-operand}", "iuminus"]
        if op.name == "dconst":
            return _code_for_real(repr(operand))
        return []


def _code_for_real(text: str) -> list[str]:
    """Return Tasm that pushes the real that Python writes as `text`."""
    magnitude = text.removeprefix("-")
    infinity = ["dconst 1e308", "dconst 1e308", "dmult"]
    if magnitude == "inf":
        code = infinity
    elif magnitude == "nan":
        code = [*infinity, "dconst 0", "dmult"]
    else:
        code = [f"dconst {magnitude}"]
    if text.startswith("-"):
        code.append("duminus")
    return code


def _s_row(op: Op) -> Op:
    """Return the S machine's version of a row of the T machine's table."""
    if op.name == "iconst":
        return Op(op.opcode, op.name, (INT32,), op.effect, op.description)
    if op.name == "sadd":
        renamed = Op(op.opcode, op.name, (), op.effect, op.description)
        renamed.mnemonic = "sconcat"
        return renamed
    return op


S_TABLE = SInstructionSet("t", [_s_row(op) for op in OPS if op.opcode <= LAST_S_OPCODE])


def course_listing(program: Program) -> str:
    """Return the listing that the course's automatic judge expects before a program's output."""
    lines = [
        "*** Constant pool ***",
        *(f"{index}: {constant_text(value)}" for index, value in enumerate(program.pool)),
        "*** Instructions ***",
        *(f"{address}: {program.text(address)}" for address in range(len(program.code))),
        "*** VM output ***",
    ]
    return "".join(line + "\n" for line in lines)
