"""The command that a user can type to look into one failed case.

It is `tlab debug` if the case has code for our VM. If the compiler left none, it is `tlab run`,
which shows all that the compiler said. Both take the grader's options for compiling, so they repeat
what the grader did.
"""

from dataclasses import dataclass

from tlab.grading.cases.case import Case
from tlab.grading.evidence.records import Evidence
from tlab.grading.execution.commands import Command
from tlab.grading.execution.recipe import Recipe


@dataclass(frozen=True)
class DebugCommand:
    """A command for one case."""

    words: Command
    opens_debugger: bool  # else it only compiles and runs the source
    has_own_compiler: bool


@dataclass(frozen=True)
class DebugCommands:
    """Makes the commands for the cases of one run, in which there is no class."""

    recipe: Recipe
    options: Command  # those that the user typed, and that `tlab debug` takes too
    has_expected_tree: bool

    def for_case(self, case: Case, evidence: Evidence) -> DebugCommand | None:
        """The command for a case. There is none if nothing ran, or if the VM is the user's own."""
        recipe = self.recipe
        if recipe.execute or recipe.run or recipe.against or not evidence.stages:
            return None
        source = str(case.source)
        if source.startswith("-"):
            source = f"./{source}"
        if not any(stage.stage.is_ours for stage in evidence.stages):
            words = "tlab", "run", source, *self.options
            return DebugCommand(words, opens_debugger=False, has_own_compiler=True)

        options = list(self.options)
        if case.run:
            options += "--case", case.run
        if self.has_expected_tree:
            options += "--expected", str(case.stem.parent)
        elif not recipe.compile:
            # With any option of the grader's, the debugger also takes its seed and its profile.
            options += "--expected", str(case.source.parent)
        words = "tlab", "debug", source, *options
        return DebugCommand(words, opens_debugger=True, has_own_compiler=bool(recipe.compile))
