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
    wrong = [name for name in found if name != wanted]
    if "nil" in wrong:
        return "NIL is a local that lalloc made and nothing has set"

    # Is there the same instruction for the type that was found?
    operation = op.mnemonic[1:]  # "add", for iadd
    found_one_type = len(set(found)) == 1 and found[0] in _PREFIXES
    if found_one_type and op.mnemonic[0] == _PREFIXES[wanted]:
        mnemonic = _PREFIXES[found[0]] + operation
        if mnemonic in TABLE.by_name:
            return f"for {found[0]} values, use {mnemonic}"

    # Is there an instruction that converts the wrong value?
    for other in TABLE.ops:
        if other.takes == wrong[:1] and other.gives == [wanted]:
            article = "an" if wrong[0] == "int" else "a"
            return f"{other.mnemonic} converts {article} {wrong[0]} to a {wanted}"

    # Nothing converts a real to an int, so the int must become a real.
    if "real" in wrong and wanted == "int" and f"d{operation}" in TABLE.by_name:
        return f"convert the int with itod, then use d{operation}"
    return ""
