"""The file formats: a program survives writing, loading and disassembly, and damage is refused."""

import struct
from binascii import crc32
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import generated_programs
import tvm
from support import lines, translate
from tassembler import assemble
from tassembler.formats import tbc as layout
from tassembler.formats.svm import encode_svm, for_s_machine
from tvm import machines
from tvm.base.errors import CommandError
from tvm.bytecode.disassembler import disassemble
from tvm.bytecode.instructions import InstructionSet, Op, Role
from tvm.bytecode.program import Program
from tvm.interpreter import decode
from tvm.loader import load


@st.composite
def programs(draw):
    """Generate valid programs for any machine. They need not make sense when run."""
    table = machines.instruction_set(draw(st.sampled_from(machines.NAMES)))
    pool = [1.5, "x", *draw(st.lists(st.floats(allow_nan=False) | st.text(), max_size=5))]
    ops = draw(st.lists(st.sampled_from(table.ops), max_size=30))

    def operand(kind):
        if kind.pool_type:
            return st.sampled_from(
                [i for i, value in enumerate(pool) if type(value) is kind.pool_type]
            )
        return st.integers(kind.low, len(ops) if kind.role == Role.TARGET else kind.high)

    return Program(
        table,
        pool,
        [(op, tuple(draw(operand(kind)) for kind in op.operands)) for op in ops],
        lines=[draw(st.integers(1, 1 << 24)) for _ in ops],
        labels=draw(
            st.lists(
                st.tuples(
                    st.text(st.characters(codec="utf-8", exclude_characters="\n")),
                    st.integers(0, len(ops)),
                ),
                max_size=4,
            )
        ),
        source_name=draw(st.text()),
        profile=draw(st.sampled_from(table.profiles)),
        profile_guessed=draw(st.booleans()),
    )


@given(programs())
def test_the_loader_reads_what_construct_writes(program):
    data = layout.encode(program)
    assert vars(load(data)) == vars(program)
    assert [entry.value for entry in layout.FILE.parse(data).body.value.pool] == program.pool


def round_trip(program):
    """Check that a program's disassembly assembles to the same pool and code."""
    machine = program.table.machine
    again = load(assemble(disassemble(program), machine=machine, profile=program.profile or None))
    assert (again.pool, again.code) == (program.pool, program.code)


@given(st.sampled_from(generated_programs.TARGETS), st.integers(0, 10**6))
def test_disassembly_assembles_to_the_same_code(target, seed):
    machine, profile = target
    round_trip(
        load(assemble(generated_programs.program(machine, seed), machine=machine, profile=profile))
    )


@given(st.text(), st.floats(min_value=0, allow_infinity=False))
def test_any_constant_survives_disassembly(text, real):
    program, _ = translate('sconst "" | dconst 1 | halt')
    program.pool = [text, abs(real)]
    round_trip(program)


@pytest.mark.parametrize("profile", ["vms", "ewvm"])
def test_odd_paris_sources_survive_disassembly(profile):
    source = 'jump 2 | jz 99 | pushs "a\\tb c | d" | 7: check -1, 2 | jump 7 | end:'
    round_trip(translate(source, "paris", profile=profile)[0])


VALID = assemble(lines('a: sconst "x" | dconst 1 | jump a | halt'), name="p")


def with_checksum(body):
    return body + crc32(body).to_bytes(4)


def test_the_same_source_gives_the_same_bytes():
    assert assemble(lines('a: sconst "x" | dconst 1 | jump a | halt'), name="folder/p") == VALID


def test_every_truncation_and_flipped_byte_is_refused():
    for length in range(len(VALID)):
        flipped = VALID[:length] + bytes([VALID[length] ^ 1]) + VALID[length + 1 :]
        for data in (VALID[:length], flipped, with_checksum(VALID[: min(length, len(VALID) - 5)])):
            with pytest.raises(tvm.InvalidBytecode):
                load(data)


def tampered(old, new):
    """Return the valid file with some bytes replaced, and with a correct checksum."""
    assert old in VALID
    return with_checksum(VALID[:-4].replace(old, new, 1))


OPERANDS = struct.pack(">3q", 0, 1, 0)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (tampered(b"TBC\0\1", b"TBC\0\2"), "format version 2 is newer"),
        (tampered(b"TBC\0\1\0", b"TBC\0\1\x09"), "unknown machine"),
        (tampered(b"TBC\0\1\0\0", b"TBC\0\1\0\1"), "unknown profile"),
        (tampered(b"p\0\0\0\2", b"p\xff\xff\xff\xff"), "kind of constant"),
        (tampered(b"\0\0\0\4\2\1", b"\x7f\0\0\4\2\1"), "truncated"),
        (tampered(b"\4\2\1", b"\4\x63\1"), "unknown opcode 99"),
        (tampered(OPERANDS, struct.pack(">3q", 1, 1, 0)), "names no string"),
        (tampered(OPERANDS, struct.pack(">3q", 0, 2, 0)), "names no real"),
        (tampered(OPERANDS, struct.pack(">3q", 0, 1, 5)), "jumps outside the code"),
        (tampered(b"\1x", b"\1\xff"), "not UTF-8"),
        (with_checksum(VALID[:-4] + b"\0"), "stray bytes"),
        (b"iconst 1\nhalt\n", "source text"),
        (b"\xac\xed\0\5sr\0\x13java.util", "not bytecode from this tassembler"),
        (b"", "empty"),
    ],
)
def test_refusal(data, message):
    with pytest.raises(tvm.InvalidBytecode, match=message):
        load(data)


def test_an_s_file_has_the_courses_layout():
    program, _ = translate('dconst 2.5 | sconst "é😀" | tconst | jumpt a | sadd | a: halt')
    assert encode_svm(for_s_machine(program)) == bytes.fromhex(
        "00000002 01 4004000000000000 03 00000003 00e9 d83d de00"
        "01 00000000 02 00000001 1f 26 2a 00000006 1c 28"
    )


def test_an_s_file_prints_booleans_in_portuguese_and_may_hold_negative_constants():
    data = bytes.fromhex("00000000 1f 21 20 21 1f 27 1b 00 fffffffb 03 28")
    assert tvm.run(data).output == "verdadeiro\nfalso\ntrue\n-5\n"
    assert tvm.run(assemble(disassemble(load(data)))).output.endswith("-5\n")


def test_an_instruction_that_the_s_machine_lacks_is_named():
    program = translate("halt")[0]
    program.code.insert(0, (Op(54, "iabs", (), "int -- int", "The absolute value."), ()))
    with pytest.raises(CommandError, match="the S machine has no instruction iabs"):
        for_s_machine(program)


def test_a_table_that_uses_an_opcode_twice_is_refused():
    rows = [Op(7, "old", (), "--", ""), Op(7, "new", (), "--", "")]
    with pytest.raises(ValueError, match="both old and new have the opcode 7"):
        InstructionSet("t", rows)


def test_a_row_with_no_handler_is_named():
    machine = SimpleNamespace(program=translate("halt")[0])
    with pytest.raises(LookupError, match=r"halt has a row in table\.py, but no handler"):
        decode(machine, {})
