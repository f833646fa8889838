"""A program as the course lists it. Graders diff this, trailing spaces and all."""

from tvm.base.reals import java_real
from tvm.bytecode.program import Program


def constant_text(constant: float | str) -> str:
    return f'"{constant}"' if isinstance(constant, str) else java_real(constant)


def instruction_line(program: Program, address: int) -> str:
    return f"{address:5}: {program.text(address):15}\n"


def listing(program: Program, code_heading: str) -> str:
    pool = (f"{index:5}: {constant_text(value)}\n" for index, value in enumerate(program.pool))
    code = (instruction_line(program, address) for address in range(len(program.code)))
    return "".join(["Constant pool\n", *pool, f"{code_heading}\n", *code])
