import pytest

from support import ENGINES, diagnostics, run
from tvm.machines.atomc.table import TABLE

TRUTHS = {
    "LESS": "1 0 0",
    "LESSEQ": "1 1 0",
    "GT": "0 0 1",
    "GREATEREQ": "0 1 1",
    "EQUAL": "0 1 0",
    "NOTEQ": "1 0 1",
}

# In these, .t stands for both .i and .f, and .o for those and no suffix.
TEMPLATES = [
    ("PUSH.t 7 | PUSH.t 2 | SUB.t | PUSH.t 3 | MUL.t | PUSH.t 1 | ADD.t | PUSH.t 4 | DIV.t | NEG.t | SHOW.t", "-4"),
    *[
        (" | ".join(f"PUSH.t {a} | PUSH.t 2 | {name}.t | SHOW.i" for a in (1, 2, 3)), printed)
        for name, printed in TRUTHS.items()
    ],
    ("PUSH.t 2 | PUSH.t 0 | AND.o | SHOW.i | PUSH.t 2 | PUSH.t 4 | AND.o | SHOW.i", "0 1"),
    ("PUSH.t 2 | PUSH.t 0 | OR.o | SHOW.i | PUSH.t 0 | NOT.o | SHOW.i | PUSH.t 3 | NOT.o | SHOW.i", "1 1 0"),
    ("PUSH.t 1 | DUP.o | PUSH.t 2 | DROP.o | ADD.t | SHOW.t", "2"),
    ("LOAD.t x | SHOW.t | PUSH.t 4 | STORE.t x | LOAD.t x | SHOW.t", "0 4"),
    ("PUSH.t 5 | PEEK.o x | POP.o y | LOAD.t x | LOAD.t y | ADD.t | SHOW.t", "10"),
    ("ADDR.o x | PUSH.t 6 | STORE.t | SHOW.t | ADDR.o x | LOAD.t | SHOW.t", "6 6"),
    ("ENTER 2 | PUSH.t 7 | FPSTORE.o 2 | FPADDR.t 1 | FPLOAD.o 2 | STORE.t | FPADDR.o 1 | LOAD.t | SHOW.t", "7"),
]  # fmt: skip
RESULTS = [
    (source.replace(".t", typed).replace(".o", optional), printed)
    for source, printed in TEMPLATES
    for typed, optional in ((".i", ".i"), (".f", ".f"), (".i", ""))
] + [
    (
        "PUSH.i 6 | PUSH.i 3 | BITAND | PUSH.i 8 | BITOR | PUSH.i -2 | BITAND.i | PUSH.i 1 | BITOR.i | SHOW.i",
        "11",
    ),
    (
        "PUSH.i 2147483647 | PUSH.i 1 | ADD.i | SHOW.i | PUSH.i -7 | PUSH.i 2 | DIV.i | SHOW.i",
        "-2147483648 -3",
    ),
    (
        "PUSH.f -2.9 | CONV.f.i | CONV.i.f | PUSH.f 0 | DIV.f | SHOW.f | PUSH.f 1234567 | SHOW.f",
        "-inf 1.23457e+06",
    ),
    (
        "PUSH.i 2 | JT a | HALT | a: PUSH.i 0 | JF b | HALT | b: | JMP C | NOP | c: PUSH.i 1 | SHOW.i",
        "1",
    ),
    (
        "PUSH.i 9 | PUSH.i 4 | CALL f | SHOW.i | HALT | f: ENTER 0 | FPLOAD -3 | FPLOAD -2 | SUB.i | RET 2",
        "5",
    ),
    ("PUSH.i 9 | PUSH.i 4 | CALL f | SHOW.i | HALT | f: ENTER 1 | RET_VOID 1", "9"),
    ("CALL_EXT get_i | DUP | CALL_EXT show_i | CALL_EXT put_i", "3 => 3"),
    (
        "CALL_EXT get_d | DUP | CALL_EXT show_f | CALL_EXT put_d | CALL get_d | CALL show_f",
        "3 => 3 2.5",
    ),
    ("CALL SHOW_I | hlt | show_i: ENTER 0 | push.d 1 | PUSH_D 2 | lt.d | show.i | RET_VOID 0", "1"),
]

FAULTS = [
    (
        "PUSH.i 1 | PUSH.f 2 | ADD.f",
        "ADD.f needs a real but finds an int on the stack\n  at p.atomc:3",
    ),
    ("PUSH.f 1 | STORE.f x | LOAD.i x", "LOAD.i needs an int but finds a real in x"),
    ("ENTER 1 | PUSH.i 1 | FPSTORE 1 | FPLOAD.f 1", "needs a real but finds an int at FP[1]"),
    ("PUSH.f 1 | JF a | a:", "JF needs an int but finds a real"),
    ("PUSH.i 1 | LOAD.i", "needs an address but finds an int"),
    ("ENTER 1 | FPLOAD 1", "never set"),
    ("ENTER 1 | POP x", "never set"),
    ("ENTER 1 | FPLOAD 2", "outside the stack"),
    ("PUSH.i 1 | ADD.i", "ADD.i needs 2 elements"),
    ("PUSH.i 1 | PUSH.i 0 | DIV.i", "division by 0"),
    ("PUSH.f 0 | DUP | DIV.f | CONV.f.i", "cannot make an int of nan"),
    ("PUSH.i 1 | RET 0", "no call to return from"),
    ("CALL f | f: PUSH.i 1 | RET 0", "finds no frame"),
    ("CALL f | f: ENTER 0 | PUSH.i 1 | FPSTORE -1 | RET_VOID 0", "finds no frame"),
    ("CALL f | f: ENTER 0 | RET 0", "no result"),
    ("CALL f | f: ENTER 0 | RET_VOID 1", "drops more arguments"),
    ("f: CALL f", "stack overflow"),
    ("CALL get_d", "end of input"),
]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("source", "printed"), RESULTS)
def test_result(source, printed, engine):
    result = run(source, "atomc", input="3 2.5", engine=engine)
    assert (result.outcome, result.output.split()) == ("done", printed.split())


@pytest.mark.parametrize(("source", "message"), FAULTS)
def test_fault(source, message):
    for engine in ENGINES:
        result = run(source, "atomc", engine=engine, stack_size=1000)
        assert (result.outcome, message in result.message) == ("error", True), result.message


def test_every_instruction_has_a_result():
    text = " ".join(source + " " for source, _ in RESULTS)
    assert [op.name for op in TABLE.ops if f"{op.mnemonic} " not in text] == []


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("ADD", "give the type: ADD.i or ADD.f"),
        ("CALL_EXT puts", "1:10: error: there is no host function puts"),
        ("CALL nowhere", "label nowhere not defined"),
        ("PUSH.i 1.5", "expected an integer"),
        ("POP 3", "expected a variable's name"),
    ],
)
def test_diagnostic(source, message):
    assert message in diagnostics(source, "atomc")
