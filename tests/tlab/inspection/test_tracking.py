"""A recorded history is checked by computing each value again, from the program's own constants."""

import operator
import re
from collections import Counter
from functools import partial
from unittest.mock import patch

import pytest

import generated_programs
from support import translate
from tlab.inspection import tracking
from tlab.inspection.observing import execute_observed
from tvm import runner
from tvm.base.limits import Limits
from tvm.runtime.console import Console
from tvm.runtime.options import Options


def quotient(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


# What the instructions on integers do, from the machines' manuals.
ARITHMETIC = {
    "iadd ADD ADD.i": operator.add,
    "isub SUB SUB.i": operator.sub,
    "imult MUL MULT MUL.i": operator.mul,
    "idiv DIV DIVI DIV.i": quotient,
    "imod MOD": lambda a, b: a - b * quotient(a, b),
    "iuminus INV NEG.i": operator.neg,
    "INF CME LESS.i": operator.lt,
    "SUP CMA GT.i": operator.gt,
    "CEQ EQUAL.i": operator.eq,
}
OPERATIONS = {name: compute for names, compute in ARITHMETIC.items() for name in names.split()}
CONSTANTS = ("iconst", "PUSHI", "LDC", "PUSH.i")


def is_small_integer(text):
    return bool(re.fullmatch(r"-?\d{1,9}", text))


class Checker(tracking.ValueTracker):
    """Checks each value that a step uses. The values under it were checked when they were used."""

    def __init__(self, machine, last, counts):
        super().__init__(machine, last)
        self.counts = counts
        self.recomputed = {}

    def before_step(self):
        super().before_step()
        moved = [record.moved for record in self.latest_moves if record.moved]
        for value in (*self.latest.operands, *moved):
            if value.made_by:
                self.check(value)

    def check(self, value):
        step = value.made_by
        op, operands = self.machine.program.code[step.address]
        inputs = [self.recomputed.get(operand) for operand in step.operands]
        if step.moved and step.moved.made_by:
            assert value.text == step.moved.text, f"{op.name} at step {step.number}"
            self.counts["moves"] += 1
            result = self.recomputed.get(step.moved)
        elif op.name in CONSTANTS:
            result = operands[0]
        elif op.name in OPERATIONS and None not in inputs:
            result = int(OPERATIONS[op.name](*inputs))
            self.counts["operations"] += 1
        else:  # a leaf: input, or an instruction that this test does not compute
            result = int(value.text) if is_small_integer(value.text) else None
        if result is not None and is_small_integer(str(result)):  # larger ones wrap or round
            assert value.text == str(result), f"{op.name} at step {step.number}"
            self.recomputed[value] = result


def run_checked(program, seed, engine, last, counts):
    output = bytearray()
    typed = partial(next, iter(generated_programs.typed_input(seed)), b"")
    options = Options(Limits(max_steps=5000, max_memory=4), engine=engine, seed=1, maze=True)
    machine = runner.start(program, options, Console(typed, output.extend, lambda _: None))
    result = execute_observed(machine, [Checker(machine, last, counts)] if last else [])
    return bytes(output), result.outcome, result.steps, result.message


@pytest.mark.parametrize(("machine", "profile"), generated_programs.TARGETS)
def test_computing_a_value_again_from_its_history_gives_the_value(machine, profile):
    counts = Counter()
    for seed in range(25):
        text = generated_programs.program(machine, seed)
        program, _ = translate(text, machine, profile=profile, warnings=False)
        plain = run_checked(program, seed, "interp", None, counts)
        assert run_checked(program, seed, "interp", 5000, counts) == plain
    assert counts["moves"] > 2000 and counts["operations"] > 500


@pytest.mark.parametrize(("machine", "profile"), generated_programs.TARGETS)
@pytest.mark.parametrize("engine", ["python", "native"])
def test_a_stretch_in_the_middle_of_compiled_code_changes_nothing(machine, profile, engine):
    counts = Counter()
    for seed in range(8):
        text = generated_programs.program(machine, seed)
        program, _ = translate(text, machine, profile=profile, warnings=False)
        plain = run_checked(program, seed, "interp", None, counts)
        with patch.multiple(tracking, LAST_STRETCH=300, LONGEST_RUN_FOLLOWED_WHOLE=300):
            assert run_checked(program, seed, engine, plain[2] * 2 // 3 + 1, counts) == plain
    assert counts["moves"] > 20
