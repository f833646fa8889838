"""Breakpoints with a condition, through the requests that the page makes."""

from random import Random
from unittest.mock import patch

import pytest

from debugger_requests import started
from support import write_program
from tlab.debugger import history

# Line 4 is first reached after 3 steps, and then every 8. At hit n, the global holds n - 1.
LOOP = (
    "galloc 1 | iconst 0 | gstore 0 | a: gload 0 | iconst 1 | iadd | gstore 0"
    " | gload 0 | iconst 5000 | ieq | jumpf a | halt"
)
END = 3 + 8 * 5000 + 1


def step_of_hit(n):
    return 3 + 8 * (n - 1)


def set_conditions(ask, conditions, plain=()):
    return ask("breakpoints", lines=[[*conditions, *plain]], breakpointConditions=[conditions])


def cell(place, index, value):
    return {"place": place, "index": index, "value": value}


@pytest.mark.parametrize("engine", ["interp", "python", "native"])
@pytest.mark.parametrize("condition", [{"hit": "4000"}, cell("globals", "0", "3999")])
def test_it_stops_once_forwards_and_once_backwards(tmp_path, condition, engine):
    ask = started(write_program(tmp_path, LOOP), engine=engine)
    set_conditions(ask, {4: condition})
    actions = "continue", "continue", "rewind", "rewind", "continue", "reset", "continue"
    stops = [(state["steps"], state["cause"]) for state in map(ask, actions)]
    there = step_of_hit(4000), "breakpoint"
    assert stops == [there, (END, ""), there, (0, ""), there, (0, ""), there]


@pytest.mark.parametrize("seed", range(6))
def test_hits_count_from_the_start_whatever_the_user_did_before(tmp_path, seed):
    ask, random = started(write_program(tmp_path, LOOP.replace("5000", "60"))), Random(seed)
    end, steps, wanted = 3 + 8 * 60 + 1, 0, []
    with patch.multiple(history, SINGLE_STEPS=6, SNAPSHOT_SECONDS=0.0005):
        for _ in range(60):
            action = random.choice(["set", "reach", "back", "step", "continue", "rewind"])
            count = random.randint(1, 200)
            later = [step for step in wanted if step > steps]
            if action == "set":
                first, second = random.randint(1, 70), random.randint(1, 70)
                set_conditions(ask, {4: {"hit": first}, 6: {"hit": second}})
                wanted = [step_of_hit(n) + by for n, by in ((first, 0), (second, 2)) if n <= 60]
                continue
            steps = {
                "reach": count,
                "back": max(0, steps - count),
                "step": min([*later, steps + count, end]),
                "continue": min([*later, end]),
                "rewind": max([0, *(step for step in wanted if step < steps)]),
            }[action]
            assert ask(action, count=count)["steps"] == steps


def test_a_hit_that_waits_for_input_counts_once(tmp_path):
    ask = started(write_program(tmp_path, "START | a RD | PRN | JMP a", "mvd"))
    set_conditions(ask, {2: {"hit": "3"}})
    assert ask("continue")["status"] == "input"
    assert ask("input", text="1", input="")["status"] == "input"
    state = ask("input", text="2", input="")
    assert (state["steps"], state["cause"]) == (7, "breakpoint")


def test_a_condition_that_changes_while_it_runs(tmp_path):
    ask = started(write_program(tmp_path, LOOP), engine="interp")
    set_conditions(ask, {4: {"hit": "9000"}})
    workspace = ask.handler.workspace
    with patch.object(history, "_SLICE_SECONDS", 0):
        workspace.movement = workspace.timeline.resume()
        while workspace.timeline.steps < 500:
            workspace.advance()
        assert set_conditions(ask, {4: {"hit": "200"}})["steps"] == step_of_hit(200)


@pytest.mark.parametrize(
    ("machine", "source", "condition"),
    [
        ("t", "dconst 2.5 | halt", cell("top", "", "2.5")),
        ("t", "tconst | halt", cell("stack", "0", "True")),
        ("t", "iconst 4 | call f | f: halt", cell("frame", "-1", "4")),
        ("paris", "alloc 2 dup 1 pushi 7 store 1 | stop", cell("heap", "1(1)", "7")),
        ("mvd", "START | LDC 5 | STR 7 | HLT", cell("memory", "7", "5")),
        ("atomc", "PUSH.i 5 | STORE.i n | HALT", cell("globals", "n", "5")),
    ],
)
def test_a_cell_in_each_place(tmp_path, machine, source, condition):
    ask = started(write_program(tmp_path, source, machine))
    last_line = source.count("|") + 1
    for value, cause in ((condition["value"], "breakpoint"), ("1", "")):
        ask("reset")
        set_conditions(ask, {last_line: {**condition, "value": value}})
        assert ask("continue")["cause"] == cause


@pytest.mark.parametrize(
    ("condition", "error"),
    [
        ({"hit": "0"}, "a whole number from 1 to"),
        ({"hit": "²"}, "a whole number from 1 to"),
        ({"hit": "9" * 5000}, "a whole number from 1 to"),
        (cell("heap", "1(0)", "1"), "no cells in that place"),
        (cell("stack", "-1", "1"), '"-1" does not name a cell; give the number beside'),
        (cell("stack", "", "1"), "the cell is missing"),
        (cell("globals", "m", "1"), 'no global "m"; the program has: n'),
        (cell("top", "", "seven"), '"seven" is not a value'),
    ],
)
def test_a_wrong_condition_is_explained_and_stops_every_time(tmp_path, condition, error):
    ask = started(write_program(tmp_path, "PUSH.i 5 | STORE.i n | HALT", "atomc"))
    assert error in ask("condition", condition=condition)["conditionError"]
    set_conditions(ask, {2: condition})
    state = ask("continue")
    assert state["steps"] == 1
    assert "line 2 stops every time" in state["warnings"][0]


@pytest.mark.parametrize("condition", [None, {"hit": "1"}])
def test_continue_stops_on_the_first_instruction_and_then_goes_on(tmp_path, condition):
    ask = started(write_program(tmp_path, "tconst | halt"))
    set_conditions(ask, {1: condition} if condition else {}, plain=[1])
    stops = [(state["steps"], state["cause"]) for state in map(ask, ["continue"] * 2)]
    assert stops == [(0, "breakpoint"), (2, "")]
