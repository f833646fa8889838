"""How to assemble: everything that the command line can say."""


class Settings:
    def __init__(
        self,
        *,
        machine: str | None = None,
        profile: str | None = None,
        strict: bool = False,
        warnings: bool = True,
        analyse: bool = True,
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
        self.course = course
        self.listing = listing
        self.check = check
        self.format = format
        self.output = output
