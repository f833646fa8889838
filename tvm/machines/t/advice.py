"""Suggests a fix when a T instruction finds values of the wrong type.

For example, if `iprint` finds a real, the advice is "for real values, use dprint". It is worked out
from the instruction table. Run-time errors and the assembler's checker both use it.
"""

from tvm.bytecode.instructions import Op
from tvm.machines.t.table import TABLE

# A mnemonic starts with a letter for the type that it works on: iadd, dadd, sadd.
_PREFIXES = {"int": "i", "real": "d", "string": "s", "bool": "b"}


def operand_advice(op: Op, found: list[str]) -> str:
    """Return advice for an instruction that found these types (top last), or "" if none fits."""
    wanted = op.takes[0]
    wrong = {name for name in found if name != wanted}
    if "nil" in wrong:  # lload and gload refuse to read NIL, so no variable was pushed here
        return "a value is missing: this NIL is a local that lalloc made and nothing has set"
    if len(wrong) != 1:
        return ""
    (wrong_type,) = wrong
    conversion = _conversion(wrong_type, wanted)

    # Is there the same instruction for the type that was found?
    operation = op.mnemonic[1:]  # "add", for iadd
    found_one_type = wanted not in found and wrong_type in _PREFIXES
    if found_one_type and op.mnemonic[0] == _PREFIXES[wanted]:
        mnemonic = _PREFIXES[wrong_type] + operation
        if mnemonic in TABLE.by_name:
            # The code does not show whether the instruction is wrong, or a conversion is missing.
            other_instruction = f"for {wrong_type} values, use {mnemonic}"
            return f"{other_instruction}; or {conversion}" if conversion else other_instruction

    # Nothing converts a real to an int, so the int must become a real.
    if set(found) == {"int", "real"} and wanted == "int" and f"d{operation}" in TABLE.by_name:
        return f"convert the int with itod, then use d{operation}"
    return conversion


def _conversion(found: str, wanted: str) -> str:
    """Name the instruction that converts one type to another, or return "" if there is none."""
    for op in TABLE.ops:
        if op.takes == [found] and op.gives == [wanted]:
            article = "an" if found == "int" else "a"
            return f"{op.mnemonic} converts {article} {found} to a {wanted}"
    return ""
