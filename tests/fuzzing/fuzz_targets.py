"""Each target takes any bytes, and raises only if the product has a fault."""

from binascii import crc32
from collections import Counter
from contextlib import suppress
from functools import partial

import generated_programs
from support import INPUTS, SUFFIXES
from tassembler import AssemblyError, assemble
from tassembler.assembler import assemble_source
from tassembler.formats.svm import encode_svm, for_s_machine
from tassembler.formats.tbc import encode
from tassembler.settings import Settings
from tassembler.source.text import Source
from tier_agreement import observe
from tvm.base.errors import InvalidBytecode
from tvm.base.limits import Limits
from tvm.bytecode.disassembler import disassemble
from tvm.bytecode.listing import listing
from tvm.loader import load
from tvm.machines.paris.profiles import PROFILES


def front_end(machine, data):
    """The length picks the options, so that the bytes stay an ordinary source file."""
    profile = [None, *PROFILES][len(data) % 5] if machine == "paris" else None
    settings = Settings(machine=machine, profile=profile, strict=len(data) % 7 == 0, lint=True)
    program, report = assemble_source(Source("fuzz", data), settings)
    assert "\x1b" not in report.render() + report.render_for_course()
    if program:
        loaded = load(encode(program))
        again = load(
            assemble(disassemble(loaded), machine=machine, profile=program.profile or None)
        )
        assert (again.code, repr(again.pool)) == (loaded.code, repr(loaded.pool))


def sealed(data):
    return data + crc32(data).to_bytes(4)


def loader(data):
    with suppress(InvalidBytecode):
        program = load(data)
        disassemble(program)
        listing(program, "code")


def running(data):
    try:
        program = load(data if data.startswith(b"\0") else sealed(data))
    except InvalidBytecode:
        return
    limits = Limits(max_steps=1500, max_memory=1, max_output=20_000, stack_size=300)
    engine = "native" if len(data) % 4 == 0 else "python"
    assert observe(program, engine, limits, Counter()) == observe(
        program, "interp", limits, Counter()
    )


TARGETS = {
    **{machine: partial(front_end, machine) for machine in SUFFIXES},
    "tbc": lambda data: loader(sealed(data)),
    "svm": loader,
    "run": running,
}


def seeds(target):
    """Inputs to start mutating from."""
    for machine in [target] if target in SUFFIXES else ["t"] if target == "svm" else SUFFIXES:
        paths = sorted((INPUTS / machine).rglob("*"))
        sources = [p.read_bytes() for p in paths if p.suffix in (SUFFIXES[machine], ".obj", ".txt")]
        if target == "run":
            sources += (generated_programs.program(machine, seed) for seed in range(5))
        for number, source in enumerate(sources):
            profile = list(PROFILES)[number % 4] if machine == "paris" else None
            with suppress(AssemblyError):
                if target in SUFFIXES:
                    yield source
                elif target == "svm":
                    yield encode_svm(for_s_machine(load(assemble(source))))
                else:
                    yield assemble(source, machine=machine, profile=profile)[:-4]
