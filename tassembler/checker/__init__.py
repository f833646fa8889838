"""The checker: it finds instructions that must fail whenever they are reached.

For example, in `dconst 2.5` followed by `iprint`, the iprint needs an int and always finds a real.
The assembler turns each such failure into a warning. Where the checker is unsure, it says nothing.

It looks in two ways. The analysis follows every path, but knows only a little about each value. The
dry run knows every value, but follows only the start of the program.

    analysis.py     follows every path through the program. Read it first
    state.py        what the analysis knows about the stack and the globals at one point
    rules.py        how an instruction changes that knowledge, on any machine
    typed.py        constant folding, for the T machine and AtomC
    t.py, atomc.py, paris.py, mvd.py    the rules of each machine. The MVD's are the shortest
    dry_run.py      runs the program's first steps
    failure.py      what both ways report
"""

from importlib import import_module

from tassembler.checker.analysis import Analysis
from tassembler.checker.dry_run import dry_run
from tassembler.checker.failure import Failure
from tvm.bytecode.program import Program


def check(program: Program) -> dict[int, Failure]:
    """Find the instructions that must fail. Return the failures by instruction address."""
    machine_module = import_module(f"tassembler.checker.{program.table.machine}")
    rules = machine_module.RULES(program)
    # If both find a failure at one address, the analysis's is kept.
    return dry_run(program, rules.unpredictable) | Analysis(rules).failures()
