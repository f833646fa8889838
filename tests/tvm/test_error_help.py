"""The help of a run-time error fits its cause. Each program here has one usual compiler bug."""

import re

import pytest

from support import ENGINES, run

# The source, and a part of the one help that it must get. With "", it must get none.
EWVM = [
    # Too few values
    ("pushi 1 pushi 2 pusha f call stop f: add return", "read them with PUSHL"),
    ("pushi 1 pusha f call stop f: pushl -1 add return", "f pops more values than it has pushed"),
    ("pushi 1 pusha f call stop f: pop 1 return", "f pops more values than it has pushed"),
    ("pushi 0 start pushi 1 pusha p call pop 2 stop p: return", "after its call to p, the main program pops more"),
    ("pushi 0 start pushi 1 pusha f call pop 1 writei stop f: pushl -1 storel -2 return", "a cell for the result"),
    ("pushi 1 start writei", "read them with PUSHG"),
    ("pushi 1 start pushg 0 add", "the main program pops more values"),
    # Offsets and indices
    ("pushi 1 pusha f call stop f: pushl -2 return", "only 1 value when f was called"),
    ("start pushl -1", "no call is under way"),
    ("pusha f call stop f: pushn 2 pushl 3 return", "f reserves 2 locals with PUSHN, at offsets 0 to 1"),
    ("pusha f call stop f: pushn 1 pushl 1 writei return", "just above the top of the stack"),
    ("pushn 2 start pushg 3", "reserves 2 globals"),
    ("pushn 2 start pushgp pushi 3 loadn", ""),
    # No return, and no stop
    ("jump main f: pushi 1 writei main: read pop 1 pusha f call stop", "f runs on into the main program"),
    ("jump main f: jump end end: main: read pop 1 pusha f call stop", "f runs on into the main program"),
    ("pusha g call pusha f call stop f: pushi 0 g: pushl 0 jz a return a: add", "f runs on into g"),
    ("pusha f call f: return", "the main program runs on into f"),
    ("pushi 1 return", "the program has no STOP"),
    ("jump f stop f: return", ""),
    # These share code on purpose: a tail call, and the program's end.
    ('pushi 1 pusha g call pushi 0 pusha f call stop f: jump g g: pushl -1 jz a return a: err "x"', ""),
    ('pusha f call jump end f: nop end: err "x"', ""),
    # Types
    ("pushf 0.5 pushi 1 inf", "FINF compares reals"),
    ('pushf 0.5 pushs "a" inf', ""),
    # A full stack
    ("top: pushi 1 jump top", "does a loop or a call leave values"),
    ("f: pushi 1 pusha f call", "does the recursion reach its base case"),
    ("pushi 60 pusha f call stop f: pushg 0 jz a pushg 0 pushi 1 sub storeg 0 pusha f call a: pushi 1 jump a", "does a loop"),
    ("pushn 5000", "--stack-size sets this limit"),
]  # fmt: skip
VMS = [
    ("pusha f call stop f: pushi 1 storel 0 return", "reserve the cell first"),
    ("pusha f call stop f: pushn 1 pop 1 pushl 0 return", "is a value popped that was never pushed"),
    ("pusha f call stop f: pushi 0 pushi 1 storel 1 return", "only 1 cell can be used here"),
    ("pusha f call stop f: pushi 0 pop 1 pushl 0 return", "or it has been popped"),
]  # fmt: skip
CLASSIC = [
    ("pusha f call stop f: nop", "f has not returned"),
    ("nop", "end every path with STOP"),
    ("pushf 0.5 pushi 1 inf", "convert the int with ITOF"),
    ("pushi 7 start pop 1 pushg 0 stop", "that global has been popped"),
]
T = [
    ("call f | halt | f: tconst | and | ret 0", "f pops more values than it has pushed"),
    ("call f | halt | f: dconst 1 | dadd | ret 0", "f pops more values than it has pushed"),
    ("call f | halt | f: lalloc 1 | iconst 1 | iadd", "a value is missing"),
    ("iconst 1 | call p | dprint | halt | p: ret 0", "p leaves no result"),
    ("dconst 1 | call f | halt | f: lload 0 | dprint", "the last argument is FP-1"),
    ("iconst 1 | iconst 2 | ddiv | halt", "use idiv; or itod converts"),
    ('dconst 1 | sconst "a" | iadd | halt', ""),
    ("iconst 1 | call f | halt | f: lload -2", "only 1 value when f was called"),
    ("lalloc 1 | call f | halt | f: lload -1", "an argument is missing"),
    ("call f | halt | f: lalloc 1 | lload 3", "f reserves 1 local with lalloc, at offset 2"),
    ("call f | halt | f: lalloc 1 | pop 1 | lload 2", "is a value popped"),
    ("call f | halt | f: iconst 1 | lstore 2", "f reserves no locals"),
    ("call f | halt | f: lalloc 2 | iconst 1 | lstore 3 | lload 2", "f has no lstore 2"),
    ("call f | halt | f: lalloc 1 | lload 2 | lstore 2", "no lstore 2 has given"),
    ("galloc 2 | iconst 1 | gstore 1 | gload 0 | halt", "the program has no gstore 0"),
    ("galloc 1 | gload 0 | gstore 0 | halt", "no gstore 0 has given"),
    ("galloc 2 | gload 2 | halt", "the last one is 1"),
    ("gload 0 | halt", "no galloc"),
    ("call f | halt | f: retval 0", "f pushes no result"),
    ("call f | halt | f: pop 1 | ret 0", "f pops more values than it pushes"),
    ("call f | halt | f: pop 1 | iconst 9 | ret 0", "f pops more values than it pushes"),
    ("call f | halt | f: iconst 9 | lstore 1 | ret 0", "locals start at FP+2"),
    ("call f | halt | f: iconst 1", "f has not returned"),
    ("iconst 1 | call f | f: lload -1 | ret 1 | halt", "the main program runs on into f"),
]  # fmt: skip
ATOMC = [
    ("PUSH.i 1 | CALL f | HALT | f: FPLOAD.i -2 | RET 1", "f has no ENTER"),
    ("CALL f | HALT | f: RET_VOID 0", "f has no ENTER"),
    ("PUSH.i 1 | CALL f | HALT | f: ENTER 0 | FPLOAD.i -1", "the last argument is FP[-2]"),
    ("PUSH.i 1 | CALL f | HALT | f: ENTER 0 | FPLOAD.i -3", "only 1 value when f was called"),
    ("CALL f | HALT | f: ENTER 2 | FPLOAD.i 3", "f reserves 2 locals with ENTER, at offsets 1 to 2"),
    ("PUSH.i 1 | CALL f | HALT | f: ENTER 0 | FPLOAD.f -2", "convert its value before it is set"),
    ("CALL f | HALT | f: ENTER 1 | PUSH.i 1 | FPSTORE.i 1 | PUSH.f 1 | ADD.f", "a value is missing"),
    ("PUSH.i 1 | CALL p | SHOW.f | HALT | p: ENTER 0 | RET_VOID 0", "p leaves no result"),
    ("PUSH.i 1 | PUSH.f 1 | ADD.f", "CONV.i.f converts"),
    ("PUSH.f 1 | CONV.i.f", ""),
    ("CALL f | HALT | f: ENTER 0 | RET 0", "f pushes no result"),
    ("CALL f | HALT | f: ENTER 0 | DROP | RET_VOID 0", "f pops more values than it pushes"),
    ("CALL f | HALT | f: ENTER 0 | PUSH.i 1 | FPSTORE.i 0 | RET_VOID 0", "the first local is FP[1]"),
    ("CALL f | f: ENTER 0 | RET_VOID 0", "the main program runs on into f"),
]  # fmt: skip
MVD = [
    ("LDC 99 | CALL f | HLT | f NULL | ALLOC 0,1 | RETURN", "f leaves 1 value on top"),
    ("CALL f | HLT | f NULL | LDC 98 | LDC 99 | RETURN", "f leaves 2 values on top"),
    ("LDC 99 | CALL f | HLT | f NULL | DALLOC 1 | RETURN", "f pops 1 value more than it pushes"),
    ("LDC 99 | CALL f | HLT | f NULL | RETURNF", "f pops 1 value more than it pushes"),
    ("CALL f | HLT | f NULL | LDC 99 | STR 0 | RETURN", "its return address was overwritten"),
    ("CALL f | HLT | f NULL | LDC 0 | RETURN", "f leaves 1 value on top"),  # it starts again
    ("CALL f | HLT | f NULL", "f has not returned"),
    ("LDC 99 | RETURN | HLT", ""),
]  # fmt: skip


def helps(source, machine, profile=None, **options):
    result = run(source, machine, profile=profile, input="1\n", stack_size=2000, **options)
    return re.findall("help: (.*)", "".join(result.warnings) + result.message), result


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("machine", "profile", "source", "expected"),
    [
        (machine, profile, *case)
        for machine, profile, cases in [
            ("paris", "ewvm", EWVM),
            ("paris", "vms", VMS),
            ("paris", "classic", CLASSIC),
            ("t", None, T),
            ("atomc", None, ATOMC),
            ("mvd", None, MVD),
        ]
        for case in cases
    ],
)
def test_the_help_fits_the_cause(machine, profile, source, expected, engine):
    found, result = helps(source, machine, profile, engine=engine)
    if expected:
        assert len(found) == 1 and expected in found[0], result.message
    else:
        assert (result.outcome, found) == ("error", [])


def test_a_missing_return_is_not_blamed_on_the_profile_or_on_recursion():
    cause = "f runs on into the main program, because it does not return first"
    source = "jump main f: writeln main: {} pusha f call stop"
    assert helps(source.format("read"), "paris")[0] == [cause]
    assert helps(source.format("nop"), "paris")[0] == ["--call-depth sets this limit", cause]


def test_calls_that_are_only_nested_are_not_called_a_recursion():
    found, _ = helps("call f | halt | f: call g | ret 0 | g: ret 0", "t", call_depth=1)
    assert found == ["--call-depth sets this limit"]


@pytest.mark.parametrize(("typed", "is_advised"), [("3,5", True), ("a,b", False), ("1,2,3", False)])
def test_only_a_decimal_comma_is_called_one(typed, is_advised):
    assert ("decimal point" in run("CALL get_d", "atomc", input=typed).message) == is_advised
