"""What to suggest when a T instruction meets values of the wrong type."""

from tvm.bytecode.instructions import Op
from tvm.machines.t.table import TABLE

_PREFIXES = {"int": "i", "real": "d", "string": "s", "bool": "b"}


def operand_advice(op: Op, found: list[str]) -> str:
    """`found` names the types on the stack, top last."""
    wanted = op.takes[0]
    wrong = [name for name in found if name != wanted]
    if "nil" in wrong:
        return "NIL is a local that lalloc made and nothing has set"
    if len(set(found)) == 1 and found[0] in _PREFIXES and op.mnemonic[0] == _PREFIXES[wanted]:
        sibling = _PREFIXES[found[0]] + op.mnemonic[1:]
        if sibling in TABLE.by_name:
            return f"for {found[0]} values, use {sibling}"
    for other in TABLE.ops:
        if other.takes == wrong[:1] and other.gives == [wanted]:
            article = "an" if wrong[0] == "int" else "a"
            return f"{other.mnemonic} converts {article} {wrong[0]} to a {wanted}"
    if "real" in wrong and wanted == "int" and "d" + op.mnemonic[1:] in TABLE.by_name:
        return f"convert the int with itod, then use d{op.mnemonic[1:]}"
    return ""
