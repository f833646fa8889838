"""The disassembler: it turns a program back into source text, for --disassemble.

The text assembles to the same constant pool and the same code. So a constant is written as its
value, and a jump's target as a label. A target that has no label gets one such as `L7`.
"""

from tvm.base.encoding import printable
from tvm.bytecode.instructions import Operand, Role
from tvm.bytecode.program import NOWHERE, Program

_LABEL_WIDTH = 11  # instructions start one space after a column of this width
_NEXT_LINE = "\n" + " " * (_LABEL_WIDTH + 1)
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": "\\r"}


def disassemble(program: Program) -> str:
    """Return the program as source text."""
    return disassemble_with_lines(program)[0]


def disassemble_with_lines(program: Program) -> tuple[str, list[int]]:
    """Return the program as source text, and the line on which each instruction starts."""
    names = _label_names(program)
    parts = []
    if len(program.table.profiles) > 1:
        parts.append(f"{program.table.comment} assemble with --profile {program.profile}\n")

    first_lines = []
    line = len(parts) + 1
    for address in range(len(program.code)):
        label = f"{names[address]}:" if address in names else ""
        instruction = _NEXT_LINE.join(_source_lines(program, address, names))
        text = f"{label:{_LABEL_WIDTH}} {instruction}\n"
        parts.append(text)
        first_lines.append(line)
        line += text.count("\n")

    end = len(program.code)
    if end in names:
        parts.append(f"{names[end]}:\n")
    return "".join(parts), first_lines


def _label_names(program: Program) -> dict[int, str]:
    """Choose a name for each address that has a label or is a target. The source's comes first."""
    names: dict[int, str] = {}
    for name, address in program.labels:
        # The MVD allows nearly anything as a label. Only the plain names are kept.
        is_plain = name.replace("_", "a").replace("'", "a").isalnum()
        if is_plain:
            names.setdefault(address, name)
    taken = {name.lower() for name in names.values()}
    for target in map(program.target, range(len(program.code))):
        if target is not None and target not in names:
            name = "nowhere" if target == NOWHERE else f"L{target}"
            while name.lower() in taken:
                name += "_"
            names[target] = name
    return names


def _source_lines(program: Program, address: int, names: dict[int, str]) -> list[str]:
    """Write one instruction. That takes one line, unless the machine's table respells it."""
    op, operands = program.code[address]
    respelled = program.table.respell(op, program.operand(address), program.profile)
    if respelled:
        return respelled
    pairs = zip(op.operands, operands, strict=True)
    texts = [_operand_text(program, kind, value, names) for kind, value in pairs]
    return [f"{op.mnemonic} {','.join(texts)}".rstrip()]


def _operand_text(program: Program, kind: Operand, value: int, names: dict[int, str]) -> str:
    if kind.role == Role.TARGET:
        return names[value]
    if kind.role == Role.STRING:
        escaped = "".join(map(_escape, str(program.pool[value])))
        return f'"{escaped}"'
    if kind.pool_type:
        return printable(str(program.pool[value]))
    return str(value)


def _escape(char: str) -> str:
    if char in _ESCAPES:
        return _ESCAPES[char]
    if char.isprintable():
        return char
    return f"\\{ord(char):03o}" if char < "\x80" else f"\\U{ord(char):08x}"
