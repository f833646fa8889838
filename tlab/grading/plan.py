"""What a grading run has been asked to do."""

from dataclasses import dataclass, field
from pathlib import Path

from tassembler.settings import Settings
from tvm.base.limits import MIB
from tvm.runtime.options import Options

DEFAULT_SECONDS = 10.0
DEFAULT_OUTPUT_BYTES = 16 * MIB


@dataclass
class Plan:
    paths: list[Path]
    settings: Settings
    options: Options
    expected: Path | None = None
    update: bool = False
    ignore_trailing_space: bool = False
    tolerance: float | None = None
    patterns: list[str] = field(default_factory=list)
    compile: list[str] | None = None  # commands, already split into arguments
    against: list[str] | None = None
    submissions: Path | None = None

    @property
    def seconds(self) -> float:
        return self.options.limits.timeout or DEFAULT_SECONDS
