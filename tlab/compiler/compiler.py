"""The whole journey: text, parse tree, typed tree, assembly."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tassembler.source import damage
from tassembler.source.diagnostics import Report
from tassembler.source.text import Source
from tlab.compiler import showing
from tlab.compiler.backends import BACKENDS
from tlab.compiler.builder import Builder
from tlab.compiler.errors import Errors
from tlab.compiler.parsing import parse
from tvm.base.errors import CommandError

_PASTED_NUMBER = r"\s*\d+[.:)]?(?:\s+(?=[A-Za-z{}/#])|$)"


def compile_source(
    source: Source,
    machine: str,
    *,
    show: str | None = None,
    must_run: bool = False,
    warnings: bool = True,
) -> tuple[str | None, Report]:
    """The assembly, or what `show` names; None if the report holds errors, not just warnings."""
    if machine not in BACKENDS:
        raise CommandError(f"there is no machine {machine}; choose from {', '.join(BACKENDS)}")
    report = Report(source, warnings=warnings)
    if not damage.is_text(report):
        return None, report
    errors = Errors(report, machine, {name: backend.lacks for name, backend in BACKENDS.items()})
    with _deep_recursion():
        parse_tree = parse("\n".join(damage.repaired_lines(report, _PASTED_NUMBER)), errors)
        if parse_tree is None:
            return None, report
        program = Builder(errors).program(parse_tree, must_run=must_run)
        text = None
        if not report.failed:
            text = (
                showing.show(program, source, show)
                if show
                else BACKENDS[machine](program, source).assembly()
            )
        _take_apart([parse_tree, *program.statements, *(f.body for f in program.functions)])
        return text, report


def _take_apart(nodes: list[Any]) -> None:
    """Freeing a deep tree whole recurses in C, for which a browser's stack is too small."""
    for node in nodes:
        if children := getattr(node, "children", None):
            nodes += children
            node.children = []
        if hasattr(node, "parentCtx"):
            node.parentCtx = None


@contextmanager
def _deep_recursion() -> Iterator[None]:
    """A sum of n terms is a tree n deep. Calls from Python to Python use none of the C stack."""
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(100_000_000)
    gc.disable()  # trees are many objects and no garbage
    try:
        yield
    finally:
        gc.enable()
        sys.setrecursionlimit(usual)
