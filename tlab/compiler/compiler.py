"""Compiles one C file, by calling each step of the compiler in turn.

text  --parse-->  parse tree  --Builder-->  typed tree  --back end-->  assembly

The builder runs even after a syntax error, so that one run finds as many mistakes as it can. The
back end runs only if there was no error, so it never has to check anything.
"""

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

# A line number that was copied from a slide with the code, such as the "12. " of "12. int n;".
_PASTED_LINE_NUMBER = r"\s*\d+[.:)]?(?:\s+(?=[A-Za-z{}/#])|$)"


def compile_source(
    source: Source,
    machine: str,
    *,
    show: str | None = None,
    must_run: bool = False,
    warnings: bool = True,
) -> tuple[str | None, Report]:
    """Compile `source` for `machine`. Return the assembly, and the report of errors and warnings.

    The assembly is None if there is an error. If `show` is "tree" or "postfix", that form of the
    program is returned instead of the assembly. With `must_run`, calling a function that is never
    defined is an error, and not only a warning.
    """
    if machine not in BACKENDS:
        raise CommandError(f"there is no machine {machine}; choose from {', '.join(BACKENDS)}")
    report = Report(source, warnings=warnings)
    if not damage.check_is_text(report):
        return None, report
    missing_features = {name: backend.missing_features for name, backend in BACKENDS.items()}
    errors = Errors(report, machine, missing_features)

    with _deep_recursion():
        lines = damage.repaired_lines(report, _PASTED_LINE_NUMBER)
        parse_tree = parse("\n".join(lines), errors)
        if parse_tree is None:
            return None, report

        program = Builder(errors).program(parse_tree, must_run=must_run)

        if report.failed:
            text = None
        elif show:
            text = showing.show(program, source, show)
        else:
            text = BACKENDS[machine](program, source).generate()

        bodies = [function.body for function in program.functions]
        _unlink_trees([parse_tree, *program.statements, *bodies])
        return text, report


def _unlink_trees(nodes: list[Any]) -> None:
    """Cut the links in these parse trees and typed trees, so that each node is freed by itself.

    Python frees a whole tree by recursion in C. The compiler also runs in a browser, whose stack is
    too small for that if the tree is deep.
    """
    for node in nodes:  # the list grows as the loop goes
        if children := getattr(node, "children", None):
            nodes += children
            node.children = []
        if hasattr(node, "parentCtx"):
            node.parentCtx = None


@contextmanager
def _deep_recursion() -> Iterator[None]:
    """Let the compiler recurse as deeply as it needs to, and pause the garbage collector.

    A sum of n terms is a tree of depth n, so Python's usual limit is too low. Raising it is safe,
    because a call from Python to Python uses none of the C stack.
    """
    usual_limit = sys.getrecursionlimit()
    sys.setrecursionlimit(100_000_000)
    gc.disable()  # the trees have many objects, and none of them is garbage yet
    try:
        yield
    finally:
        gc.enable()
        sys.setrecursionlimit(usual_limit)
