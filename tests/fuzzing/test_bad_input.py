"""Quick, seeded forms of `make fuzz`, and every input with which it has found a fault."""

from functools import cache
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzz_targets import TARGETS, seeds

FINDINGS = sorted(Path(__file__).with_name("findings").glob("*"))
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 2), st.binary(max_size=2)), min_size=1, max_size=3
)


@cache
def seeds_of(target):
    return list(seeds(target))


@pytest.mark.parametrize("target", TARGETS)
@given(choice=st.integers(0, 1000), edits=EDITS)
def test_a_damaged_file(target, choice, edits):
    data = seeds_of(target)[choice % len(seeds_of(target))]
    for where, length, replacement in edits:
        at = int(where * len(data))
        data = data[:at] + replacement + data[at + length :]
    TARGETS[target](data)


@pytest.mark.parametrize("path", FINDINGS, ids=lambda path: path.name)
def test_a_past_finding(path):
    TARGETS[path.name.partition("-")[0]](path.read_bytes())
