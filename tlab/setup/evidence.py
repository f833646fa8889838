"""The cases to try candidates on, and what the tries show."""

import re
import shlex
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from tlab.grading import comparing
from tlab.grading.cases import Task, find_tasks
from tlab.grading.code import Code
from tlab.grading.expectations import REJECTED, read_expectation
from tlab.grading.plan import Comparison, Plan
from tlab.grading.runs import Trial
from tlab.grading.students.products import STANDARD_OUTPUT
from tlab.grading.students.workbench import Leavings
from tlab.setup.banners import OWN_NAME
from tlab.setup.candidates.ways import STEM
from tvm.base.encoding import decode
from tvm.base.errors import CommandError

SMALLEST, _IN_ALL, _WRONG = 4, 10, 4


def wrong_sources(plan: Plan) -> list[Task]:
    rejected = (t for t in find_tasks(plan) if t.cases[0].lines(".exit") == [REJECTED])
    tasks = [replace(task, cases=task.cases[:1]) for task in rejected]
    return tasks[:: len(tasks) // _WRONG + 1]


def choose_probes(plan: Plan, scratch: Path) -> list[Task]:
    """The smallest valid cases whose outputs differ, and then some of every size."""
    by_output: dict[bytes, Task] = {}
    for task in sorted(find_tasks(plan), key=lambda task: task.source.stat().st_size):
        case = task.cases[0]
        expected = None if case.misnamed else read_expectation(case, b"")
        if expected and expected.is_valid and expected.has_output:
            by_output.setdefault(expected.output, replace(task, cases=[case]))
    if not by_output:
        help = "" if plan.patterns else "name the sources' pattern with --sources"
        raise CommandError("setup needs a valid case with an expected output, and found none", help)
    tasks = list(by_output.values())
    rest, count = tasks[SMALLEST:], _IN_ALL - SMALLEST
    spread = dict.fromkeys((len(rest) - 1) * n // (count - 1) for n in range(count) if rest)
    probes = [*tasks[:SMALLEST], *(rest[index] for index in spread)]
    texts = [task.source.read_bytes() for task in probes]
    if len(probes) == 1:  # fixed code could pass the one case, but would be made of no source too
        probes, texts = [*probes, replace(probes[0])], [*texts, b"\n"]
    for number, (task, text) in enumerate(zip(probes, texts, strict=True)):
        task.source = scratch / str(number) / (STEM + task.source.suffix)
        task.source.parent.mkdir()
        task.source.write_bytes(text)
    return probes


@dataclass
class Try:
    probe: Task
    trial: Trial
    code: Code | Leavings | None

    @property
    def made(self) -> object:
        """The code, less what differs between two copies of one program."""
        if isinstance(self.code, Leavings):
            return self.code.files[self.code.code][0]
        if self.code and (program := self.code.program):
            return tuple(map(program.text, range(len(program.code)))), tuple(program.pool)
        return self.code.data if self.code and self.trial.runs[0].code else None

    @property
    def assembles(self) -> bool:
        return isinstance(self.code, Code) and bool(self.code.program and self.code.program.code)

    @property
    def passes(self) -> bool:
        return self.is_near and not (self.trial.diff or any(r.status != 0 for r in self.trial.runs))

    @property
    def is_near(self) -> bool:
        """The expected words are printed, in order, whatever else is."""
        second = self.trial.second
        if not (second and second.has_started) or second.limit:
            return False
        expected, printed = self._expected, "".join(self.trial.output.split())
        is_echoed = "it would pass with --ignore-echo" in second.advice
        return (
            is_echoed
            or "".join(expected.split()) == printed
            or (not comparing.compare(expected, self.trial.output, _LOOSE).diff)
        )

    @property
    def quotes_its_source(self) -> bool:
        literals = re.findall(
            r"""(?<=['"])\w[\w ]{2,}|\b[1-9]\d+\b""", decode(self.probe.source.read_bytes())
        )
        return isinstance(self.code, Code) and any(x in decode(self.code.data) for x in literals)

    @property
    def said(self) -> str:
        parts = ([*run.written, run.output, run.errors, run.crash] for run in self.trial.runs)
        return "\n".join(part for own in parts for part in own)

    @property
    def _expected(self) -> str:
        return decode(self.probe.cases[0].read(".out"))

    def options_that_mend(self, how: Comparison) -> list[tuple[str, object]]:
        runs, options = self.trial.runs, list[tuple[str, object]]()
        if self.is_near and any(run.status and not run.stage.is_ours for run in runs):
            options.append(("ignore_status", True))
        flags = [
            shlex.split(x)[4:] for run in runs for x in run.advice if x.startswith("it would pass")
        ]
        if flags:
            options.append((flags[0][0].strip("-").replace("-", "_"), [*flags[0], True][1]))
        elif self.trial.diff:
            options += filter(
                None, [comparing.mending_option(self._expected, self.trial.output, how)]
            )
        return options


_LOOSE = Comparison(ignore_trailing_space=True, ignore_extra_lines=True)


def follows_the_source(tries: list[Try]) -> bool:
    """A demo makes one program of every source, and a compiler with bugs does not."""
    if len({attempt.made for attempt in tries}) < 2:
        return False
    if isinstance(next(attempt.code for attempt in tries if attempt.made), Leavings):
        return len({t.trial.output for t in tries}) > 1 and any(t.is_near for t in tries)
    return any(attempt.made and (attempt.is_near or attempt.quotes_its_source) for attempt in tries)


def printed_code(tries: list[Try]) -> list[Code]:
    return [t.code for t in tries if isinstance(t.code, Code) and t.code.name == STANDARD_OUTPUT]


def score(tries: list[Try]) -> tuple[int, int, int]:
    return (
        sum(t.is_near for t in tries),
        sum(t.assembles for t in tries),
        sum(t.passes for t in tries),
    )


def suggestions(tries: list[Try], how: Comparison) -> dict[str, object]:
    """Options that go with a habit. One that mends only a few failures would hide a bug."""
    counts = Counter(option for attempt in tries for option in attempt.options_that_mend(how))
    needed = {"ignore_echo": 0, "profile": sum(bool(attempt.trial.diff) for attempt in tries)}
    needed |= dict.fromkeys(("ignore_status", "output_after", "output_before"), score(tries)[0])
    return {
        name: OWN_NAME.sub(".*", value) if isinstance(value, str) else value
        for (name, value), count in counts.items()
        if 2 * count > needed.get(name, len(tries))
    }
