"""--disassemble: source text that assembles back to the same pool and code."""

from tvm.base.encoding import printable
from tvm.bytecode.instructions import Operand, Role
from tvm.bytecode.program import NOWHERE, Program

_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": "\\r"}


def disassemble(program: Program) -> str:
    return disassemble_with_lines(program)[0]


def disassemble_with_lines(program: Program) -> tuple[str, list[int]]:
    """The source, and the line on which each instruction starts."""
    names = _label_names(program)
    parts = []
    if len(program.table.profiles) > 1:
        parts.append(f"{program.table.comment} assemble with --profile {program.profile}\n")
    starts = [len(parts) + 1]
    for address in range(len(program.code)):
        label = f"{names[address]}:" if address in names else ""
        parts.append(f"{label:11} " + f"\n{'':12}".join(_spell(program, address, names)) + "\n")
        starts.append(starts[-1] + parts[-1].count("\n"))
    if len(program.code) in names:
        parts.append(f"{names[len(program.code)]}:\n")
    return "".join(parts), starts[:-1]


def _label_names(program: Program) -> dict[int, str]:
    """A name for each labelled or targeted address: the source's own where it had one."""
    names: dict[int, str] = {}
    for name, address in program.labels:
        if name.replace("_", "a").replace("'", "a").isalnum():  # the MVD allows nearly anything
            names.setdefault(address, name)
    taken = {name.lower() for name in names.values()}
    for target in map(program.target, range(len(program.code))):
        if target is not None and target not in names:
            name = "nowhere" if target == NOWHERE else f"L{target}"
            while name.lower() in taken:
                name += "_"
            names[target] = name
    return names


def _spell(program: Program, address: int, names: dict[int, str]) -> list[str]:
    op, operands = program.code[address]
    if spelled := program.table.respell(op, program.operand(address), program.profile):
        return spelled
    pairs = zip(op.operands, operands, strict=True)
    texts = [_operand(program, kind, value, names) for kind, value in pairs]
    return [f"{op.mnemonic} {','.join(texts)}".rstrip()]


def _operand(program: Program, kind: Operand, value: int, names: dict[int, str]) -> str:
    if kind.role == Role.TARGET:
        return names[value]
    if kind.role == Role.STRING:
        return f'"{"".join(map(_escape, str(program.pool[value])))}"'
    return printable(str(program.pool[value])) if kind.pool_type else str(value)


def _escape(char: str) -> str:
    if char in _ESCAPES:
        return _ESCAPES[char]
    if char.isprintable():
        return char
    return f"\\{ord(char):03o}" if char < "\x80" else f"\\U{ord(char):08x}"
