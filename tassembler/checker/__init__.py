"""The checker: it finds instructions that must fail whenever they are reached.

For example, in `dconst 2.5` followed by `iprint`, the iprint needs an int and always finds a real.
The assembler turns each such failure into a warning. Where the checker is unsure, it says nothing.

It looks in two ways. The analysis follows every path, but knows only a little about each value. The
dry run knows every value, but follows only the start of the program.

    analysis.py     follows every path through the program. Read it first
    walk.py         visits one block of instructions
    state.py        what the analysis knows about the stack and the globals at one point
    rules.py        how an instruction changes that knowledge, on any machine
    typed.py        constant folding, for the T machine and AtomC
    t.py, atomc.py, paris.py, mvd.py    the rules of each machine. The MVD's are the shortest
    dry_run.py      runs the program's first steps
    failure.py      what both ways report

On request, the checker also finds where the stack goes out of balance, which need not be a failure.
That is `lint`, and its files are in the folder `balance/`.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from tassembler.checker.analysis import Analysis
from tassembler.checker.dry_run import dry_run
from tassembler.checker.failure import Failure
from tassembler.checker.rules import Rules
from tvm.bytecode.program import Program

if TYPE_CHECKING:
    from tassembler.checker.balance.finding import Finding


def check(program: Program) -> dict[int, Failure]:
    """Find the instructions that must fail. Return the failures by instruction address."""
    rules = _rules_for(program)
    # If both find a failure at one address, the analysis's is kept.
    return dry_run(program, rules.unpredictable) | Analysis(rules).failures()


def lint(program: Program) -> list[Finding]:
    """Find where the stack goes out of balance. Return the findings in the order of the code.

    `tassembler.checker.balance.wording.describe` puts a finding into words.
    """
    # This is imported here, so that a run without --lint does not wait for it.
    from tassembler.checker.balance.depths import DepthAnalysis

    return DepthAnalysis(_rules_for(program)).findings()


def _rules_for(program: Program) -> Rules:
    machine_module = import_module(f"tassembler.checker.{program.table.machine}")
    rules: Rules = machine_module.RULES(program)
    return rules
