"""runtime.wat and collector.wat, against Python's own strings and numbers."""

import math
from collections import Counter
from random import Random

import pytest

import tvm
from support import ENGINES, run, translate
from tier_agreement import observe
from tvm.base.reals import java_real
from tvm.jit.backends.wasm.engine import Engine
from tvm.machines.paris.numbers import javascript_real, ocaml_real

LOOP = "pushi 0 start top: {} pushg 0 pushi 1 add dup 1 storeg 0 pushi {} equal jz top stop"


def reals():
    dice = Random(1)
    edges = [
        0.0,
        0.001,
        2.0**-9,
        0.5,
        1e7,
        999999.4,
        999999.5,
        99999999999.99,
        1e15,
        2.0**49 + 0.25,
        0.0000005,
        1.0000005,
    ]
    values = [near for x in edges for near in (x, math.nextafter(x, 0), math.nextafter(x, 1e99))]
    values += (10 ** dice.uniform(-4, 16) for _ in range(1500))
    values += (dice.randrange(10**7) / 10 ** dice.randrange(9) for _ in range(1000))
    return values + [dice.randrange(10**6) / 2 ** dice.randrange(20) for _ in range(1000)]


@pytest.mark.parametrize(
    ("machine", "profile", "push", "printing", "text"),
    [
        ("t", None, "dconst", "top: lload 0 | pop 1 | duminus | dprint | jump top | halt", java_real),
        ("atomc", None, "PUSH.f", "top: NEG.f | SHOW.f | JMP top", "{:g}".format),
        ("paris", "classic", "pushf", "top: pushf -1 fmul writef writeln jump top", ocaml_real),
        ("paris", "ewvm", "pushf", "top: pushf -1 fmul writef writeln jump top", javascript_real),
        ("paris", "vms", "pushf", "top: pushf -1 fmul writef writeln jump top", lambda x: f"{tvm.base.arithmetic.round_to_single(x):f}"),
    ],
)  # fmt: skip
def test_reals_as_text(machine, profile, push, printing, text):
    values = reals()
    source = "".join(f"{push} {value!r} | " for value in values) + printing
    steps = Counter()
    seen = observe(
        translate(source, machine, profile=profile, warnings=False)[0],
        "native",
        tvm.Limits(),
        steps,
    )
    assert seen["output"].decode().split() == [text(-value) for value in reversed(values)]
    assert steps["native", "NativeTier"] > 2 * len(values)


def test_numbers_in_input():
    dice = Random(2)
    lines = [
        f"{dice.choice('+- ')}{dice.randrange(10 ** dice.randrange(1, 18))}".strip()
        for _ in range(600)
    ]
    lines = [
        line[:at] + "." + line[at:] for line in lines for at in [dice.randrange(1, len(line) + 1)]
    ]
    result = run(
        LOOP.format("read atof writef writeln", 600),
        "paris",
        input="\r\n".join(lines),
        engine="native",
    )
    assert result.output.split() == [javascript_real(float(line)) for line in lines]


@pytest.mark.parametrize(
    "index", ["pushg 0", "pushi 599 pushg 0 sub", "pushg 0 pushi 211 mul pushi 600 mod"]
)
def test_indexing_an_accented_string(index):
    text = "".join(Random(3).choices("aé€😀", k=600))
    expected = {"pushg 0": text, "pushi 599 pushg 0 sub": text[::-1]}.get(index) or "".join(
        text[n * 211 % 600] for n in range(600)
    )
    assert (
        run(
            LOOP.format(f'pushs "{text}" {index} charat writechr', 600), "paris", engine="native"
        ).output
        == expected
    )


def test_strings_that_share_their_characters_stay_apart():
    body = (
        'pushs "a" pushg 1 concat pushs "b" pushg 1 concat pushg 1 pushs "<" concat pushg 1 pushs ">" concat'
        " storeg 1 writes writes writes"
    )
    source = LOOP.format(body, 400).replace("start", f'pushs "{"é" * 250}" start')
    texts = [">" * n + "é" * 250 for n in range(400)]
    assert run(source, "paris", engine="native").output == "".join(f"<{t}{t}b{t}a" for t in texts)


@pytest.mark.parametrize("engine", [*ENGINES, "auto"])
@pytest.mark.parametrize(
    ("machine", "source", "steps"),
    [
        # A block of two counts 160 bytes, so 6553 fit in a MiB; the dropped ones and cycles count nothing.
        ("paris", "pushi 0 start a: alloc 2 dup 1 pushg 0 store 0 storeg 0 jump a", 2 + 6553 * 6),
        ("paris", "pushi 0 start a: alloc 0 pop 1 alloc 2 dup 1 pushg 0 store 0 storeg 0 jump a", 2 + 6553 * 8),
        ("paris", 'a: pushs "x" jump a', 8192 * 2),
        ("t", "a: galloc 1 | jump a | halt", 131072 * 2),
        # The old string and the new are both alive: 524 and 525 thousand characters are too many.
        ("t", f'sconst "" | a: sconst "{"é" * 1000}" | sadd | jump a | halt', 1 + 524 * 3 + 1),
    ],
    ids=["chain", "chain and garbage", "strings", "globals", "growing string"],
)  # fmt: skip
def test_the_memory_limit_strikes_at_one_step_in_every_tier(machine, source, steps, engine):
    result = run(
        source, machine, profile="ewvm" if machine == "paris" else None, engine=engine, max_memory=1
    )
    assert (result.outcome, result.steps) == ("memory", steps)


@pytest.mark.parametrize("engine", ENGINES)
def test_dropped_cycles_and_strings_are_reclaimed(engine):
    body = f'alloc 50 dup 1 dup 1 store 0 pushg 0 stri pushs "{"x" * 900}" concat store 1'
    assert (
        run(LOOP.format(body, 5000), "paris", profile="ewvm", engine=engine, max_memory=1).outcome
        == "done"
    )


@pytest.mark.parametrize("most_mebibytes", [30, 45, 60, 80])
@pytest.mark.parametrize(
    "body", ["alloc 9 dup 1 pushg 1 store 0 storeg 1", f'alloc 2 dup 1 pushg 1 store 0 dup 1 pushg 0 stri pushs "{"x" * 200}" concat store 1 storeg 1'],
    ids=["blocks", "strings"],
)  # fmt: skip
def test_a_run_goes_on_when_native_memory_cannot_grow(monkeypatch, body, most_mebibytes):
    def grow_to(engine, size, grow=Engine.grow_to):
        if size > most_mebibytes << 20:
            raise MemoryError
        return grow(engine, size)

    monkeypatch.setattr(Engine, "grow_to", grow_to)
    source = (
        LOOP.format(body, 100_000)
        .replace("start", "pushi 0 start")
        .replace("stop", "pushg 0 writei stop")
    )
    result = run(source, "paris", profile="ewvm", engine="native")
    assert (result.outcome, result.output) == ("done", "100000")
