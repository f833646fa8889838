"""Where EWVM and our ewvm profile part ways, the student is told so."""

from collections import Counter

import pytest

from support import ENGINES, diagnostics, run, translate
from tier_agreement import observe
from tvm.base.limits import Limits

FAILS_THERE = "EWVM stops here with an error"
GOES_ON_THERE = "EWVM does not report this error, and goes on"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("pushf 1.5e-07", "1:7: error: EWVM does not accept a real with an exponent"),
        ("pushf 1.5e-07", "help: write 0.00000015\n"),
        ("pushf 1E3", "help: write 1000.0\n"),
        ("pushf 1e300", "help: write all its digits\n"),
        ("pushf .5", "help: write 0.5\n"),
        ("pushf -5.", "help: write -5.0\n"),
        (r'pushs "say \"hi\""', r'1:7: error: EWVM does not accept \" in a string'),
        ("a : nop", "1:1: error: EWVM does not accept a space before a label's colon"),
        ("a\t: jump a", "a space before a label's colon"),
        ("pushi // one | 1", "1:7: error: EWVM does not accept a comment before an operand"),
        ("pushi |   // one |  | 1", "2:3: error: EWVM does not accept a comment before an operand"),
        ("a: jump // back | a", "a comment before an operand"),
        ('pushs // two lines | "a | b"', "a comment before an operand"),
        ("pushi 1 check 0, // low | 2", "a comment before an operand"),
    ],
)  # fmt: skip
def test_strict_refuses_what_ewvms_parser_does(source, message):
    report = diagnostics(source, "paris", profile="ewvm", strict=True)
    assert (message in report, report.count("error:")) == (True, 1), report
    assert translate(source, "paris", profile="ewvm")[0]
    assert translate(source, "paris", profile="vms", strict=True)[0]


@pytest.mark.parametrize(
    "source",
    [
        "pushf 3 pushf -0.25 pushf 10.0",
        r'pushs "a\n" pushs "\"',  # a backslash escapes nothing, so that string is whole
        "pushi | 1 // one | // two | pushi | 2",
        'pushs "a // b | c" // d | pushi | 1',
    ],
)
def test_strict_accepts_the_near_misses(source):
    assert diagnostics(source, "paris", profile="ewvm", strict=True) == ""


# What is warned of, the code, and what it prints. Global 1 is a block of 2 cells, and global 2 is 7.
FAILURES = [
    ("STOREN", "pushg 1 pushi 0 pushgp storen pushg 1 load 0 load 2 writei", "7"),
    ("STOREN", "pushgp pushi 3 pushg 1 storen pushg 3 pushg 1 equal writei", "1"),
    ("DUP", "dup 1 pop 1 pushi 1 writei", "1"),
    ("DUP", "pushi 4 dup 2 add add writei", "12"),
    ("DUPN", "pushi 4 pushi 2 dupn add add writei", "12"),
    ("PADD", "pushg 1 pushi 2 padd pushi 5 store -1 pushg 1 load 1 writei", "5"),
    ("FREE", "alloc 1 free pushi 1 writei", "1"),
]


def late_in_a_loop(code, turns):
    """A program that does the code `turns` times, after 300 turns that skip it."""
    return (
        "pushi 0 alloc 2 pushi 7 pushi 0 start"
        f" top: pushg 0 pushi 300 supeq jz next {code}"
        f" next: pushg 0 pushi 1 add storeg 0 pushg 0 pushi {300 + turns} equal jz top stop"
    )


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("mnemonic", "code", "printed"), FAILURES)
def test_where_ewvm_fails_we_warn_once_and_keep_the_result(mnemonic, code, printed, engine):
    result = run(late_in_a_loop(code, 3), "paris", profile="ewvm", engine=engine)
    (warning,) = result.warnings
    assert warning.startswith(f"warning: {mnemonic} ") and FAILS_THERE in warning
    assert (result.outcome, result.output) == ("done", printed * 3)


@pytest.mark.parametrize("profile", ["classic", "classic-pt", "vms"])
@pytest.mark.parametrize("code", [code for _, code, _ in FAILURES])
def test_other_profiles_do_not_warn(code, profile):
    assert run(late_in_a_loop(code, 1), "paris", profile=profile).warnings == ()


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "code",
    [
        "pushg 1 pushi 0 pushf 0.5 storen",
        "pushg 1 pushgp store 0",
        "pushi 4 pushi 4 dup 2 pop 4 dup 0",
        "pushi 4 pushi 1 dupn pop 2",
        "pushg 1 pushi 1 padd pushgp pushi 9 padd pop 2",
    ],
)
def test_the_near_misses_get_no_warning(code, engine):
    result = run(late_in_a_loop(code, 3), "paris", profile="ewvm", engine=engine)
    assert (result.outcome, result.warnings) == ("done", ())


# In these, the same instruction is harmless for 300 turns. So it is compiled before it is warned of.
TURN_300 = "pushg 0 pushi 300 supeq"
CHANGING = [
    f"{TURN_300} jz a pushgp storeg 2 a: pushg 1 pushi 0 pushg 2 storen",
    f"pushg 1 {TURN_300} pushi 1 add padd pop 1",
    f"pushi 1 {TURN_300} jz a pop 1 a: dup 1 pop 1 {TURN_300} jz b pushi 1 b: pop 1",
]


@pytest.mark.parametrize("engine", ["python", "native"])
@pytest.mark.parametrize(
    "source",
    [
        *(late_in_a_loop(code, 5000) for _, code, _ in FAILURES),
        *(late_in_a_loop("", 5000).replace("top:", f"top: {code}") for code in CHANGING),
    ],
)
def test_a_loop_stays_compiled_after_its_warning(source, engine):
    program, _ = translate(source, "paris", profile="ewvm", warnings=False)
    compiled_steps = Counter()
    expected = observe(program, "interp", Limits(), compiled_steps)
    assert observe(program, engine, Limits(), compiled_steps) == expected
    assert (expected["outcome"], len(expected["warnings"])) == ("done", 1)
    assert compiled_steps.total() > 0.95 * expected["steps"]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("source", "goes_on"),
    [
        ("start pushl -1", True),
        ("pusha f call stop f: pushi 1 storel -1", True),
        ("pushgp load 1", True),
        ("pushf 1.5 check 1, 2", True),
        ("pushg -1", False),
        ("pushg 1", False),
        ("pushl 1", False),
        ("alloc 1 load 1", False),
        ("pushi 3 check 1, 2", False),
        ('pushs "1" check 1, 2', False),
    ],
)
def test_an_error_says_if_ewvm_goes_on(source, goes_on, engine):
    result = run(source, "paris", profile="ewvm", engine=engine)
    assert (result.outcome, GOES_ON_THERE in result.message) == ("error", goes_on)
    assert "EWVM" not in run(source, "paris", profile="vms", engine=engine).message
