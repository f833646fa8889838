"""Runs one generated program in every tier and compares. `make soak` runs this file for long."""

import sys
from collections import Counter
from contextlib import ExitStack
from random import Random
from unittest.mock import patch

import generated_programs
from support import translate
from tvm import runner
from tvm.base.limits import Limits
from tvm.jit import tiers
from tvm.jit.backends.handover import Tier
from tvm.jit.backends.wasm.host import NativeTier
from tvm.runtime.console import Console, once
from tvm.runtime.options import Options


def state_of(machine, *, goes_on=True):
    """Everything that a program could observe. After a stop, stale cells may be out of date."""
    stack = machine.stack[: machine.height()]
    stale_shows = machine.program.table.machine == "mvd" or machine.program.profile.startswith(
        "classic"
    )
    if stale_shows and goes_on:
        stack = machine.stack[:]
        while len(stack) > machine.height() and type(stack[-1]) is int and stack[-1] in (0, 666):
            stack.pop()
    heap = machine.heap[: machine.heap_top] if hasattr(machine, "heap") else []
    cells = [stack, getattr(machine, "globals", [])[:], heap]
    return {
        "registers": (
            machine.pc,
            machine.fp,
            machine.height(),
            getattr(machine, "strings_made", 0),
        ),
        "calls": (machine.return_addresses[:], machine.saved_fps[:]),
        "cells": [[_described(machine, value) for value in part] for part in cells],
    }


def _described(machine, value):
    # EWVM may hold a whole number as an int or as a float; adding 0.0 tells neither apart.
    is_number = type(value) in (int, float) and machine.program.profile == "ewvm"
    exact = (
        repr(value + 0.0)
        if is_number
        else repr(value)
        if isinstance(value, int | float)
        else str(value)
    )
    return machine.type_name(value), exact, getattr(value, "number", None)


def observe(program, engine, limits, compiled_steps):
    output, warnings = bytearray(), []
    console = Console(once(generated_programs.INPUT.encode()), output.extend, warnings.append)
    machine = runner.start(program, Options(limits, engine=engine, seed=1, maze=True), console)
    real_run, real_translate = Tier.run, NativeTier.translate

    def counting_run(tier, code, budget):
        before = machine.steps
        ending = real_run(tier, code, budget)
        compiled_steps[engine, type(tier).__name__] += machine.steps - before
        return ending

    def checked_translate(tier, region):
        function = real_translate(tier, region)
        assert function, "wasmtime refused the module"
        return function

    with ExitStack() as patches:
        patches.enter_context(patch.object(NativeTier, "translate", checked_translate))
        patches.enter_context(patch.object(Tier, "run", counting_run))
        # With these, `auto` moves between all the tiers within a few thousand steps.
        patches.enter_context(patch.object(runner, "WARM_UP_STEPS", 50))
        patches.enter_context(patch.object(runner, "SLICE_STEPS", 50))
        patches.enter_context(patch.object(tiers, "NATIVE_DEPOSIT", 0.0001))
        patches.enter_context(patch.object(tiers.PythonTier, "slice_steps", 700))
        patches.enter_context(patch.object(Tier, "compile_cost", lambda *_: 100_000))
        result = runner.execute(machine)
    state = state_of(machine, goes_on=result.outcome == "done")
    seen = {"output": bytes(output), "warnings": warnings, "message": result.message}
    return {**seen, "outcome": result.outcome, "steps": result.steps, **state}


def compare_tiers(machine, profile, seed, compiled_steps):
    """Asserts that all tiers agree, and adds to `compiled_steps` what each compiled tier ran."""
    source = generated_programs.program(machine, seed, guessable=machine == "paris" and not profile)
    program, report = translate(source, machine, profile=profile, warnings=False)
    assert program, report.render()
    dice = Random(seed)
    limits = Limits(
        max_steps=dice.choice([20_000, 20_000, dice.randrange(20_000), dice.randrange(2000)]),
        max_output=dice.choice([200_000, 200_000, dice.randrange(5000)]),
        stack_size=dice.choice([None, None, None, dice.randrange(20, 200)]),
        call_depth=dice.choice([None, None, None, None, dice.randrange(12)]),
        max_memory=dice.choice([1, 4]),
    )
    expected = observe(program, "interp", limits, compiled_steps)
    for engine in ("python", "native", "auto"):
        found = observe(program, engine, limits, compiled_steps)
        different = [part for part in expected if found[part] != expected[part]]
        assert not different, f"{machine} {profile} seed {seed}: {engine} differs in {different}"
    compiled_steps["interp"] += expected["steps"]
    compiled_steps[expected["outcome"]] += 1


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    totals = Counter()
    for seed in range(first, first + count):
        for target in generated_programs.TARGETS:
            compare_tiers(*target, seed, totals)
    print(f"{count * len(generated_programs.TARGETS)} programs agree: {dict(totals)}")
