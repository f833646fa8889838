"""Finds instructions that must fail whenever they are reached."""

from importlib import import_module

from tassembler.checker.analysis import Analysis
from tassembler.checker.rehearsal import rehearse
from tassembler.checker.state import Failure
from tvm.bytecode.program import Program


def check(program: Program) -> dict[int, Failure]:
    """The failures, by the address of the instruction."""
    rules = import_module(f"tassembler.checker.{program.table.machine}").RULES(program)
    return rehearse(program, rules.unpredictable) | Analysis(rules).failures()
