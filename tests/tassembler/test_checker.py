"""The checker warns of certain failures, and never of an instruction that can complete."""

from collections import Counter
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import generated_programs
from support import INPUTS, SUFFIXES, command, diagnostics, translate, write_program
from tassembler.assembler import assemble_source
from tassembler.checker import check
from tassembler.settings import Settings
from tassembler.source.text import read_source
from tvm import runner
from tvm.base.errors import Stop
from tvm.base.limits import Limits
from tvm.interpreter import step
from tvm.machines.paris.profiles import PROFILES
from tvm.runtime.console import Console, once
from tvm.runtime.options import Options

# Loops for longer than the dry run lasts, so that only the analysis can see past it.
WAIT = (
    "galloc 1 | iconst 0 | gstore 0 | w: gload 0 | iconst 1 | iadd | gstore 0 | gload 0"
    " | iconst 5000 | ilt | jumpt w"
)
# Pushes a bool whose value the analysis cannot know.
UNKNOWN = "gload 0 | iconst 5000 | ieq"


def failures_in(path):
    """What the checker finds in a file. A folder named after a profile selects that profile."""
    profile = path.parent.name if path.parent.name in PROFILES else None
    program, _ = assemble_source(read_source(str(path)), Settings(profile=profile))
    return check(program) if program else {}


def test_the_straight_line_faults_are_flagged():
    flagged = {path.stem for path in (INPUTS / "t/faults").glob("*.tasm") if failures_in(path)}
    everything = {path.stem for path in (INPUTS / "t/faults").glob("*.tasm")}
    assert everything - flagged == {"endless-recursion", "huge-galloc", "string-doubling"}


def test_no_sound_program_is_flagged():
    sound = [
        path
        for path in [*INPUTS.rglob("*"), *(INPUTS.parent / "benchmarks/programs").iterdir()]
        if path.suffix in (*SUFFIXES.values(), ".obj") and not path.with_suffix(".exit").exists()
    ]
    assert len(sound) > 60
    assert [path for path in sound if failures_in(path)] == []


@pytest.mark.parametrize(
    ("machine", "source", "message"),
    [
        ("t", f"{WAIT} | gload 0 | dprint | halt", "dprint will fail: it needs a real, and finds an int"),
        ("t", f"{WAIT} | gload 0 | iadd | halt", "it needs 2 values, and the stack has 1"),
        ("t", f"{WAIT} | gload 1 | halt", "there is no global 1"),
        ("t", f"galloc 1 | {WAIT} | gload 1 | halt", "global 1 is still NIL"),
        ("t", f"{WAIT} | gload 0 | iconst 2 | iconst 2 | isub | imod | halt", "divides by 0"),
        ("t", f"{WAIT} | jump a | halt | a: tconst", "runs past its last instruction"),
        ("t", f"{WAIT} | {UNKNOWN} | jumpt a | tconst | jump b | a: dconst 1 | b: iprint | halt", "a bool or real"),
        ("t", f"{WAIT} | call f | iprint | halt | f: dconst 1 | retval 0", "finds a real"),
        ("t", f"{WAIT} | tconst | call f | halt | f: lload -1 | iprint | ret 1", "finds a bool"),
        ("t", f"{WAIT} | call f | iprint | halt | f: ret 0", "the stack has 0"),
        ("t", f"{WAIT} | call f | halt | f: lalloc 1 | lload 2", "FP+2 is still NIL"),
        ("t", f"{WAIT} | call f | halt | f: lalloc 1 | lload 3", "FP+3 is outside the stack"),
        ("t", f"{WAIT} | call f | gload 0 | iprint | halt | f: tconst | gstore 0 | ret 0", "finds a bool"),
        ("t", f"{WAIT} | call f | halt | f: {UNKNOWN} | jumpt a | call f | a: retval 0", "has been popped"),
        ("t", "galloc 1 | iconst 3 | a: lload 0 | iconst 1 | isub | lstore 0 | lload 0 | iconst 0 | ineq"
              " | jumpt a | iconst 1 | lload 0 | idiv | halt", "idiv will fail: division by 0"),
        ("atomc", "CALL get_i | STORE.i x | LOAD.f x", "LOAD.f will fail: it needs a real"),
        ("atomc", "CALL get_i | CALL f | f: ENTER 1 | FPADDR.i 1 | LOAD.i", "never set"),
        ("atomc", "CALL get_d | CALL f | SHOW.i | HALT | f: ENTER 0 | FPLOAD -2 | RET 1", "finds a real"),
        ("atomc", "CALL get_i | CALL f | f: RET 0", "will fail"),
        ("paris", "read writei stop", "it needs an int, and finds a string"),
        ("paris", "read pop 2 stop", "the stack has 1"),
        ("paris", "read atoi jz a a: nop", "--profile ewvm"),
        ("paris", "pushi 0 read storeg 0 pushg 0 pushi 1 add stop", "finds a string"),
        ("paris", "pusha f call writei stop f: pushi 3 return", "--profile ewvm"),
        ("mvd", "RD | ADD | HLT", "the stack has 1"),
        ("mvd", "RD | JMP 1 | HLT | 1 PRN", "runs past"),
    ],
)  # fmt: skip
def test_a_certain_failure(machine, source, message):
    assert message in diagnostics(source, machine)


RUNS_ON = "f runs on into g, because it does not return first"


# Most of these start by reading or waiting, so that the dry run does not reach the failure.
@pytest.mark.parametrize(
    ("machine", "source", "help"),
    [
        ("atomc", "CALL get_i | CALL f | CALL g | HALT | f: ENTER 0 | g: ENTER 0 | PUSH.i 1 | RET 0", RUNS_ON),
        ("atomc", "CALL get_i | CALL f | HALT | f: RET_VOID 0", "f has no ENTER"),
        ("atomc", "CALL get_i | CALL f | HALT | f: ENTER 0 | PUSH.i 1 | FPSTORE 0 | RET_VOID 0", "FP[0] and FP[-1] hold"),
        ("atomc", "CALL get_i | CALL f | HALT | f: ENTER 0 | DROP | PUSH.i 1 | RET_VOID 0", "f pops more values than it pushes"),
        ("atomc", "CALL get_i | CALL f | HALT | f: ENTER 0 | RET 0", "f pushes no result"),
        ("atomc", "CALL get_i | CALL f | HALT | f: ENTER 1 | RET 0", "f pushes no result"),
        ("atomc", "CALL get_i | CALL f | HALT | f: ENTER 1 | STORE.i x | RET_VOID 0", "a value is missing"),
        ("atomc", "CALL get_i | CALL f | HALT | f: ENTER 1 | FPLOAD 1 | RET 0", "a store is missing, or"),
        ("atomc", "CALL get_d | CALL f | SHOW.i | HALT | f: ENTER 0 | RET_VOID 0", "f leaves no result"),
        ("atomc", "CALL get_d | SHOW.i", "CONV.f.i"),
        ("t", f"{WAIT} | call f | call g | halt | f: dconst 1 | g: iprint | ret 0", RUNS_ON),
        ("t", "call f | call g | halt | f: iconst 0 | a: lload 2 | iconst 1 | iadd | lstore 2 | lload 2 | iconst 2 | ilt | jumpt a"
              " | g: iconst 1 | lload 2 | iconst 2 | isub | idiv | ret 0", RUNS_ON),
        ("t", f"{WAIT} | call f | halt | f: dprint | ret 0", "a value is missing"),
        ("t", f"{WAIT} | dconst 1 | call f | iprint | halt | f: ret 0", "f leaves no result"),
        ("t", f"{WAIT} | call f | halt | f: lalloc 2 | iconst 1 | lstore 3 | lload 2 | retval 0", "f has no lstore 2"),
        ("t", f"{WAIT} | call f | halt | f: retval 0", "f pushes no result"),
        ("t", f"{WAIT} | call f | halt | f: pop 1 | tconst | ret 0", "f pops more values than it pushes"),
        ("paris", "read pusha f call stop f: nop", "f has not returned"),
        ("paris", "read pop 1 return", "the program has no STOP"),
        ("mvd", "RD | CALL L1 | HLT | L1 NULL", "L1 has not returned"),
    ],
)  # fmt: skip
def test_the_help_fits_the_cause(machine, source, help):
    program, _ = translate(source, machine, warnings=False)
    (failure,) = check(program).values()
    assert help in failure.help


@pytest.mark.parametrize(
    "source",
    [
        f"galloc 1 | {WAIT} | {UNKNOWN} | jumpf a | tconst | gstore 1 | a: gload 1 | halt",
        f"{WAIT} | {UNKNOWN} | jumpf a | iconst 1 | a: iprint | halt",
        f"{WAIT} | iconst 1 | call f | tconst | call f | halt | f: lload -1 | iprint | ret 1",
        f"{WAIT} | tconst | call f | iprint | halt | f: iconst 1 | lstore -1 | ret 0",
        "fconst | jumpf a | iadd | a: halt",
        "iconst 1 | a: iprint | tconst | jump a | halt",
    ],
)
def test_silence_where_it_may_complete(source):
    assert diagnostics(source) == ""


def test_a_warning_in_full_and_the_file_is_still_written(tmp_path):
    write_program(tmp_path, "dconst 2.5 | iprint | halt")
    assert command("tassembler", "p.tasm", "--check", cwd=tmp_path).returncode == 1
    done = command("tassembler", "p.tasm", cwd=tmp_path)
    assert (done.returncode, (tmp_path / "p.tbc").exists()) == (0, True)
    assert done.stderr.decode() == (
        "p.tasm:2:1: warning: iprint will fail: it needs an int, and finds a real\n"
        "    2 | iprint\n"
        "      | ^^^^^^\n"
        "note: the real comes from line 1: dconst 2.5\n"
        "help: for real values, use dprint\n"
    )


def mutated(machine, seed):
    """A generated program with a line or two deleted, repeated or swapped for another."""
    dice = Random(seed)
    lines = generated_programs.program(machine, seed).splitlines()
    movable = [
        i
        for i, line in enumerate(lines)
        if ":" not in line and "NULL" not in line and line != "halt"
    ]
    for index in dice.sample(movable, dice.randint(1, 2)):
        lines[index] = dice.choice(
            ["", f"{lines[index]}\n{lines[index]}", lines[dice.choice(movable)]]
        )
    return "\n".join(lines)


def assert_sound(machine, profile, seed, tally):
    """Run a mutated program, and assert that no instruction with a warning ever completes."""
    program, _ = translate(mutated(machine, seed), machine, profile=profile, warnings=False)
    failures = check(program)
    console = Console(once(generated_programs.INPUT.encode()), len, len)
    running = runner.start(program, Options(Limits(max_memory=2), seed=1, maze=True), console)
    try:
        for _ in range(5000):
            pc = running.pc
            step(running)
            if pc in failures:
                assert failures[pc].is_past_the_end, f"seed {seed}: instruction {pc} completed"
                assert running.pc == len(program.code) or program.code[pc][0].flow == "branch"
    except Stop as stop:
        tally["faults"] += stop.outcome == "error"
        tally["foreseen"] += stop.outcome == "error" and bool(failures)


@pytest.mark.parametrize(("machine", "profile"), generated_programs.TARGETS)
def test_no_instruction_warned_of_ever_completes(machine, profile):
    tally = Counter()

    @settings(max_examples=40)
    @given(st.integers(0, 10**6))
    def sound(seed):
        assert_sound(machine, profile, seed, tally)

    sound()
    assert tally["foreseen"] > 0
