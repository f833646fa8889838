"""--lint reports where the stack goes out of balance, once for each bug, and accepts sound code."""

from dataclasses import FrozenInstanceError
from random import Random

import pytest

from support import INPUTS, SUFFIXES, command, diagnostics, translate, write_program
from tassembler.assembler import assemble_source
from tassembler.checker import lint
from tassembler.checker.balance.finding import Kind
from tassembler.checker.balance.wording import describe
from tassembler.formats.tbc import encode
from tassembler.settings import Settings
from tassembler.source.text import read_source
from tvm.loader import load
from tvm.machines.paris.profiles import PROFILES

TARGETS = ["t", "atomc", "mvd", *PROFILES]


def assembled(target, source):
    """Assemble for a machine, or for a profile of the Paris machine."""
    machine, profile = ("paris", target) if target in PROFILES else (target, None)
    program, report = translate(source, machine, profile=profile)
    assert program, report.render()
    return program


def found(target, source):
    """Each finding as its kind, its two addresses and its two depths."""
    return [
        (finding.kind, finding.address, finding.other_address, finding.depth, finding.other_depth)
        for finding in lint(assembled(target, source))
    ]


def suspects(target, source):
    return [finding.suspect for finding in lint(assembled(target, source))]


# The same small programs for every machine. A word with a colon is a label, and every other word
# is one instruction. `test` pushes a condition that the checker cannot know.
WORDS = {
    "t": {"push": "iconst 1", "drop": "pop 1", "test": "gload 0", "unless": "jumpf",
          "jump": "jump", "stop": "halt", "label": "{}: "},
    "atomc": {"push": "PUSH.i 1", "drop": "DROP", "test": "CALL get_i", "unless": "JF",
              "jump": "JMP", "stop": "HALT", "label": "{}: "},
    "mvd": {"push": "LDC 1", "drop": "DALLOC 1", "test": "RD", "unless": "JMPF",
            "jump": "JMP", "stop": "HLT", "label": "{} "},
    "paris": {"push": "pushi 1", "drop": "pop 1", "test": "pushg 0", "unless": "jz",
              "jump": "jump", "stop": "stop", "label": "{}: "},
}  # fmt: skip


def spelled(target, sketch):
    """Write a sketch such as "L1: push jump-L1" in a machine's own language."""
    words = WORDS.get(target, WORDS["paris"])
    text = ""
    for word in sketch.split():
        if word.endswith(":"):
            text += words["label"].format(word[:-1])
        else:
            name, _, label = word.partition("-")
            text += f"{words[name]} {label}\n"
    return text


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize(
    ("sketch", "expected", "suspect"),
    [
        ("L1: test unless-L2 push jump-L1 L2: stop", (Kind.LOOP, 3, 0, 1, 0), 2),
        ("push push L1: test unless-L2 drop jump-L1 L2: stop", (Kind.LOOP, 5, 2, 1, 2), 5),
        ("test unless-L1 push L1: stop", (Kind.JOIN, 3, None, 1, 0), 2),
        # The test stands after the body, so the turn does not end with the jump back.
        ("jump-L2 L1: push L2: test unless-L1 stop", (Kind.LOOP, 1, 2, 1, 0), 1),
        # An else that stands at the end jumps back, but it is no loop.
        ("test unless-L2 L1: stop L2: push jump-L1", (Kind.JOIN, 2, None, 1, 0), 3),
        # One bug, in an if or a do-while, is not reported again for the loop around it.
        ("L1: test unless-L3 test unless-L2 push L2: jump-L1 L3: stop", (Kind.JOIN, 5, None, 1, 0), 4),
        ("L1: test unless-L3 L2: push test unless-L2 jump-L1 L3: stop", (Kind.LOOP, 4, 2, 1, 0), 2),
    ],
)  # fmt: skip
def test_loops_and_joins(target, sketch, expected, suspect):
    assert found(target, spelled(target, sketch)) == [expected]
    assert suspects(target, spelled(target, sketch)) == [suspect]


def random_statements(dice, labels, nesting):
    """The words of a few balanced statements."""
    words = []
    for _ in range(dice.randint(1, 3)):
        kind = dice.choice(["simple", "if", "while", "do"]) if nesting else "simple"
        first, second = f"L{next(labels)}", f"L{next(labels)}"
        words += ["push", "drop"]  # so that no instruction has two labels
        if kind == "simple":
            continue
        body = random_statements(dice, labels, nesting - 1)
        if kind == "if":
            words += ["test", f"unless-{first}", *body, f"jump-{second}", f"{first}:"]
            words += [*random_statements(dice, labels, nesting - 1), f"{second}:"]
        elif kind == "while":
            words += [f"{first}:", "test", f"unless-{second}", *body, f"jump-{first}", f"{second}:"]
        else:
            words += [f"{first}:", *body, "test", f"unless-{first}"]
        words += ["push", "drop"]
    return words


@pytest.mark.parametrize("target", ["t", "atomc", "mvd", "ewvm"])
def test_one_extra_push_anywhere_in_a_loop_gives_one_finding_that_blames_it(target):
    for seed in range(40):
        dice = Random(seed)
        body = random_statements(dice, iter(range(3, 10**6)), nesting=3)
        words = ["L1:", "test", "unless-L2", *body, "jump-L1", "L2:", "stop"]
        assert found(target, spelled(target, " ".join(words))) == [], seed

        index = dice.choice([index for index, word in enumerate(words) if word == "push"])
        words.insert(index, "push")
        address = sum(not word.endswith(":") for word in words[:index])
        (finding,) = lint(assembled(target, spelled(target, " ".join(words))))
        assert (finding.depth - finding.other_depth, finding.suspect) == (1, address), seed


@pytest.mark.parametrize(
    ("target", "source", "expected"),
    [
        # Cells left at a return
        ("ewvm", "pushi 0 pusha f call writei stop f: pushn 1 pushi 7 storel -1 return", (Kind.CELLS_LEFT, 8, None, 1, 0)),
        ("ewvm", "pusha f call writei stop f: pushi 0 pushl 0 return", (Kind.CELLS_LEFT, 6, None, 2, 0)),
        ("mvd", "CALL L1 | HLT | L1 ALLOC 0,2 | RETURN", (Kind.CELLS_LEFT, 3, None, 2, 0)),
        ("mvd", "CALL L1 | PRN | HLT | L1 ALLOC 0,2 | LDC 1 | RETURNF 0,1", (Kind.CELLS_LEFT, 5, None, 3, 2)),
        # Returns that differ
        ("t", "iconst 1 | call f | halt | f: lload -1 | jumpf a | ret 1 | a: ret 0", (Kind.RETURNS_DIFFER, 6, 5, 0, -1)),
        ("t", "call f | halt | f: gload 0 | jumpf a | iconst 1 | retval 0 | a: ret 0", (Kind.RETURNS_DIFFER, 6, 5, 0, 1)),
        ("atomc", "PUSH.i 1 | CALL f | HALT | f: ENTER 0 | FPLOAD -2 | JF a | RET_VOID 1 | a: RET_VOID 0", (Kind.RETURNS_DIFFER, 7, 6, 0, -1)),
        ("mvd", "CALL L1 | HLT | L1 RD | JMPF L2 | RETURN | L2 LDC 1 | RETURNF", (Kind.RETURNS_DIFFER, 6, 4, 1, 0)),
        ("ewvm", "pusha f call stop f: read jz a return a: pushi 1 return", (Kind.RETURNS_DIFFER, 7, 5, 1, 0)),
        # Callers that differ
        *((profile, "pushi 1 pusha f call pop 1 pushi 2 pusha f call stop f: pushl -1 writei return", (Kind.CALLERS_DIFFER, 6, 2, 0, 1)) for profile in PROFILES),
        ("ewvm", "pushi 1 pusha f call pushi 1 popn pushi 2 pusha f call stop f: pushfp load -1 writei return", (Kind.CALLERS_DIFFER, 7, 2, 0, 1)),
        ("t", "iconst 1 | call f | pop 1 | iconst 2 | call f | halt | f: lload -1 | iprint | ret 0", (Kind.CALLERS_DIFFER, 4, 1, 0, 1)),
        ("atomc", "PUSH.i 1 | CALL f | DROP | PUSH.i 2 | CALL f | HALT | f: ENTER 0 | FPLOAD -2 | SHOW.i | RET_VOID 0", (Kind.CALLERS_DIFFER, 4, 1, 0, 1)),
        # Arguments that nobody pops
        *((profile, "pushi 0 pushi 5 pusha f call writei stop f: pushl -1 storel -2 return", (Kind.ARGUMENTS_LEFT, 3, None, 0, 1)) for profile in PROFILES),
        ("t", "iconst 1 | iconst 2 | call f | iprint | halt | f: lload -2 | retval 1", (Kind.ARGUMENTS_LEFT, 2, None, 1, 2)),
        ("atomc", "PUSH.i 1 | CALL f | DROP | HALT | f: ENTER 0 | FPLOAD -2 | RET 0", (Kind.ARGUMENTS_LEFT, 1, None, 0, 1)),
        # The result is stored in a variable, or over only one of two arguments.
        ("ewvm", "start pushn 1 pushi 1 pusha f call storel 0 stop f: pushl -1 return", (Kind.ARGUMENTS_LEFT, 4, None, 0, 1)),
        ("ewvm", "start pushi 1 pushi 2 pusha f call storel 1 writei stop f: pushl -2 return", (Kind.ARGUMENTS_LEFT, 4, None, 1, 2)),
        # Popping too many
        *((profile, "pushi 0 start pushi 1 pusha p call pop 2 stop p: return", (Kind.POPS_TOO_MANY, 5, 4, 1, 2)) for profile in PROFILES),
        ("ewvm", "start pushi 1 pusha p call pushi 2 popn stop p: return", (Kind.POPS_TOO_MANY, 5, 3, 2, 3)),  # the count is a cell too
        ("t", "iconst 1 | call f | halt | f: ret 2", (Kind.POPS_TOO_MANY, 1, 1, 1, 2)),
        ("t", "call f | halt | f: retval 0", (Kind.POPS_TOO_MANY, 2, None, 0, 1)),
        ("atomc", "PUSH.i 1 | CALL f | HALT | f: ENTER 0 | RET_VOID 2", (Kind.POPS_TOO_MANY, 1, 1, 1, 2)),
        ("mvd", "START | CALL L1 | PRN | HLT | L1 RETURN", (Kind.POPS_TOO_MANY, 2, 1, 0, 1)),
        ("mvd", "CALL L1 | HLT | L1 ALLOC 0,1 | DALLOC 0,2 | RETURN", (Kind.POPS_TOO_MANY, 3, None, 1, 2)),
        # A popped variable, whose cell the next store would put back
        ("ewvm", "start pushn 1 a: pushl 0 jz b pusha f call writei pushl 0 storel 0 jump a b: stop f: return", (Kind.VARIABLE_POPPED, 7, None, 0, 1)),
        ("ewvm", "start pushi 0 a: pushg 0 jz b pusha f call writei pushg 0 storeg 0 jump a b: stop f: return", (Kind.VARIABLE_POPPED, 7, None, 0, 1)),
        ("ewvm", "start pushn 1 a: pushl 0 jz b writei pushi 1 pushl 0 add storel 0 jump a b: stop", (Kind.VARIABLE_POPPED, 8, None, 0, 1)),
        # Running on
        *((profile, "jump m f: pushi 1 writei m: pusha f call stop", (Kind.RUNS_ON, 2, 3, 0, 0)) for profile in PROFILES),
        ("ewvm", "pusha f call pusha g call stop f: read jz e return e: g: return", (Kind.RUNS_ON, 6, 8, 0, 0)),
        ("ewvm", "pusha f call stop f: pushi 1", (Kind.RUNS_ON, 3, None, 1, 0)),
        ("ewvm", "start f: pushi 3 return pusha f call stop", (Kind.RUNS_ON, 0, 1, 0, 0)),
        ("t", "call f | call g | halt | f: iconst 1 | g: ret 0", (Kind.RUNS_ON, 3, 4, 1, 0)),
        ("atomc", "CALL f | CALL g | HALT | f: ENTER 2 | g: ENTER 0 | RET_VOID 0", (Kind.RUNS_ON, 3, 4, 2, 0)),
        ("mvd", "JMP L2 | L1 NULL | L2 NULL | CALL L1 | HLT", (Kind.RUNS_ON, 1, 2, 0, 0)),
        # A constant count is followed
        ("ewvm", "a: pushi 7 pushi 2 dupn pop 1 jump a", (Kind.LOOP, 4, 0, 2, 0)),
        # A function that is never reached is checked too
        ("ewvm", "stop pusha f call f: pushn 2 return", (Kind.CELLS_LEFT, 4, None, 2, 0)),
    ],
)  # fmt: skip
def test_a_finding_about_calls(target, source, expected):
    assert found(target, source) == [expected]


@pytest.mark.parametrize(
    ("target", "source"),
    [
        # These returns drop the locals.
        *((profile, "pusha f call stop f: pushn 2 return") for profile in ("classic", "classic-pt", "vms")),
        ("t", "call f | halt | f: lalloc 2 | ret 0"),
        ("atomc", "CALL f | HALT | f: ENTER 2 | RET_VOID 0"),
        # The result is left on the stack, by a function that also assigns to its argument.
        ("ewvm", "start a: pushi 1 pusha f call swap pop 1 writei jump a f: pushl -1 storel -1 pushl -1 return"),
        ("ewvm", "pushi 0 start a: pushi 1 pusha f call storeg 0 pop 1 jump a f: pushl -1 return"),
        # The caller stores that result over an argument.
        ("ewvm", "pushi 0 start a: pushi 1 pusha f call storel 0 writei jump a f: pushl -1 return"),
        ("ewvm", "pushi 0 start a: pushi 1 pusha f call storeg 1 writei jump a f: pushl -1 return"),
        ("ewvm", "start a: pushi 1 pushi 2 pusha f call storel 0 pop 1 writei jump a f: pushl -2 return"),
        ("ewvm", "start a: pushi 1 pusha f call pushfp swap store 0 writei jump a f: pushl -1 return"),
        ("t", "call g | halt | g: iconst 1 | call f | lstore 2 | iprint | ret 0 | f: lload -1 | retval 0"),
        ("atomc", "CALL g | HALT | g: ENTER 0 | PUSH.i 1 | CALL f | FPSTORE 1 | SHOW.i | RET_VOID 0 | f: ENTER 0 | FPLOAD -2 | RET 0"),
        # One caller throws the result away.
        ("ewvm", "pushi 0 pushi 1 pusha f call pop 2 pushi 0 pushi 1 pusha f call pop 1 writei stop f: pushl -1 storel -2 return"),
        # The result replaces the argument, directly or through an address.
        ("ewvm", "pushi 1 pusha f call writei pushi 1 pusha f call pop 1 stop f: pushl -1 storel -1 return"),
        ("ewvm", "pushi 1 pusha f call writei stop f: pushfp pushl -1 store -1 return"),
        # On EWVM, only the first store to a variable that was never pushed grows the stack.
        ("ewvm", "start a: pushi 1 storeg 3 read jz a stop"),
        ("ewvm", "start pusha f call stop f: pushi 1 storel 0 pop 1 return"),
        # A cell that was a result slot, or a variable that was thrown away, is used again.
        ("ewvm", "start pushn 1 pusha f call storeg 0 pushg 0 writei stop f: pushi 1 storel -1 return"),
        ("ewvm", "start pushn 1 pushl 0 writei pop 1 pushi 2 storel 0 pushl 0 writei stop"),
        ("ewvm", "start a: pushi 1 pushl 0 add writei jump a"),
        # A call that never returns, a jump in the place of a call, and a shared report of an error
        ("ewvm", "pusha f call f: stop"),
        ("ewvm", "pusha f call pusha g call stop g: return f: jump g"),
        ("ewvm", 'read jz e pusha f call stop f: read jz e return e: err "no"'),
        # A loop with no way out needs no return after it.
        ("ewvm", "pusha f call pusha g call stop f: pushi 1 jz e jump f e: g: return"),
        ("mvd", "CALL L1 | CALL L3 | HLT | L1 LDC 1 | JMPF L2 | RETURN | L2 NULL | L3 RETURN"),
        # The depth is not known after these.
        ("ewvm", "a: pushi 1 read atoi popn jump a"),
        ("ewvm", "pusha f start a: pushi 1 pushg 0 call jump a f: return"),
        # The procedure moves its return address, to pop the argument under it.
        ("mvd", "ALLOC 0,2 | L1 LDC 5 | CALL L2 | JMP L1 | L2 STR 0 | STR 1 | LDV 0 | RETURN"),
        ("vms", "pusha nowhere call jump nowhere"),
    ],
)  # fmt: skip
def test_no_finding(target, source):
    assert found(target, source) == []


FACTORIAL = """
    pushi 0 start jump main
    fac: pushl -1 jz base
        pushl -1 pushi 0 pushl -1 pushi 1 sub pusha fac call {pop} mul storel -2 jump end
    base: pushi 1 storel -2
    end: return
    main: pushi 0 pushi 5 pusha fac call pop 1 writei stop
"""


def test_recursion():
    assert found("ewvm", FACTORIAL.format(pop="pop 1")) == []
    assert found("ewvm", FACTORIAL.format(pop="")) == [(Kind.CALLERS_DIFFER, 11, 21, 0, 1)]


def test_a_function_that_leaves_cells_is_not_reported_again_for_its_callers():
    source = "a: pusha g call jump a g: pusha f call return f: pushn 2 return"
    assert found("ewvm", source) == [(Kind.CELLS_LEFT, 7, None, 2, 0)]


def test_two_bugs_give_two_findings():
    source = "a: read jz b pushi 1 jump a b: read jz c pushi 1 jump b c: stop"
    assert found("ewvm", source) == [(Kind.LOOP, 3, 0, 1, 0), (Kind.LOOP, 7, 4, 1, 0)]


@pytest.mark.parametrize(
    ("target", "source", "suspect"),
    [
        # One cell may be a result, so it shows only in the caller. The return is blamed.
        ("ewvm", "a: pusha f call jump a f: pushn 1 return", 4),
        # There is no result slot, so WRITEI takes the local. It shows only at the last POP.
        ("classic", "pusha g call stop g: pushn 1 pusha f call writei pop 1 return f: return", 6),
        # The same on EWVM, where the store would hide the loss.
        ("ewvm", "start pushn 1 a: pushl 0 jz b pusha f call writei pushl 0 storel 0 jump a b: stop f: return", 6),
        # The return drops an argument too many, for two callers.
        ("t", "gload 0 | jumpf a | iconst 1 | call f | halt | a: iconst 1 | call f | halt | f: ret 2", 8),
        # A value is never stored, and DALLOC pops it in the place of a local.
        ("mvd", "CALL L1 | HLT | L1 ALLOC 0,1 | RD | DALLOC 0,1 | RETURN", 3),
    ],
)  # fmt: skip
def test_the_instruction_that_is_blamed(target, source, suspect):
    assert suspects(target, source) == [suspect]


@pytest.mark.parametrize(
    ("target", "source", "message"),
    [
        ("ewvm", "pushn 2 | a: pop 1 | jump a", "1 cell shallower on each turn: the depth is 2 at p.vm:2, and 1 here"),
        ("ewvm", "read jz a pushn 2 a: stop", "two paths meet here at different depths of the stack: 0 and 2"),
        ("ewvm", "pusha f call stop f: pushn 2 return", "function f returns with 2 cells left on the stack"),
        ("ewvm", "pusha f call stop f: read jz a return | a: pushi 1 return", "leaves the caller's stack 1 cell deeper, and the one at p.vm:1 leaves it as deep as it was"),
        ("ewvm", FACTORIAL.format(pop=""), "the caller pops 0 cells right after this call of function fac, but 1 after the call at p.vm:7"),
        ("ewvm", "pushi 1 pusha f call stop f: pushl -1 writei return", "function f uses 1 argument, but its return and the code right after this call pop 0"),
        ("ewvm", "pushi 1 pusha p call | pop 2 stop p: return", "the caller pops more than it pushed: 2 cells at depth 1, after the call of function p at p.vm:1"),
        ("t", "call f | halt | f: ret 1", "the caller pops more than it pushed: 1 cell at depth 0, when function f returns"),
        ("t", "pop 1 | halt", "the main program pops more than it pushed: 1 cell at depth 0"),
        ("ewvm", "pushn 1 pushl 0 add writei pushl 0 stop", "the main program uses a variable that it has popped: the variable needs a depth of 1, and the depth is 0"),
        ("ewvm", "jump m f: nop | m: pusha f call stop", "function f runs on, at depth 0, into the main program at p.vm:2"),
        ("ewvm", "pusha f call stop f: nop", "function f runs past the end of the program"),
    ],
)  # fmt: skip
def test_the_wording(target, source, message):
    program = assembled(target, source)
    (finding,) = lint(program)
    assert message in describe(finding, program).message


GROWING_LOOP = (
    'pushi 0 | start | // @line 4 "sum.pas" | a: pushg 0 | jz b | // @line 5 | pushi 1'
    " | // @line 6 | jump a | b: stop"
)


def test_the_command(tmp_path):
    write_program(tmp_path, GROWING_LOOP, "paris")

    def tassembler(*options):
        done = command("tassembler", "p.vm", *options, cwd=tmp_path)
        return done.returncode, done.stderr.decode()

    warning = (
        "p.vm:9:1: warning: the loop that ends here leaves the stack 1 cell deeper on each turn: "
        "the depth is 0 at p.vm:4 (from sum.pas:4), and 1 here\n"
        "    9 | jump a\n"
        "      | ^^^^\n"
        "note: this comes from sum.pas:6; the likely cause is PUSHI at p.vm:7 (from sum.pas:5)\n"
        "help: each statement must pop exactly as many cells as it pushes\n"
    )
    assert tassembler("--check") == (0, "")
    assert tassembler("--check", "--lint") == (1, warning)
    assert tassembler("--lint") == (0, warning)
    assert (tmp_path / "p.tbc").exists()


def test_no_warnings_silences_the_findings():
    assert diagnostics(GROWING_LOOP, "paris", lint=True, warnings=False) == ""


def test_loaded_bytecode_gives_the_same_frozen_findings():
    program = assembled("ewvm", GROWING_LOOP)
    loaded = load(encode(program))
    (finding,) = lint(loaded)
    assert [finding] == lint(program)
    assert str(describe(finding, loaded)).splitlines()[1:] == [
        "note: the likely cause is PUSHI at p.vm:7",
        "help: each statement must pop exactly as many cells as it pushes",
    ]
    with pytest.raises(FrozenInstanceError):
        finding.depth = 0

    loaded.lines = []  # as in a file for the S machine
    assert str(describe(finding, loaded)).startswith("instruction 5: warning: the loop")


def test_a_label_used_twice_is_left_to_the_assembler():
    source = "start | jump a | a: pushi 1 | writei | stop | a: pushi 2 | writei | stop"
    text = diagnostics(source, "paris", profile="ewvm", lint=True)
    assert (text.count("warning"), "label a is already defined" in text) == (1, True)


def test_no_example_has_a_finding():
    paths = [
        path
        for path in [
            *INPUTS.rglob("examples/*"),
            *(INPUTS.parent / "benchmarks/programs").iterdir(),
        ]
        if path.suffix in SUFFIXES.values()
    ]
    assert len(paths) > 20
    for path in paths:
        program, _ = assemble_source(read_source(str(path)), Settings())
        assert lint(program) == [], path
