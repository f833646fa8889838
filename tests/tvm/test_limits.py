"""The limits on steps, time, output, stack and memory, and Ctrl-C. Each engine must obey them."""

import subprocess

import pytest

import ctrl_c
import tvm
from support import ENGINES, command, command_line, run, write_bytecode

PRINT_FOREVER = 'a: sconst "é" | sprint | jump a | halt'
each_engine = pytest.mark.parametrize("engine", ENGINES)


@each_engine
def test_the_step_limit_counts_the_halt(engine):
    assert run("tconst | halt", max_steps=2, engine=engine).outcome == "done"
    result = run("tconst | halt", max_steps=1, engine=engine)
    assert (result.outcome, result.steps, result.exit_status) == ("steps", 1, 4)
    assert "p.tasm:2" in result.message
    assert "--max-steps" in result.message


def test_running_off_the_end_is_not_a_step():
    result = run("NOP", "atomc", max_steps=1)
    assert (result.outcome, result.steps) == ("done", 1)


@each_engine
def test_output_is_kept_up_to_the_limit_in_whole_characters(engine):
    result = run(PRINT_FOREVER, max_output=3001, engine=engine)
    assert (result.outcome, result.output) == ("output", "é\n" * 1000)


@each_engine
def test_the_time_limit_stops_an_endless_loop(engine):
    result = run("a: jump a | halt", timeout=0.05, engine=engine)
    assert result.outcome == "time"
    assert "p.tasm:1" in result.message


def test_the_time_limit_stops_a_read_that_never_ends(tmp_path):
    path = write_bytecode(tmp_path, "RD | HLT", "mvd")
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command_line("tvm", path, "--timeout", "0.1"), **pipes) as process:
        assert process.wait(60) == 4
        assert b"time limit" in process.stderr.read()


@each_engine
@pytest.mark.parametrize(
    ("machine", "source"),
    [("t", "iconst 1 | iprint | a: jump a | halt"), ("mvd", "LDC 1 | PRN | RD | HLT")],
)
def test_ctrl_c(engine, machine, source, tmp_path):
    path = write_bytecode(tmp_path, source, machine)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with ctrl_c.start(command_line("tvm", path, "--engine", engine), **pipes) as process:
        assert process.stdout.readline() == b"1\n"
        ctrl_c.press(process)
        assert process.wait(60) == 130
        assert process.stderr.read().startswith(b"interrupted\n")


@each_engine
def test_the_stack_holds_exactly_its_size(engine):
    result = run("a: iconst 1 | jump a | halt", stack_size=1000, engine=engine)
    assert (result.outcome, result.steps) == ("error", 2000)
    assert "stack overflow" in result.message


@each_engine
def test_call_depth(engine):
    result = run("f: call f | halt", call_depth=300, engine=engine)
    assert (result.steps, "stack overflow" in result.message) == (300, True)


def test_memory_is_refused_just_past_the_limit():
    assert run("galloc 131072 | halt", max_memory=1).outcome == "done"
    assert run("galloc 131073 | halt", max_memory=1).outcome == "memory"
    assert run("alloc 2000000000000 stop", "paris").outcome == "memory"
    assert run("LDC 1 | STR 2000000000 | HLT", "mvd").outcome == "memory"


LONG = f'sconst "{"x" * 5000}"'


@each_engine
def test_dropped_strings_are_freed_and_kept_ones_count(engine):
    limits = {"max_memory": 1, "max_steps": 20_000, "engine": engine}
    assert run(f"a: {LONG} | {LONG} | sadd | pop 1 | jump a | halt", **limits).outcome == "steps"
    kept = run(f"a: {LONG} | {LONG} | sadd | jump a | halt", **limits)
    assert (kept.outcome, kept.steps) == ("memory", 4 * (2**20 // 10_000) + 2)


@each_engine
def test_paris_garbage_does_not_pile_up_and_live_data_counts(engine):
    limits = {"max_memory": 1, "max_steps": 150_000, "engine": engine}
    cycles = 'a: alloc 20 dup 1 dup 1 store 0 pushs "s" store 1 jump a'
    assert run(cycles, "paris", **limits).outcome == "steps"
    chain = "pushi 0 a: alloc 20 dup 1 pushg 0 store 0 storeg 0 jump a"
    assert run(chain, "paris", **limits).outcome == "memory"
    strings = "pushi 0 alloc 50000 a: pushg 1 pushg 0 dup 1 stri storen pushg 0 pushi 1 add storeg 0 jump a"
    assert run(strings, "paris", **limits).outcome == "memory"


def test_a_string_built_at_both_ends_reads_back():
    source = (
        'galloc 2 | sconst "" | gstore 0 | iconst 0 | gstore 1 | a: sconst "(" | gload 0 | sadd | gload 1'
        " | itos | sadd | gstore 0 | gload 1 | iconst 1 | iadd | gstore 1 | gload 1 | iconst 3000 | ilt"
        " | jumpt a | gload 0 | sprint | halt"
    )
    assert run(source).output == "(" * 3000 + "".join(map(str, range(3000))) + "\n"


@pytest.mark.parametrize(("name", "mebibytes"), [("tassembler", 16), ("tvm", 64)])
def test_a_huge_file_is_refused(name, mebibytes, tmp_path):
    with (tmp_path / "big.tasm").open("wb") as file:
        file.truncate(mebibytes * 2**20 + 1)
    done = command(name, tmp_path / "big.tasm")
    assert (done.returncode, f"{mebibytes} MiB".encode() in done.stderr) == (4, True)


@pytest.mark.parametrize("limit", [{"max_steps": -1}, {"timeout": float("nan")}])
def test_a_senseless_limit_is_refused(limit):
    with pytest.raises(ValueError, match="0 or more"):
        tvm.Limits(**limit)
