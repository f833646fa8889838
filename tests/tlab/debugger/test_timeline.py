"""Stepping, continuing and going back, against the states that single steps give."""

from contextlib import contextmanager
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import generated_programs
from support import translate
from tier_agreement import state_of
from tlab.debugger import history, snapshots, trap_runner
from tlab.debugger.timeline import Timeline
from tvm.base.limits import Limits
from tvm.runtime.options import Options

COUNTER = "galloc 1 | iconst 0 | gstore 0 | a: gload 0 | iconst 1 | iadd | gstore 0 | jump a | halt"
CALLS = "call f | halt | f: call g | ret 0 | g: iconst 1 | iprint | ret 0"


def complete(movement):
    for _ in movement:
        pass


def opened(source, machine="t", profile=None, engine="auto", **limits):
    return Timeline(
        translate(source, machine, profile=profile, warnings=False)[0],
        Options(Limits(**limits), engine=engine, seed=1),
    )


def generated(machine, profile, seed, engine):
    source = generated_programs.program(machine, seed, guessable=machine == "paris" and not profile)
    timeline = opened(source, machine, profile, engine, max_memory=4, max_steps=3000)
    timeline.type_in(generated_programs.INPUT)
    timeline.type_in(None)
    return timeline


@contextmanager
def hurried():
    """Compiled code and snapshots come within a few steps."""
    with (
        patch.multiple(history, SINGLE_STEPS=6, SNAPSHOT_SECONDS=0.0005),
        patch.object(snapshots, "MAX_SNAPSHOTS", 5),
    ):
        yield


def everything(timeline):
    timeline.io.console.flush()
    return (
        state_of(timeline.machine),
        timeline.steps,
        timeline.io.output,
        timeline.io.warnings,
        timeline.view.walker(),
        [[*map(panel.row, range(min(panel.count, 60)))] for panel in timeline.view.panels()],
    )


@pytest.mark.parametrize(("machine", "profile"), generated_programs.TARGETS)
@settings(max_examples=6)
@given(seed=st.integers(0, 10**6), strides=st.lists(st.integers(1, 400), min_size=2, max_size=6))
def test_going_back_restores_exactly_the_earlier_state(machine, profile, seed, strides):
    with hurried():
        timeline = generated(machine, profile, seed, ("python", "native")[seed % 2])
        past = {0: everything(timeline)}
        for stride in strides:
            complete(timeline.step(stride))
            if timeline.stop:
                break
            past[timeline.steps] = everything(timeline)
        for steps in [*reversed(past), *past]:
            if steps < timeline.steps or timeline.stop:
                complete(timeline.back(timeline.steps - steps))
            elif steps > timeline.steps:
                complete(timeline.step(steps - timeline.steps))
            assert everything(timeline) == past[steps]


def compare_with_single_steps(machine, profile, seed, engine):
    quick, slow = (
        generated(machine, profile, seed, engine),
        generated(machine, profile, seed, "interp"),
    )
    addresses = range(len(quick.machine.program.code))
    quick.breakpoints.replace(frozenset(Random(seed).choices(addresses, k=2)))
    stops = {0: everything(slow)}
    if 0 in quick.breakpoints.plain:
        complete(quick.resume())  # it stops before the first step
    while not quick.stop and len(stops) < 6:
        with hurried():
            complete(quick.resume())
        while True:
            complete(slow.run(slow.steps + 1))
            if slow.stop or slow.machine.pc in quick.breakpoints.plain:
                break
        assert (everything(quick), repr(quick.stop)) == (everything(slow), repr(slow.stop))
        if not slow.stop or slow.machine.pc in quick.breakpoints.plain:
            stops.setdefault(slow.steps, None if slow.stop else everything(slow))
    for steps in reversed([steps for steps in stops if steps < quick.steps]):
        with hurried():
            complete(quick.rewind())
        assert everything(quick) == stops[steps]


@pytest.mark.parametrize(("machine", "profile"), generated_programs.TARGETS)
@pytest.mark.parametrize("engine", ["python", "native"])
def test_continuing_and_running_back_meet_the_states_of_single_steps(machine, profile, engine):
    for seed in range(4):
        compare_with_single_steps(machine, profile, seed, engine)


def test_a_breakpoint_after_a_long_loop_and_back_to_its_last_turn():
    turns = 3_000_000
    timeline = opened(
        COUNTER.replace("jump a", f"gload 0 | iconst {turns} | ieq | jumpf a | tconst")
    )
    timeline.breakpoints.replace(frozenset({11}))
    with patch.object(trap_runner, "interpret", wraps=trap_runner.interpret) as interpreted:
        complete(timeline.resume())
    assert (timeline.steps, timeline.machine.globals[:], interpreted.called) == (
        3 + 8 * turns,
        [turns],
        False,
    )
    timeline.breakpoints.replace(frozenset({3}))
    complete(timeline.rewind())
    assert (timeline.steps, timeline.machine.globals[:]) == (3 + 8 * (turns - 1), [turns - 1])


def test_running_back_finds_the_last_of_many_hits_long_ago():
    first = COUNTER.replace("jump a | halt", "gload 0 | iconst 50000 | ieq | jumpf a")
    timeline = opened(first + " | b: jump b | halt")
    complete(timeline.step(3_000_000))
    timeline.breakpoints.replace(frozenset({3}))
    complete(timeline.rewind())
    assert (timeline.steps, timeline.cause) == (3 + 8 * 49_999, "breakpoint")


def test_a_breakpoint_that_is_set_while_it_runs():
    timeline = opened(COUNTER)
    movement = timeline.resume()
    while timeline.steps < 1_000_000:
        next(movement)
    timeline.breakpoints.replace(frozenset({6}))
    complete(movement)
    assert (timeline.machine.pc, timeline.machine.globals[:]) == (6, [(timeline.steps - 6) // 5])


def test_strings_are_made_again_after_going_back_to_before_the_first():
    count = "gload 0 | iconst 1 | iadd | gstore 0 | gload 0"
    source = (f"galloc 2 | iconst 0 | gstore 0 | a: {count} | iconst 5000 | ieq | jumpf a"
              f" | b: {count} | itos | gstore 1 | jump b | halt")  # fmt: skip
    timeline, loop = opened(source, engine="native"), 3 + 8 * 5000
    complete(timeline.run(20_000))
    timeline.keep_snapshot()
    complete(timeline.run(loop + 8 * 3000))
    for _ in range(2):
        del timeline.snapshots.kept[2:]
        complete(timeline.replay_to(loop + 8 * 2000))
        assert timeline.machine.globals[:] == [7000, "7000"]


def test_a_warning_is_given_again_after_going_back_before_it():
    timeline = opened("pushi 0 a: pushg 0 pushi 1 add dup 1 storeg 0 pushi 9000 sup jz a"
                  " b: pushg 5 pop 1 jump b", "paris", "classic", "python")  # fmt: skip
    complete(timeline.step(200_000))
    warned = timeline.io.warnings
    timeline.snapshots.keep_only_first()
    complete(timeline.back())
    assert (len(warned), timeline.io.warnings) == (1, warned)


def test_over_and_out():
    timeline = opened(CALLS)
    complete(timeline.step())
    complete(timeline.step_over())
    assert (timeline.machine.pc, everything(timeline)[2]) == (3, b"1\n")
    complete(timeline.back(3))
    assert (timeline.machine.pc, everything(timeline)[2]) == (4, b"")
    complete(timeline.step_out())
    assert timeline.machine.pc == 3


def test_breakpoints_in_both_directions():
    timeline = opened(COUNTER)
    timeline.breakpoints.replace(frozenset({6}))
    for _ in range(3):
        complete(timeline.resume())
    assert (timeline.steps, timeline.cause) == (16, "breakpoint")
    complete(timeline.rewind())
    assert timeline.steps == 11
    timeline.breakpoints.replace(frozenset())
    complete(timeline.rewind())
    assert timeline.steps == 0


def test_a_watched_cell_stops_after_its_change_and_backwards_before_it():
    timeline = opened(COUNTER)
    complete(timeline.step(3))
    timeline.watched = {"globals:0"}
    complete(timeline.resume())
    assert (timeline.machine.globals[:], timeline.cause) == ([1], "watch")
    complete(timeline.rewind())
    assert (timeline.machine.globals[:], timeline.machine.pc) == ([0], 6)


def test_a_watched_heap_cell_is_followed_through_collections():
    timeline = opened("pushi 0 alloc 9 pop 1 alloc 2 a: alloc 5000 pop 1 pushg 0 pushi 1 add dup 1 storeg 0"
                  " pushi 50 equal jz a pushi 7 store 1 stop", "paris")  # fmt: skip
    complete(timeline.step(4))
    timeline.watched = {"heap:2:1"}
    complete(timeline.resume())
    assert (timeline.cause, timeline.machine.pc, timeline.machine.collections > 2) == (
        "watch",
        16,
        True,
    )


def test_millions_of_steps_keep_few_snapshots():
    timeline = opened(COUNTER)
    complete(timeline.step(2_000_003))
    assert len(timeline.snapshots.kept) <= snapshots.MAX_SNAPSHOTS
    complete(timeline.back(1_500_000))
    assert timeline.machine.globals[:] == [100_000]


def test_an_error_stops_before_its_instruction_and_can_be_left_backwards():
    timeline = opened("iconst 1 | iconst 0 | idiv | halt")
    complete(timeline.resume())
    assert (timeline.stop.message, timeline.machine.pc, timeline.machine.stack) == (
        "division by 0",
        2,
        [1, 0],
    )
    complete(timeline.back())
    assert (timeline.stop, timeline.machine.stack) == (None, [1])


def test_input_chance_and_the_mouse_are_replayed():
    timeline = opened(
        "read writes getmouse writei writei pushi 1000000 random writei stop", "paris"
    )
    movement = timeline.resume()
    next(movement)
    assert timeline.needs_input
    timeline.type_in("hi")
    timeline.io.mouse = (3, 4)
    complete(movement)
    first = everything(timeline)
    timeline.io.mouse = (8, 9)
    complete(timeline.rewind())
    complete(timeline.resume())
    assert first[2].startswith(b"hi43")
    assert everything(timeline) == first


def test_the_step_limit_holds():
    timeline = opened(COUNTER, max_steps=1000)
    complete(timeline.resume())
    assert (timeline.steps, timeline.stop.outcome) == (1000, "steps")


def test_pausing_a_replay_keeps_the_place():
    timeline = opened(COUNTER)
    complete(timeline.step(5000))
    with patch.object(history, "_SLICE_SECONDS", 0):
        replay = timeline.back()
        next(replay)
        assert timeline.steps < 4999
        complete(timeline.pause(replay))
    assert timeline.steps == 4999


@pytest.mark.parametrize(
    ("machine", "source", "cell", "maker"),
    [
        ("t", "galloc 1 | iconst 2 | iconst 3 | iadd | gstore 0 | halt", "globals:0", 3),
        ("paris", "ALLOC 2 | PUSHG 0 | PUSHI 5 | STORE 1 | STOP", "heap:1:1", 2),
        ("mvd", "START | LDC 5 | STR 7 | LDV 7 | HLT", "memory:7", 1),
        ("atomc", "PUSH.i 5 | DUP | STORE.i n | PUSH.i 0 | DIV.i", "stack:0", 0),
    ],
)
def test_a_cell_leads_to_the_instruction_that_made_its_value(machine, source, cell, maker):
    timeline = opened(source, machine)
    complete(timeline.resume())
    complete(timeline.to_origin_of(cell, "5"))
    assert (timeline.machine.pc, timeline.steps, timeline.stop) == (maker, maker, None)
    assert timeline.derivation.splitlines()[1].startswith("  5 = ")
    complete(timeline.step())
    assert timeline.derivation == ""


def test_a_cell_with_no_known_origin_leaves_the_run_where_it_is():
    timeline = opened("galloc 2 | iconst 9 | gstore 1 | " + COUNTER.removeprefix("galloc 1 | "))
    complete(timeline.step(1_000_000))
    complete(timeline.to_origin_of("globals:1", "9"))
    assert timeline.steps == 1_000_000 and "earlier steps are not followed" in timeline.derivation
    complete(timeline.to_origin_of("globals:0", "199999"))
    assert timeline.machine.program.text(timeline.machine.pc) == "iadd"
    assert timeline.steps > 1_000_000 - 10
