"""How to assemble: everything that the command line can say."""

from typing import Any


class Settings:
    """The assembler's options. Most have the name of a flag of `tassembler`."""

    def __init__(
        self,
        *,
        machine: str | None = None,
        profile: str | None = None,
        strict: bool = False,
        warnings: bool = True,
        analyse: bool = True,
        lint: bool = False,
        course: bool = False,
        listing: bool = False,
        check: bool = False,
        format: str = "tbc",
        output: str | None = None,
    ) -> None:
        self.machine = machine
        self.profile = profile
        self.strict = strict
        self.warnings = warnings and not course
        self.analyse = analyse  # whether the warnings include the checker's
        self.lint = lint  # whether they include the places where the stack is out of balance
        self.course = course
        self.listing = listing  # --asm
        self.check = check
        self.format = format
        self.output = output


def assembly_settings(given: dict[str, Any]) -> Settings:
    """Make the settings from a command's options, by name. Any others keep their defaults."""
    chosen = {name: given[name] for name in vars(Settings()) if name in given}
    return Settings(warnings=not given.get("no_warnings"), **chosen)
