"""The interpreter defines what a program does. The compiled tiers must do exactly that."""

import subprocess
import sys
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import generated_programs
from support import translate, write_bytecode
from tier_agreement import compare_tiers, observe
from tvm.base.limits import Limits


@pytest.mark.parametrize(("machine", "profile"), generated_programs.TARGETS)
def test_all_tiers_agree(machine, profile):
    steps = Counter()

    @settings(max_examples=20)
    @given(st.integers(0, 10**6))
    def agree(seed):
        compare_tiers(machine, profile, seed, steps)

    agree()
    assert steps["python", "PythonTier"] > steps["interp"] / 3
    assert steps["native", "NativeTier"] > steps["interp"] / 4
    assert steps["auto", "NativeTier"] > 0


def counting_loop(body, rounds=3000):
    return (
        f'galloc 2 | iconst 0 | gstore 0 | sconst "" | gstore 1 | top: {body} | gload 0 | iconst 1'
        f" | iadd | gstore 0 | gload 0 | iconst {rounds} | ilt | jumpt top | halt"
    )


@pytest.mark.parametrize(
    ("machine", "source"),
    [
        ("t", counting_loop("gload 0 | itod | dconst 2 | ddiv | pop 1")),
        ("t", counting_loop('sconst "n=" | gload 0 | itos | sadd | sprint')),
        ("t", counting_loop("iconst 9 | call f | pop 1") + " | f: lload -1 | iconst 0 | ieq | jumpt z"
              " | lload -1 | iconst 1 | isub | call f | retval 1 | z: iconst 0 | retval 1"),
        ("paris", "pushi 0 alloc 3000 start top: pushg 1 pushg 0 dup 1 storen pushg 0 pushi 1 add"
                  " dup 1 storeg 0 pushi 3000 equal jz top stop"),
        ("paris", "pushn 3001 start top: pushgp pushg 0 padd pushg 0 store 1 pusha f call pushg 0"
                  " pushi 3000 equal jz top stop f: pushg 0 pushi 1 add storeg 0 return"),
        ("t", counting_loop('gload 1 | gload 0 | itos | sadd | gstore 1 | gload 1 | sconst "é" | seq | bprint | galloc 1')),
        ("paris", 'pushi 0 start top: pushg 0 stri pushs "é" concat dup 1 pushi 1 charat writechr strlen stri atof writef'
                  " alloc 2 pushst 0 pop 2 popst pushg 0 pushi 1 add dup 1 storeg 0 pushi 3000 equal jz top stop"),
        ("mvd", "START | ALLOC 0,1 | LDC 3000 | STR 0 | CALL 1 | HLT | 1 ALLOC 1,1 | LDV 0 | JMPF 2"
                " | LDV 0 | LDC 1 | SUB | STR 0 | CALL 1 | 2 DALLOC 1,1 | RETURN"),
        ("atomc", "PUSH.i 3000 | CALL f | HALT | f: ENTER 0 | FPLOAD -2 | JF z | FPLOAD -2"
                  " | PUSH.i 1 | SUB.i | CALL f | z: RET_VOID 1"),
    ],
)  # fmt: skip
def test_usual_code_stays_native(machine, source):
    steps = Counter()
    seen = observe(translate(source, machine)[0], "native", Limits(), steps)
    assert seen["outcome"] == "done"
    assert steps["native", "NativeTier"] > seen["steps"] * 0.9


@pytest.mark.parametrize("engine", ["python", "native"])
def test_every_step_limit_is_exact(engine):
    program, _ = translate(counting_loop("gload 0 | iprint"))
    for limit in range(100, 125):
        limits = Limits(max_steps=limit)
        assert observe(program, engine, limits, Counter()) == observe(
            program, "interp", limits, Counter()
        )


def test_strings_survive_collections_in_native_memory():
    body = 'gload 0 | itos | sconst "!" | sadd | gstore 1'
    program, _ = translate(counting_loop(body, 600_000).replace("halt", "gload 1 | sprint | halt"))
    steps = Counter()
    assert observe(program, "native", Limits(), steps)["output"] == b"599999!\n"
    assert steps["native", "NativeTier"] > 1_000_000


def test_native_memory_grows_under_compiled_code():
    source = (
        "pushi 0 pushi 0 start top: alloc 50000 dup 1 pushg 1 store 49999 storeg 1 pushg 0 pushi 1"
        " add dup 1 storeg 0 pushi 20 equal jz top stop"
    )
    program, _ = translate(source, "paris")
    assert observe(program, "native", Limits(), Counter()) == observe(
        program, "interp", Limits(), Counter()
    )


def test_the_python_tier_serves_where_wasmtime_cannot(tmp_path):
    path = write_bytecode(
        tmp_path, counting_loop("gload 0 | pop 1").replace("halt", "gload 0 | iprint | halt")
    )
    script = "import sys; sys.modules['wasmtime'] = None\nfrom tvm.cli.entry import main\nraise SystemExit(main())"
    done = subprocess.run(
        [sys.executable, "-c", script, path, "--engine", "native"], capture_output=True, check=False
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, b"3000\n", b"")


@pytest.mark.parametrize(
    ("machine", "source"),
    [
        (
            "t",
            counting_loop(
                "gload 0 | iconst 7 | imod | "
                + "iconst 1 | iadd | " * 100
                + "pop 1 | gload 0 | "
                + "iconst 1 | iadd | " * 100
                + "iprint",
                9,
            ),
        ),
        (
            "t",
            counting_loop(" | ".join(["call f"] * 100), 3)
            + " | f: "
            + "".join(
                f"gload 0 | iconst {n} | ieq | jumpf n{n} | ret 0 | n{n}: " for n in range(30)
            )
            + "ret 0",
        ),
        (
            "mvd",
            "CALL 1 | HLT | 1 "
            + "".join(
                f"LDV 9 | JMPF A{n} | LDC {6 * n + 8} | RETURN | A{n} LDC {6 * n + 8} | RETURN | "
                for n in range(30)
            )
            + "HLT",
        ),
        (
            "paris",
            f"pushi 0 a: pushg 0 pushi 1 add dup 1 storeg 0 dup 1 pushi 50 equal jz a pop {2**62 - 1} pop {2**62 - 1} pop 3 stop",
        ),
    ],
    ids=["a long chain", "many returns and callers", "computed returns", "huge counts"],
)
def test_extreme_shapes(machine, source):
    program, _ = translate(source, machine)
    expected = observe(program, "interp", Limits(), Counter())
    for engine in ("python", "native"):
        assert observe(program, engine, Limits(), Counter()) == expected
