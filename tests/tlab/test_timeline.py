from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import generated_programs
from support import translate
from tier_agreement import state_of
from tlab.debugger import snapshots, timeline
from tlab.debugger.timeline import Timeline
from tvm.base.limits import Limits
from tvm.runtime.options import Options

COUNTER = "galloc 1 | iconst 0 | gstore 0 | a: gload 0 | iconst 1 | iadd | gstore 0 | jump a | halt"
CALLS = "call f | halt | f: call g | ret 0 | g: iconst 1 | iprint | ret 0"


def complete(movement):
    for _ in movement:
        pass


def opened(source, machine="t", profile=None, **limits):
    return Timeline(
        translate(source, machine, profile=profile, warnings=False)[0], Options(Limits(**limits))
    )


def everything(line):
    line.world.console.flush()
    return (
        state_of(line.machine),
        line.steps,
        line.world.output,
        line.world.warnings,
        line.view.walker(),
    )


@pytest.mark.parametrize(("machine", "profile"), generated_programs.TARGETS)
@settings(max_examples=12)
@given(seed=st.integers(0, 10**6), strides=st.lists(st.integers(1, 400), min_size=2, max_size=6))
def test_going_back_restores_exactly_the_earlier_state(machine, profile, seed, strides):
    with patch.object(timeline, "SNAPSHOT_STEPS", 37), patch.object(snapshots, "MOST_SNAPSHOTS", 5):
        line = opened(generated_programs.program(machine, seed), machine, profile, max_memory=4)
        line.type_in(generated_programs.INPUT)
        line.type_in(None)
        past = {0: everything(line)}
        for stride in strides:
            complete(line.step(stride))
            if line.stop:
                break
            past[line.steps] = everything(line)
        for steps in [*reversed(past), *past]:
            if steps < line.steps or line.stop:
                complete(line.back(line.steps - steps))
            elif steps > line.steps:
                complete(line.step(steps - line.steps))
            assert everything(line) == past[steps]


def test_over_and_out():
    line = opened(CALLS)
    complete(line.step())
    complete(line.step_over())
    assert (line.machine.pc, everything(line)[2]) == (3, b"1\n")
    complete(line.back(3))
    assert (line.machine.pc, everything(line)[2]) == (4, b"")
    complete(line.step_out())
    assert line.machine.pc == 3


def test_breakpoints_in_both_directions():
    line = opened(COUNTER)
    line.breakpoints = {6}
    for _ in range(3):
        complete(line.resume())
    assert (line.steps, line.cause) == (16, "breakpoint")
    complete(line.rewind())
    assert line.steps == 11
    line.breakpoints = set()
    complete(line.rewind())
    assert line.steps == 0


def test_a_watched_cell_stops_after_its_change_and_backwards_before_it():
    line = opened(COUNTER)
    complete(line.step(3))
    line.watched = {"globals:0"}
    complete(line.resume())
    assert (line.machine.globals, line.cause) == ([1], "watch")
    complete(line.rewind())
    assert (line.machine.globals, line.machine.pc) == ([0], 6)


def test_a_watched_heap_cell_is_followed_through_collections():
    line = opened("pushi 0 alloc 9 pop 1 alloc 2 a: alloc 5000 pop 1 pushg 0 pushi 1 add dup 1 storeg 0"
                  " pushi 50 equal jz a pushi 7 store 1 stop", "paris")  # fmt: skip
    complete(line.step(4))
    line.watched = {"heap:2:1"}
    complete(line.resume())
    assert (line.cause, line.machine.pc, line.machine.collections > 2) == ("watch", 16, True)


def test_millions_of_steps_keep_few_snapshots():
    line = opened(COUNTER)
    complete(line.step(2_000_003))
    assert len(line.snapshots.kept) <= snapshots.MOST_SNAPSHOTS
    complete(line.back(1_500_000))
    assert line.machine.globals == [100_000]


def test_an_error_stops_before_its_instruction_and_can_be_left_backwards():
    line = opened("iconst 1 | iconst 0 | idiv | halt")
    complete(line.resume())
    assert (line.stop.message, line.machine.pc, line.machine.stack) == ("division by 0", 2, [1, 0])
    complete(line.back())
    assert (line.stop, line.machine.stack) == (None, [1])


def test_input_chance_and_the_mouse_are_replayed():
    line = opened("read writes getmouse writei writei pushi 1000000 random writei stop", "paris")
    movement = line.resume()
    next(movement)
    assert line.needs_input
    line.type_in("hi")
    line.world.mouse = (3, 4)
    complete(movement)
    first = everything(line)
    line.world.mouse = (8, 9)
    complete(line.rewind())
    complete(line.resume())
    assert first[2].startswith(b"hi43")
    assert everything(line) == first


def test_the_step_limit_holds():
    line = opened(COUNTER, max_steps=1000)
    complete(line.resume())
    assert (line.steps, line.stop.outcome) == (1000, "steps")


def test_pausing_a_replay_keeps_the_place():
    line = opened(COUNTER)
    complete(line.step(5000))
    with patch.object(timeline, "_SLICE_SECONDS", 0):
        replay = line.back()
        next(replay)
        assert line.steps < 4999
        complete(line.pause(replay))
    assert line.steps == 4999
