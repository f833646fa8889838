"""The options that make a comparison less strict."""

from dataclasses import dataclass, replace

from tlab.grading.causes import Suggestion


@dataclass(frozen=True)
class Comparison:
    """Each field is the option of `tlab grade` that has the same name."""

    ignore_trailing_space: bool = False
    ignore_blank_lines: bool = False
    ignore_space_change: bool = False
    ignore_case: bool = False
    tolerance: float | None = None
    ignore_extra_lines: bool = False
    output_after: str | None = None
    output_before: str | None = None
    only_lines: str | None = None
    ignore_status: bool = False
    ignore_echo: bool = False

    def with_options(self, options: Suggestion) -> "Comparison":
        """The same comparison with some more options set."""
        changes = {option.name: option.value for option in options}
        return replace(self, **changes)  # type: ignore[arg-type]

    @property
    def ignores_space_at_line_ends(self) -> bool:
        """Two of the options have this effect."""
        return self.ignore_trailing_space or self.ignore_space_change
