"""Says where an instruction is in its source, for errors and warnings."""

from tvm.base.encoding import printable, shorten
from tvm.bytecode.program import Program


def warning(program: Program, address: int, message: str, help: str) -> str:
    """Write a run-time warning about the instruction at `address`."""
    lines = [f"warning: {message}", f"  {position(program, address)}"]
    if help:
        lines.append(f"help: {help}")
    return "".join(printable(line) + "\n" for line in lines)


def position(program: Program, address: int) -> str:
    """Describe an address in full, such as `at p.tasm:3 (instruction 2: dadd)`."""
    if not program.code:
        return f"at {program.source_name} (it has no instructions)"
    if address >= len(program.code):
        label = shorten(program.label_at(address))
        where = f", where label {label} stands" if label else ""
        return f"at {place(program, len(program.code) - 1)} (after the last instruction{where})"
    instruction = shorten(program.text(address))
    return f"at {place(program, address)} (instruction {address}: {instruction})"


def place(program: Program, address: int) -> str:
    """Name an instruction's file and line, such as `p.tasm:3`. An S file has no lines."""
    name = program.source_name or "the program"
    return f"{name}:{program.lines[address]}" if program.lines else name
