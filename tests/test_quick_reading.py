"""A command line means the same whether or not typer reads it."""

import sys
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tassembler.cli import app as tassembler_app
from tassembler.cli import assembling
from tassembler.cli import entry as tassembler_entry
from tassembler.cli.startup import postponed
from tvm.cli import app as tvm_app
from tvm.cli import entry as tvm_entry
from tvm.cli import quick

GOOD = ["1", "5", "0", "native", "tuga", "svm", "paris"]
ODD = [
    "-1",
    "+3",
    "1_0",
    " 7",
    "1.5",
    "1e3",
    "nan",
    "inf",
    "0x10",
    "٣",
    "",
    "-",
    "--",
    "a=b",
    "Fava",
]
STRAYS = ["-o", "-ox", "-o=x", "--max", "-h", "--count=1", "--asm", "--", "-", "", "b.tbc"]


def command_lines(known):
    """Generate command lines from the `known` options, with good values and odd ones."""
    values = st.sampled_from(GOOD) | st.sampled_from(ODD + list(known))
    valued = st.sampled_from([flag for flag in known if known[flag]] + ["-o"])
    pieces = st.one_of(
        st.tuples(valued, values),
        st.builds(lambda flag, value: (f"{flag}={value}",), valued, values),
        st.tuples(st.sampled_from([flag for flag in known if not known[flag]])),
        st.tuples(st.sampled_from(STRAYS)),
    )
    lines = st.lists(pieces, max_size=3).flatmap(lambda some: st.permutations([*some, ("a",)]))
    return lines.map(lambda line: [word for piece in line for word in piece])


def meaning(run_command_line, words):
    """Return the exit status, and the files and settings that the command would work on."""
    asked = []

    def work(files, how):
        fields = dict(vars(how))
        if limits := fields.pop("limits", None):
            fields |= {name: getattr(limits, name) for name in limits.__slots__}
        asked.append((files, fields))
        return 0

    with (
        patch.object(sys, "argv", ["command", *words]),
        patch.object(tvm_entry, "run_file", work),
        patch.object(tvm_app, "run_file", work),
        patch.object(assembling, "assemble_files", work),
        patch("gc.disable"),
    ):
        return run_command_line(), asked


@pytest.mark.parametrize(
    ("run_command_line", "quick_options"),
    [
        (tvm_entry._run_command_line, quick.TVM_OPTIONS),
        (tassembler_entry._run_command_line, tassembler_entry.QUICK_OPTIONS),
    ],
    ids=["tvm", "tassembler"],
)
def test_both_readings_are_equal(run_command_line, quick_options):
    read_quickly = set()

    @settings(max_examples=500)
    @given(command_lines(quick_options))
    def equal(words):
        files, options = quick.read(words, quick_options)
        if files:
            read_quickly.update(options)
            found = meaning(run_command_line, words)
            with patch.object(quick, "read", return_value=([], {})):
                assert found == meaning(run_command_line, words)

    equal()
    assert len(read_quickly) > len(quick_options) / 2


def test_the_quick_reading_knows_the_formats():
    for format in tassembler_app.Format:
        assert quick.read(["a", "--format", format], tassembler_entry.QUICK_OPTIONS)[0]


def test_a_postponed_module_is_imported_when_it_is_used(monkeypatch):
    monkeypatch.delitem(sys.modules, "colorsys", raising=False)
    with postponed("colorsys"):
        import colorsys
    assert "colorsys" not in sys.modules
    assert colorsys.rgb_to_hsv(1, 0, 0) == (0, 1, 1)
