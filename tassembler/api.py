"""Assembling from Python: the public function `tassembler.assemble`."""

from tassembler.settings import Settings
from tvm.base.errors import CommandError


class AssemblyError(Exception):
    """The source is not a program. `str(error)` is the report that `tassembler` would print."""


def assemble(
    source: str | bytes,
    *,
    machine: str = "t",
    profile: str | None = None,
    name: str = "program",
    strict: bool = False,
) -> bytes:
    """The bytes of the .tbc file for `source`. `name` is the file name that messages show.

    Raises `AssemblyError` for errors in the source, and `ValueError` for an unknown `machine` or
    `profile`. Warnings are not reported.
    """
    # These are imported here so that `import tassembler` stays quick.
    from tassembler.assembler import assemble_source
    from tassembler.formats.tbc import encode
    from tassembler.source.text import Source

    settings = Settings(machine=machine, profile=profile, strict=strict, warnings=False)
    try:
        loaded = Source(name, source)
    except CommandError as error:
        raise AssemblyError(error.message) from None
    try:
        program, report = assemble_source(loaded, settings)
    except CommandError as error:
        raise ValueError(error.message) from None
    if program is None:
        raise AssemblyError(report.render())
    return encode(program)
