"""One mistake gives one message, and no hint points the wrong way."""

import pytest

from support import diagnostics, run, translate


@pytest.mark.parametrize(
    ("machine", "word", "meant"),
    [
        ("atomc", "EQ.i", "EQUAL.i"), ("atomc", "NE.d", "NOTEQ.f"), ("atomc", "EQL.i", "EQUAL.i"),
        ("atomc", "JNZ", "JT"), ("atomc", "EQQ.i", None), ("t", "ineg", "iuminus"), ("t", "jz", "jumpf"),
        ("t", "mul", "imult or dmult"), ("t", "iequal", "ieq"), ("t", "gloda", "gload"),
        ("paris", "lt", "INF"), ("paris", "nequal", None), ("paris", "jnz", None), ("paris", "dmul", "FMUL"),
        ("mvd", "NOT", "NEG"), ("mvd", "JMPT", None), ("mvd", "CNEQ", "CDIF"), ("mvd", "LE", "CMEQ"),
    ],
)  # fmt: skip
def test_the_mnemonic_that_was_meant(machine, word, meant):
    report = diagnostics(word, machine)
    assert f"did you mean {meant}?" in report if meant else "did you mean" not in report


@pytest.mark.parametrize(
    ("machine", "source", "message"),
    [
        ("t", "sconst olá | halt", 'write it in quotes: "olá"'),
        ("t", "sconst Hello, world! // greet | halt", 'write it in quotes: "Hello, world!"'),
        ("t", "sconst two words | halt", 'write it in quotes: "two words"'),
        ("paris", "pushs olá mundo | stop", "write it in quotes"),
        ("paris", "pushs two words | stop", "write it in quotes"),
        ("t", "jump top | top iconst 1 | halt", "put a colon after it"),
        ("t", "jump top | top | halt", "put a colon after it"),
        ("paris", "jump top | top | pushi 1 stop", "put a colon after it"),
        ("atomc", "JMP top | top NOP", "put a colon after it"),
        (
            "atomc",
            "0x55d0c2a0/0\tPUSH.i\t2 | 0x55d0c2c0/1\tCALL_EXT\t0x55d0c300 | => 2",
            "trace of a run",
        ),
        ("atomc", "00000000006F1420/0\tHALT", "trace of a run"),
        ("mvd", "START | LDC 1 | PRN", "no HLT"),
    ],
)
def test_one_mistake_gives_one_message(machine, source, message):
    _, report = translate(source, machine)
    assert (sum(report.counts.values()), message in report.render()) == (1, True), report.render()


@pytest.mark.parametrize(
    ("source", "ewvm", "classic"),
    [
        ("writeln", True, False),
        ("add: jump add", True, False),
        ("1a: pushi +1", True, False),
        ("a_b: nop", False, True),
        ("a': nop", False, True),
        ("nop # x", False, False),
        ("pushi 1 check 0 2", False, False),
        ("pushi 1 check 0, 2 // x", True, True),
        ("jump 1", False, True),
        *(
            (op, False, True)
            for op in (
                "ftan",
                "fsqrt",
                "isaddr",
                "irandom",
                "frandom",
                "refresh",
                "getmouse",
                "turnleft",
            )
        ),
    ],
)
def test_strict_says_whether_ewvm_or_the_manual_takes_a_file(source, ewvm, classic):
    for profile, is_taken in (("ewvm", ewvm), ("classic", classic)):
        program, report = translate(
            source + " | stop", "paris", profile=profile, strict=True, warnings=False
        )
        assert (program is not None) == is_taken
        assert is_taken or profile != "ewvm" or "EWVM does not accept" in report.render()
        assert translate(source + " | stop", "paris", profile=profile)[0]


@pytest.mark.parametrize(
    ("literal", "value"),
    [(2**32 + 7, 7), (2**31, -(2**31)), (-(2**31) - 1, 2**31 - 1), (10**500 + 5, 5)],
    ids=range(4),
)
def test_vms_wraps_a_wide_literal(literal, value):
    source = f"pushi {literal} writei"
    assert run(source, "paris", profile="vms").output == str(value)
    assert f"wraps to {value}" in diagnostics(source, "paris", profile="vms")


@pytest.mark.parametrize(
    ("source", "text"),
    [('pushs "a | b\\" writes', "a\nb\\"), ('pushs "a | \\"b\\" | c" writes', 'a\n\\"b\\"\nc')],
)
def test_an_ewvm_string_that_spans_lines_may_end_in_a_backslash(source, text):
    assert run(source + ' pushs "!" writes', "paris", profile="ewvm").output == text + "!"


def test_popping_too_many_blames_no_value():
    text = diagnostics("PUSHI 1 | START | PUSHN 2 | POP 3 | STOP", "paris", profile="ewvm")
    assert "POP will fail" in text and "comes from" not in text
