"""The S machine: the T machine as the course's own bytecode has it."""

from tvm.bytecode.instructions import INT32, INT32_MAX, INT32_MIN, InstructionSet, Op
from tvm.bytecode.listing import constant_text
from tvm.bytecode.program import Program
from tvm.machines.t.table import OPS


class SInstructionSet(InstructionSet):
    def respell(self, op: Op, operand: object, profile: str) -> list[str]:
        """An S file may hold negative constants, which Tasm can only compute."""
        if op.name == "iconst" and operand == INT32_MIN:
            return [f"iconst {INT32_MAX}", "iconst 1", "iadd"]
        if op.name == "iconst" and isinstance(operand, int) and operand < 0:
            return [f"iconst {-operand}", "iuminus"]
        if op.name == "dconst":
            text = repr(operand)
            overflow = ["dconst 1e308", "dconst 1e308", "dmult"]
            special = {"inf": overflow, "nan": [*overflow, "dconst 0", "dmult"]}
            size = text.removeprefix("-")
            code = special.get(size, [f"dconst {size}"])
            return code if size == text else [*code, "duminus"]
        return []


def _s_row(op: Op) -> Op:
    """The S machine's version of a T instruction: its iconst is signed, its sadd is sconcat."""
    if op.name == "iconst":
        return Op(op.opcode, op.name, (INT32,), op.effect, op.description)
    if op.name == "sadd":
        renamed = Op(op.opcode, op.name, (), op.effect, op.description)
        renamed.mnemonic = "sconcat"
        return renamed
    return op


S_TABLE = SInstructionSet("t", [_s_row(op) for op in OPS if op.name != "jumpt"])


def judge_listing(program: Program) -> str:
    """What the course's judge expects before the program's output."""
    lines = [
        "*** Constant pool ***",
        *(f"{index}: {constant_text(value)}" for index, value in enumerate(program.pool)),
        "*** Instructions ***",
        *(f"{address}: {program.text(address)}" for address in range(len(program.code))),
        "*** VM output ***",
    ]
    return "".join(line + "\n" for line in lines)
