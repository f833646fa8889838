"""Compiled code guesses. Each program here makes a guess fail, late, and must not be able to tell."""

from collections import Counter

import pytest

from support import translate
from tier_agreement import observe
from tvm.base.limits import Limits


def loop(counter, rounds, body, name="top"):
    """Paris code that counts in a cell, such as `g 0` or `l 1`."""
    return (
        f"pushi 0 store{counter} {name}: push{counter} pushi {rounds} inf jz {name}end {body}"
        f" push{counter} pushi 1 add store{counter} jump {name} {name}end: "
    )


def around(body, functions="", rounds=60):
    return f"pushn 40 start {loop('g 0', rounds, body)} pushg 1 writei stop {functions}"


SUMS = f"f: pushn 1 {loop('l 0', 5, 'pushg 1 pushl -1 ftoi add storeg 1', 'in')} pop 1 return"
PROGRAMS = {
    # The elements 30, 29, ... are stored to, and the last ones are the variables.
    "a store that reaches a variable": (
        around("pushgp pushi 30 pushg 0 sub pushi 7 storen pushg 1 pushg 2 add storeg 1", rounds=30),
        "14",
    ),
    "a store that reaches a local": (
        around(
            "pusha f call",
            "f: pushn 30 "
            + loop("l 29", 29, "pushfp pushl 29 pushi 2 storen pushg 1 pushl 20 add storeg 1", "in")
            + "pop 30 return",
        ),
        str(60 * 9 * 2),
    ),
    "an argument that changes its kind": (
        around("pushg 0 pushi 50 inf jz real pushi 1 jump go real: pushf 2.5 go: pusha f call pop 1", SUMS),
        str(50 * 5 + 10 * 10),
    ),
    "a loop of no turns, over a cell that is not there": (
        "pushn 2 start "
        + loop("g 0", 60, "pushg 0 pushi 40 inf jz bare pushn 9 pusha f call pop 9 jump on bare: pusha f call on:")
        + "pushg 1 writei stop f: pushn 1 in: pushl 0 pushi 40 pushg 0 sub inf jz out"
        " pushg 1 pushl -9 add pushi 1 add storeg 1 pushl 0 pushi 1 add storel 0 jump in out: pop 1 return",
        str(sum(range(41))),
    ),
    "a sum that rises past 53 bits": (
        f"pushi 0 pushi {2**53 - 50} start {loop('g 0', 60, 'pushg 1 pushi 1 add storeg 1')} pushg 1 writei stop",
        str(2**53),
    ),
    "a sum that falls past 53 bits": (
        f"pushi 0 pushi {50 - 2**53} start {loop('g 0', 60, 'pushg 1 pushi 1 sub storeg 1')} pushg 1 writei stop",
        str(-(2**53)),
    ),
    "a product that passes 53 bits": (
        around(f"pushg 0 pushi {2**48 + 1} mul pushi 2 mod pushg 1 add storeg 1"),
        str(sum(int(float(n * (2**48 + 1))) % 2 for n in range(60))),
    ),
    "a block that is freed between two reads": (
        "pushn 3 start alloc 1 storeg 2 pushg 2 pushi 1 store 0 "
        + loop("g 0", 60, "pushg 2 load 0 pushg 0 pushi 50 inf jz bad jump on"
                          " bad: pushg 2 free pushg 2 load 0 writei on: writei")
        + "stop",
        "1" * 50,
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_failed_guess_changes_nothing(name):
    source, output = PROGRAMS[name]
    program, report = translate(source, "paris", profile="ewvm", warnings=False)
    assert program, report.render()
    expected, steps = observe(program, "interp", Limits(), Counter()), Counter()
    assert expected["output"].decode() == output
    for engine in ("python", "native", "auto"):
        assert observe(program, engine, Limits(), steps) == expected


@pytest.mark.parametrize("divisor", [2.0, -0.25, 3.0, 2.0**-1074, 2.0**-1023, 2.0**1023])
def test_dividing_by_a_constant_is_exact(divisor):
    source = (
        f"pushi 0 start {loop('g 0', 40, f'pushg 0 itof pushf 7e-300 fmul pushf {divisor!r} fdiv')}"
        "stop"
    )
    program, report = translate(source, "paris", profile="ewvm", warnings=False)
    assert program, report.render()
    quotients = [repr(n * 7e-300 / divisor + 0.0) for n in range(40)]
    for engine in ("python", "native"):
        stack = observe(program, engine, Limits(), Counter())["cells"][0]
        assert [value for _, value, _ in stack[1:]] == quotients
