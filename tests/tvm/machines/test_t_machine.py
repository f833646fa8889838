"""Every T instruction and its run-time errors, on every engine.

A program is written on one line, with ` | ` between its instructions. The tests add the `halt`.
"""

import pytest

from support import ENGINES, run
from tvm.machines.t.table import TABLE

MIN = "iconst 2147483647 | iuminus | iconst 1 | isub"  # pushes the smallest integer

# Each program, and the lines that it prints (here with spaces between them).
RESULTS = [
    ("iconst 7 | iconst 2 | isub | iprint", "5"),
    ("iconst 2147483647 | iconst 2 | iadd | iprint", "-2147483647"),
    ("iconst 46341 | iconst 46341 | imult | iprint", "-2147479015"),
    (f"{MIN} | iuminus | iprint", "-2147483648"),
    (f"{MIN} | iconst 1 | iuminus | idiv | iprint", "-2147483648"),
    (f"{MIN} | iconst 1 | iuminus | imod | iprint", "0"),
    ("iconst 9 | iuminus | iconst 4 | idiv | iprint", "-2"),
    ("iconst 9 | iuminus | iconst 4 | imod | iprint", "-1"),
    ("iconst 1 | iconst 1 | ieq | iconst 1 | iconst 1 | ineq | bprint | bprint", "false true"),
    ("iconst 1 | iconst 1 | ilt | iconst 1 | iconst 1 | ileq | bprint | bprint", "true false"),
    ("iconst 3 | itod | dprint | iconst 3 | itos | sprint", "3.0 3"),
    ("dconst 1.5 | dconst 4 | dsub | duminus | dprint", "2.5"),
    ("dconst 1.5 | dconst 4 | dmult | dconst 2 | dadd | dconst 16 | ddiv | dtos | sprint", "0.5"),
    ("dconst 1 | dconst 1 | deq | dconst 1 | dconst 1 | dneq | bprint | bprint", "false true"),
    ("dconst 1 | dconst 1 | dlt | dconst 1 | dconst 1 | dleq | bprint | bprint", "true false"),
    ('sconst "a" | sconst "b" | sadd | sconst "c" | sconcat | sprint', "abc"),
    (
        'sconst "a" | sconst "a" | seq | sconst "a" | sconst "a" | sneq | bprint | bprint',
        "false true",
    ),
    ("tconst | fconst | beq | tconst | fconst | bneq | btos | sprint | bprint", "true false"),
    ("tconst | fconst | and | tconst | fconst | or | not | bprint | bprint", "false false"),
    (
        "tconst | jumpt a | halt | a: fconst | jumpf b | halt | b: jump c | c: iconst 1 | iprint",
        "1",
    ),
    ("galloc 1 | galloc 1 | iconst 4 | gstore 1 | gload 1 | iprint", "4"),
    ("lalloc 2 | iconst 4 | lstore 1 | lload 1 | iprint | pop 2", "4"),
    ("iconst 1 | iconst 2 | call f | iprint | halt | f: iconst 8 | ret 1", "1"),
    ("iconst 1 | iconst 2 | call f | iadd | iprint | halt | f: lload -1 | retval 1", "3"),
    ("iconst 5 | call f | halt | f: lload 0 | iprint | lload 1 | iprint", "0 2"),
]

# Each program, and a part of its error message.
FAULTS = [
    ("iconst 1 | iadd", "iadd needs 2 elements at the top of the stack"),
    ("iprint", "iprint needs 1 element at the top of the stack"),
    ("iconst 1 | pop 2", "pop needs 2 elements"),
    ("iconst 7 | dconst 3 | dadd", "dadd needs 2 real values at the top of the stack"),
    ("tconst | iconst 1 | iadd", "iadd needs 2 int values"),
    ('sconst "a" | iconst 1 | sadd', "sadd needs 2 string values"),
    ("iconst 1 | tconst | and", "and needs 2 bool values"),
    ("dconst 1 | iprint", "help: for real values, use dprint"),
    ("dconst 1 | dconst 0 | duminus | ddiv", "division by 0"),
    ("lalloc 1 | lload 0", "lload 0 reads NIL"),
    ("iconst 1 | lstore 0", "lstore 0 is outside the stack"),
    ("gload 0", "gload 0 is outside the globals"),
    ("iconst 1 | retval 0", "retval has no call to return from"),
    ("call f | f: iconst 0 | lstore 1 | ret 0", "frame overwritten"),
    ("call f | f: fconst | lstore 0 | ret 0", "frame overwritten"),
    ("call f | f: retval 0", "frame gone"),
    ("call f | f: ret 1", "drops more arguments"),
    ("lalloc 1000001", "stack overflow"),
]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("source", "printed"), RESULTS)
def test_result(source, printed, engine):
    result = run(source + " | halt", engine=engine)
    assert (result.outcome, result.output.split()) == ("done", printed.split())


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("source", "message"), FAULTS)
def test_fault(source, message, engine):
    result = run(source + " | halt", engine=engine)
    assert (result.outcome, result.exit_status) == ("error", 1)
    assert message in result.message


def test_every_instruction_has_a_result():
    used = {word for source, _ in RESULTS for word in source.split()}
    assert {op.mnemonic for op in TABLE.ops} <= used


def test_a_report_gives_the_place_the_stack_and_advice():
    assert run("iconst 7 | dconst 3 | dadd | halt").message == (
        "runtime error: dadd needs 2 real values at the top of the stack\n"
        "  at p.tasm:3 (instruction 2: dadd)\n"
        "  stack top: 7 (int), 3.0 (real)\n"
        "help: itod converts an int to a real\n"
    )


def test_a_deep_chain_of_calls_is_shortened():
    message = run("call f | halt | f: call g | g: call f", stack_size=2000).message
    assert "  g called from p.tasm:3 (instruction 2)\n" in message
    assert "  ... 990 more calls ...\n" in message
    assert len(message.splitlines()) < 20


def test_a_programs_text_cannot_steer_the_terminal():
    assert "\x1b" not in run('sconst "\\033[2J" | iprint | halt').message
