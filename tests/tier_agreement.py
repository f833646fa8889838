"""Runs one generated program in every tier and compares. `make soak` runs this file for long."""

import sys
from collections import Counter
from contextlib import ExitStack
from functools import partial
from random import Random
from unittest.mock import patch

import generated_programs
from support import translate
from tvm import runner
from tvm.base.limits import Limits
from tvm.jit import policy
from tvm.jit.backends.handover import Tier
from tvm.jit.backends.python.host import PythonTier
from tvm.jit.backends.wasm import strings
from tvm.jit.backends.wasm.host import NativeTier
from tvm.machines.paris.values import HeapAddress
from tvm.runtime.blocks import BLOCK_MASK, HEADER
from tvm.runtime.console import Console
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
    cells = [stack, getattr(machine, "globals", [])[:], getattr(machine, "numbered_blocks", [])[:]]
    # Tiers collect at different moments, so only the blocks that can be reached are compared.
    reached = set()
    for part in cells:
        for block in (value & BLOCK_MASK for value in part if type(value) is HeapAddress):
            if block not in reached:
                reached.add(block)
                cells.append(machine.heap[block : block + HEADER + machine.heap[block]])
    described = [[_described(machine, value) for value in part] for part in cells]
    return {
        "registers": (
            machine.pc,
            machine.fp,
            machine.height(),
            getattr(machine, "strings_made", 0),
        ),
        "calls": (machine.return_addresses[:], machine.saved_fps[:]),
        "cells": described,
    }


def _described(machine, value):
    if type(value) is HeapAddress:
        return machine.show(value)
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


def observe(program, engine, limits, compiled_steps, seed=0):
    output, warnings = bytearray(), []
    console = Console(
        partial(next, iter(generated_programs.typed_input(seed)), b""),
        output.extend,
        warnings.append,
    )
    machine = runner.start(program, Options(limits, engine=engine, seed=1, maze=True), console)
    real_run, real_translate = Tier.run, NativeTier.translate

    def counting_run(tier, code, budget):
        before = machine.steps
        ending = real_run(tier, code, budget)
        compiled_steps[engine, type(tier).__name__] += machine.steps - before
        return ending

    def checked_translate(tier, region):
        try:
            return real_translate(tier, region)
        except MemoryError:
            raise AssertionError("wasmtime refused the module") from None

    with ExitStack() as patches:
        patches.enter_context(patch.object(NativeTier, "translate", checked_translate))
        patches.enter_context(patch.object(Tier, "run", counting_run))
        # With these, `auto` moves between all the tiers within a few thousand steps.
        patches.enter_context(patch.object(runner, "WARM_UP_STEPS", 50))
        patches.enter_context(patch.object(runner, "WARM_UP_SECONDS", 0))
        patches.enter_context(patch.object(runner, "SLICE_STEPS", 50))
        patches.enter_context(patch.object(strings, "_MIN_SPACE", 3000))  # and it collects often
        patches.enter_context(patch.object(PythonTier, "slice_steps", 700))
        patches.enter_context(patch.object(policy, "compile_cost", lambda _: 100_000))
        if engine == "native":  # it stays, however badly that pays
            patches.enter_context(
                patch.object(policy.Placement, "should_move_to_python", return_value=False)
            )
        result = runner.execute(machine)
    state = state_of(machine, goes_on=result.outcome == "done")
    machine.collect()
    is_exact = result.outcome == "done" or not program.profile.startswith("classic")  # stale cells
    state["memory"] = machine.memory.used if is_exact else None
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
    expected = observe(program, "interp", limits, compiled_steps, seed)
    for engine in ("python", "native", "auto"):
        found = observe(program, engine, limits, compiled_steps, seed)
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
