"""The C compiler's code keeps the stack in balance, so --lint finds nothing in it."""

import pytest

from against_cc import Generator
from support import translate
from tassembler.checker import lint
from tassembler.source.text import Source
from tlab.compiler.compiler import compile_source
from tvm.machines.paris.profiles import PROFILES

# What the generated programs lack: void functions, results that are thrown away, arguments that
# are assigned or unused, a function that is never called, and a loop that only a return ends.
UNUSUAL_CALLS = """
int total;
int next() { return ++total; }
void add(int a, int unused) { int b = a; a = 0; total += b; next(); }
int first(int a, int b) { a = a + b; while (1) { if (a > 9) return a; a++; } }
int never(int a) { if (a) return 1; }
void last() { int a = 1; add(a, a); }
int main() { next(); first(1, 2); add(next(), first(3, 4)); last(); show_i(total + next()); }
"""


@pytest.mark.parametrize("machine", ["t", "atomc", "mvd", "paris"])
def test_no_finding(machine):
    generated = [Generator(seed, machine != "mvd", False).program() for seed in range(4)]
    for text in [UNUSUAL_CALLS, *generated]:
        assembly, _ = compile_source(Source("p.c", text), machine)
        for profile in PROFILES if machine == "paris" else [None]:
            program, _ = translate(assembly, machine, profile=profile, warnings=False)
            assert lint(program) == [], text
