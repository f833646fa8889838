import pytest

from support import ENGINES, diagnostics, run
from tvm.machines.mvd.table import TABLE


def truth_table(mnemonic):
    return " | ".join(f"LDC {a} | LDC 2 | {mnemonic} | PRN" for a in (1, 2, 3))


RESULTS = [
    ("LDC 7 | LDC 2 | SUB | LDC 3 | MULT | LDC 1 | ADD | PRN | NULL", "16"),
    ("LDC 2147483647 | LDC 1 | ADD | PRN | LDC -7 | LDC 2 | DIVI | INV | PRN", "-2147483648 3"),
    ("LDC 1 | LDC 1 | AND | PRN | LDC 1 | LDC 2 | AND | PRN | LDC 5 | NEG | PRN", "1 0 -4"),
    ("LDC 2 | LDC 0 | OR | PRN | LDC 0 | LDC 1 | OR | PRN", "0 1"),
    *zip(
        map(truth_table, ("CME", "CMA", "CEQ", "CDIF", "CMEQ", "CMAQ")),
        ("1 0 0", "0 0 1", "0 1 0", "1 0 1", "1 1 0", "0 1 1"),
        strict=True,
    ),
    ("LDC 2 | JMPF 1 | LDC 0 | JMPF 2 | 1 HLT | 2 JMP 3 | HLT | 3 LDC 1 | PRN", "1"),
    ("RD | RD | RD | PRN | PRN | PRN", "3 -2 1"),
    ("LDC 4 | STR 9 | LDV 9 | PRN | LDV 2000000000 | PRN", "4 0"),
    ("LDC 1 | LDC 2 | ADD | LDV 1 | PRN | DALLOC 1 | ALLOC 2 | PRN | PRN", "2 2 3"),
    ("LDC 5 | ALLOC 0,3 | PRN | PRN | PRN | ALLOC 7,0 | START | LDC 6 | LDV 0 | PRN", "5 5 5 6"),
    ("LDC 5 | LDC 6 | ALLOC 0,2 | LDC 0 | STR 1 | DALLOC 0,2 | PRN | PRN", "6 5"),
    ("CALL f | HLT | f LDV 0 | PRN | RETURN", "2"),
    ("CALL f | PRN | HLT | f LDC 8 | RETURNF", "8"),
    ("CALL f | PRN | HLT | f ALLOC 0,2 | LDC 9 | STR 0 | LDV 0 | RETURNF 0,2", "9"),
]

FAULTS = [
    ("LDC 1 | ADD", "stack underflow: ADD needs 2 values"),
    ("DALLOC 0,1", "stack underflow"),
    ("LDV -1", "negative address -1"),
    ("LDC 1 | STR -2", "negative address -2"),
    ("LDC 1 | LDC 0 | DIVI", "division by 0"),
    ("LDC 99 | RETURN", "return address 99 is outside the code"),
    ("LDC -1 | LDC 0 | RETURNF", "return address -1 is outside the code"),
    ("JMP 1 | HLT | 1 NULL", "ran past its last instruction"),
    ("1 RD | JMP 1", "end of input"),
    ("ALLOC 1000001", "stack overflow"),
]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("source", "printed"), RESULTS)
def test_result(source, printed, engine):
    result = run(f"START | {source} | HLT", "mvd", input="1 -2\n\n +3", engine=engine)
    assert (result.outcome, result.output.split()) == ("done", printed.split())


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("source", "message"), FAULTS)
def test_fault(source, message, engine):
    result = run(source, "mvd", input="1", engine=engine)
    assert (result.outcome, message in result.message) == ("error", True)


def test_null_in_an_empty_field_does_not_make_a_label_of_the_mnemonic():
    assert run("LDC 7 null | PRN null null | HLT null null", "mvd").output == "7\n"


def test_every_instruction_has_a_result():
    assert {op.mnemonic for op in TABLE.ops} <= {
        word for source, _ in RESULTS for word in source.split()
    }


@pytest.mark.parametrize(
    ("typed", "message"), [("1.5", '"1.5" where an integer'), ("9" * 5000, "32-bit")]
)
def test_bad_input(typed, message):
    assert message in run("RD | HLT", "mvd", input=typed).message


@pytest.mark.parametrize(
    "typed",
    [b"\xef\xbb\xbf4\r\n5\r\n", "4\r\n5\r\n".encode("utf-16"), b"4\r5", b"4\n5\x1a", b"4\xa05"],
)
def test_input_however_it_was_saved(typed):
    assert run("RD | RD | PRN | PRN | HLT", "mvd", input=typed).output == "5\n4\n"


@pytest.mark.parametrize(
    ("jump", "target"),
    [
        ("jmp L1", "L1:"),
        ("JMP L1", "L1:null"),
        ("    JMP     L100", "L100NULL        "),
        ("        JMP     ROTULO12", "ROTULO12NULL"),
        (" ,JMP,7, ", "7,NULL, , "),
        ("\tJMP\tinício", "início\tNULL\tprocedimento p"),
        ("JMP add", "add NULL"),
        ("JMP call", "call NULL"),
        ("JMP p// to p", "p# here"),
        ("JMP 1  a/b", "1 NULL null null"),
        ("JMP 5 ; go", "5 ALLOC 0 , 0  var x: inteiro"),
        ("JMP fim  z:=x", "fim ALLOC 0 0"),
    ],
)
def test_text_form(jump, target):
    source = f"{jump} | HLT | {target} | LDC 1  leia(n) | PRN | HLT"
    assert (diagnostics(source, "mvd"), run(source, "mvd").output) == ("", "1\n")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("START", "warning: the program has no HLT"),
        ("JMP 1 | HLT", "1:5: error: label 1 not defined"),
        ("L1 NULL | L1 HLT", "2:1: error: label L1 is already defined"),
        ("L1 LDX 5 | HLT", "1:4: error: unknown instruction LDX"),
        ("MULTI | HLT", "did you mean MULT?"),
        ("LDC x | HLT", "1:5: error: expected an integer"),
        ("RETURNF 1 | HLT", "RETURNF needs 2 operands"),
        ("LDC 1 PRN | HLT", "1:7: warning: PRN is read as a comment"),
        ("1 START | 2 L1 NULL | 3 HLT", "line numbers"),
    ],
)
def test_diagnostic(source, message):
    assert message in diagnostics(source, "mvd")
