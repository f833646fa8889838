"""Says where in its source an instruction stands."""

from tvm.base.encoding import printable, shorten
from tvm.bytecode.program import Program


def warning(program: Program, address: int, message: str, help: str) -> str:
    lines = [f"warning: {message}", f"  {position(program, address)}"]
    if help:
        lines.append(f"help: {help}")
    return "".join(printable(line) + "\n" for line in lines)


def position(program: Program, address: int) -> str:
    if not program.code:
        return f"at {program.source_name} (it has no instructions)"
    if address >= len(program.code):
        label = shorten(program.label_at(address))
        where = f", where label {label} stands" if label else ""
        return f"at {place(program, len(program.code) - 1)} (after the last instruction{where})"
    instruction = shorten(program.text(address))
    return f"at {place(program, address)} (instruction {address}: {instruction})"


def place(program: Program, address: int) -> str:
    name = program.source_name or "the program"
    return f"{name}:{program.lines[address]}" if program.lines else name
