"""Shows a program as the course's numbered listing, for --asm and --trace.

    Constant pool
        0: 2.5
    Generated code in text format
        0: dconst 0
        1: halt

Grading scripts compare this text exactly, so even the spaces at the end of a line must stay.
"""

from tvm.base.reals import java_real
from tvm.bytecode.program import Program


def constant_text(constant: float | str) -> str:
    """Write a constant of the pool. A string gets quotes, but no escapes."""
    return f'"{constant}"' if isinstance(constant, str) else java_real(constant)


def instruction_line(program: Program, address: int) -> str:
    """Write the listing's line for one instruction."""
    return f"{address:5}: {program.text(address):15}\n"


def listing(program: Program, code_heading: str) -> str:
    """Write the whole listing, with `code_heading` between the pool and the code."""
    pool = (f"{index:5}: {constant_text(value)}\n" for index, value in enumerate(program.pool))
    code = (instruction_line(program, address) for address in range(len(program.code)))
    return "".join(["Constant pool\n", *pool, f"{code_heading}\n", *code])
