"""The warnings and hints of a run: dialects, jumps out of the code, and badly written S files."""

import pytest

import tvm
from support import ENGINES, command, run

BIG = 2**53


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("body", "notes"),
    [
        (r'pushs "\t"', 1), (r'pushs "\\"', 1), (r'pushs "it\'s"', 1), (r'pushs "\101"', 1),
        (r'pushs "a\n"', 0), ('pushs "\t"', 0), (f"pushi {BIG}", 0), (f"pushi {BIG + 1}", 1),
        (f"pushi {BIG - 40} pushg 0 add", 1), (f"pushi {40 - BIG} pushg 0 sub", 1),
        (f"pushi {BIG // 40} pushg 0 mul", 1), ("pushi 4294967296 dup 1 mul", 1),
        (f'pushs "{BIG + 1}" atoi', 1), ("pushf 1e17 ftoi", 1),
    ],
)  # fmt: skip
def test_a_guess_of_classic_is_noted_where_ewvm_would_differ(body, notes, engine):
    source = (
        f"pushi 0 top: {body} pop 1 pushg 0 pushi 1 add dup 1 storeg 0 pushi 50 equal jz top stop"
    )
    assert sum("on EWVM" in text for text in run(source, "paris", engine=engine).warnings) == notes
    assert run(source, "paris", profile="classic", engine=engine).warnings == ()


def test_colours_out_of_range_get_one_warning():
    result = run(
        "pushi 70000 pushi 0 pushi 0 setcolor pushi 0 pushi -1 pushi 0 setcolor stop", "paris"
    )
    assert (result.outcome, len(result.warnings), "65535" in result.warnings[0]) == (
        "done",
        1,
        True,
    )


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("machine", "source", "place"),
    [
        ("t", "tconst | jumpf end | tconst | jumpt end | halt | end:", "p.tasm:4 (instruction 3: jumpt 5), which goes to label end"),
        ("t", "tconst | jumpf end | jump last | halt | last: tconst | end:", "p.tasm:5 (after the last instruction"),
        ("paris", "pusha f | call | stop | f:", "p.vm:2 (instruction 1: CALL), which goes to label f"),
        ("paris", "jump 2 | stop", "p.vm:1 (instruction 0: JUMP 2), which goes to the address after"),
    ],
)  # fmt: skip
def test_running_off_the_end_names_the_jump(machine, source, place, engine):
    assert place in run(source, machine, engine=engine).message


@pytest.mark.parametrize(
    ("edition", "printed", "error"),
    [
        ("tuga", "verdadeiro", "erro de runtime: tentativa de acesso a valor NULO"),
        ("fava", "true", "runtime error: accessing a NULL value"),
    ],
)
def test_the_editions(tmp_path, edition, printed, error):
    data = bytes.fromhex("00000000 1f 21 1f 27 1b 2b 00000001 2c 00000000 28")
    assert tvm.run(data, edition=edition).output == f"{printed}\ntrue\n"
    done = command("tvm", "-", "--course", "--edition", edition, input=data)
    assert done.stdout.decode().splitlines()[-3:] == [printed, "true", error]


@pytest.mark.parametrize(
    ("data", "offset", "hint"),
    [
        ("00000001 02 00000001 0061 28", 4, "tag constants otherwise"),
        ("00000001 03 0002 6f69 02 00000000 1b 28", 5, "writeUTF"),
        ("01 4004000000000000 01 00000000 10 28", 0, "number of constants"),
        ("03 00000001 0061 02 00000000 1b 28", 0, "number of constants"),
        ("01000000 01 0000000000000440 28", 0, "little-endian"),
        ("00000000 29 01000000 28", 5, "little-endian"),
        ("00000001 03 00000004 61626364 1b1b1b1b 63", 17, "one byte for each character"),
        ("00000000 1f 63 28", 5, "number the opcodes differently"),
        ("00000000 1f 00 00", 6, "number the opcodes differently"),
        ("aced0005 7704", 0, "ObjectOutputStream"),
        (b"iconst 1\nhalt\n".hex(), 0, "is text"),
        ("", 0, "number of constants"),
    ],
)
def test_an_s_file_in_a_near_layout(tmp_path, data, offset, hint):
    (tmp_path / "p.bc").write_bytes(bytes.fromhex(data))
    done = command("tvm", "p.bc", cwd=tmp_path)
    message = done.stderr.decode()
    assert (done.returncode, f"at byte {offset}," in message, hint in message) == (3, True, True), (
        message
    )
    assert "tassembler" not in message


@pytest.mark.parametrize(
    ("code", "is_advised"),
    [("1f 05 28", True), ("29 00000001 1f", True), ("29 00000001 05 28", False)],
)
def test_an_s_file_that_loads_and_soon_fails(code, is_advised):
    assert ("--disassemble" in tvm.run(bytes.fromhex("00000000" + code)).message) == is_advised
