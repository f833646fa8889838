"""The place where one submission is built and run.

A workspace copies the submission and builds it, once. After that, every command finds the copy as
the build left it.
"""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from tempfile import mkdtemp

from tlab.grading.causes import Cause, Obstacle, Reason, cause
from tlab.grading.execution import faults
from tlab.grading.execution.commands import (
    Command,
    anchored,
    expects_a_shell,
    fill,
    program_path,
    redirected,
    steps_of,
)
from tlab.grading.execution.copies import PrivateCopy
from tlab.grading.execution.launcher import Announce, Completion, Launch, Launcher
from tlab.grading.execution.own_code import OwnCode
from tlab.grading.execution.portability import for_this_system
from tlab.grading.execution.recipe import DEFAULT_OUTPUT_BYTES, Recipe
from tlab.grading.execution.records import Exit, Limit, Run, Stage
from tlab.grading.execution.sandbox import Sandbox
from tlab.grading.folders import entries_in, is_hidden, remove
from tlab.grading.handins.handin import HandIn
from tlab.grading.handins.opening import only_folder_beside_documents, open_hand_in
from tvm.base.encoding import decode_output, shorten
from tvm.base.files import read_file, reason
from tvm.base.limits import MAX_BYTECODE_BYTES

ABSOLUTE_PATH = "<absolute path>"  # stands for our folder, where a program put its own before it
_MAX_WRAPPERS = 4


@dataclass(frozen=True)
class Host:
    """What all the workspaces of one worker process share."""

    scratch: Path
    announce: Announce
    sandbox: Sandbox | None


@dataclass(frozen=True)
class Invocation:
    """One start of one of a recipe's commands."""

    stage: Stage
    command: Command
    placeholders: dict[str, str]
    input: bytes
    seconds: float
    output_bytes: int
    has_written_too_much: Callable[[], bool] = lambda: False
    is_second_try: bool = False


@dataclass(frozen=True)
class CommandResult:
    """A command's run, and what only its caller needs to know."""

    run: Run
    raw_output: bytes  # standard output may be bytecode
    deserves_second_try: bool  # it reached the time limit, perhaps because the computer was busy


class Workspace:
    """Nothing is unpacked, copied or built until it is needed."""

    def __init__(self, hand_in: HandIn, host: Host) -> None:
        self.hand_in = hand_in
        self.sandbox = host.sandbox
        self.own_code = OwnCode(lambda: self._submission)
        self.built_files: list[Path] = []
        self._host = host
        self._copy: PrivateCopy | None = None
        self._is_prepared = False
        self._failed_build: Run | None = None
        self._failure: Exception | None = None  # it keeps every later case from being tried

    @cached_property
    def scratch(self) -> Path:
        """The folder that holds all of this workspace's files."""
        return Path(mkdtemp(dir=self._host.scratch))

    @cached_property
    def launcher(self) -> Launcher:
        """What starts this workspace's commands."""
        return Launcher(self.scratch, self._host.announce, self.sandbox)

    @cached_property
    def _submission(self) -> Path:
        return open_hand_in(self.hand_in, self.scratch)

    @property
    def root(self) -> Path:
        """The top folder of the copy. A submission that is too large has no copy."""
        return self._copy.root if self._copy else self.hand_in.place.resolve()

    @property
    def case_folder(self) -> Path:
        """Where a case's source is put, outside the copy."""
        return self.scratch / "case"

    def close(self) -> None:
        """Remove the workspace's files."""
        if "scratch" in vars(self):
            with suppress(OSError):
                remove(self.scratch)

    # Copying and building

    def prepare(self, recipe: Recipe) -> Run | None:
        """Copy and build the submission, if that has not been done.

        Return the build if it failed.
        """
        if not self._is_prepared:
            self._is_prepared = True
            try:
                self._failed_build = self._copy_and_build(recipe)
            except Exception as error:
                self._failure = error
        if self._failure:
            raise self._failure
        return self._failed_build

    def _copy_and_build(self, recipe: Recipe) -> Run | None:
        if not self.hand_in.is_too_large_to_copy:
            project = self._submission
            if self.hand_in.name is not None:
                project = _project_in(project, recipe)
            self._copy = PrivateCopy(project, self.hand_in.place, self.scratch, self.sandbox)
        self._check_folder(recipe)
        if not (recipe.build and self._copy):
            return None
        for step in steps_of(recipe.build):
            run = self._build_step(step, recipe)
            if run.exit.status != 0:
                return run
        self.built_files = self._copy.written(self._copy.changes())
        self._copy.keep()
        self._check_folder(recipe)
        return None

    def _build_step(self, step: Command, recipe: Recipe) -> Run:
        def build(*, is_second_try: bool) -> CommandResult:
            limits = recipe.build_timeout, DEFAULT_OUTPUT_BYTES
            invocation = Invocation(
                Stage.BUILD, step, {}, b"", *limits, is_second_try=is_second_try
            )
            return self.run(invocation, recipe)

        result = build(is_second_try=False)
        if result.deserves_second_try:
            result = build(is_second_try=True)
        return result.run

    def _check_folder(self, recipe: Recipe) -> None:
        if self.root.resolve() != self.root:
            raise Obstacle(Reason.SUBMISSION_BECAME_A_LINK)
        folder = self.root / recipe.folder
        if not (folder.is_dir() and folder.resolve().is_relative_to(self.root)):
            raise Obstacle(Reason.NO_SUCH_FOLDER, recipe.folder, _contents_of(self.root))

    # What a command changed

    def changes(self) -> list[str]:
        """What has changed in the copy since it was built."""
        return self._copy.changes() if self._copy else []

    def written(self, changes: list[str]) -> list[Path]:
        """The files that were written to, among those changes."""
        return self._copy.written(changes) if self._copy else []

    def restore(self, changes: list[str]) -> None:
        """Undo those changes, and remove the case's folder."""
        try:
            remove(self.case_folder)
            if self._copy:
                self._copy.restore(changes)
        except OSError as error:
            name = shorten(self.without_our_paths(str(error.filename), ""), 100)
            self._failure = Obstacle(Reason.CANNOT_RESTORE, name, reason(error))

    # Running a command

    def run(self, invocation: Invocation, recipe: Recipe) -> CommandResult:
        """Run a command in the recipe's folder."""
        launch = self._launch_for(invocation, recipe)
        completion = self.launcher.run(launch)
        if redirected(invocation.command).first_line is not None:
            completion = replace(completion, output=self._with_prompt_ended(completion.output))
        output = self._as_text(completion.output, invocation.stage)
        errors = self._as_text(completion.errors, invocation.stage)
        said = f"{output[-10_000:]}\n{errors}"

        fault = self._fault(launch, completion, errors, said, recipe)
        limit_sizes = {Limit.TIME: launch.seconds, Limit.MEMORY: launch.memory_mib}
        limit_size = limit_sizes.get(completion.limit) if completion.limit else None
        notes, advice = self._hints(invocation.command, completion, said, fault, launch.folder)
        run = Run(
            invocation.stage,
            Exit(completion.status, completion.limit, limit_size, fault),
            self.without_our_paths(output, recipe.folder),
            self.without_our_paths(errors, recipe.folder),
            tuple(notes),
            tuple(advice),
            faults.suspected_fault(said, self.own_code, is_sandboxed=bool(self.sandbox)),
        )
        return CommandResult(
            run, completion.output, completion.was_held_up and not invocation.is_second_try
        )

    def _as_text(self, stream: bytes, stage: Stage) -> str:
        """What a command printed, with each of our own paths written in the usual way."""
        text = _without_colours(decode_output(stream), stage)
        if os.sep != "\\":
            return text
        # When Python quotes a path of Windows, it doubles each backslash.
        quoted_scratch = re.escape(str(self.scratch).replace("\\", "\\\\"))
        return re.sub(
            rf"{quoted_scratch}[^'\"\n]*", lambda path: path[0].replace("\\\\", "\\"), text
        )

    def _launch_for(self, invocation: Invocation, recipe: Recipe) -> Launch:
        command = for_this_system(redirected(invocation.command).command)
        folder = self.root / recipe.folder
        if self._copy and not self._copy.has_neighbours:
            place = self.hand_in.place.resolve()
            command = tuple(anchored(word, place / recipe.folder, place) for word in command)
        program, *arguments = (fill(word, invocation.placeholders) for word in command)
        writable = [self._copy.top if self._copy else self.root]
        if self.case_folder.exists():
            writable.append(self.case_folder)
        return Launch(
            (program_path(program, folder), *arguments),
            folder,
            self._input_for(invocation, folder),
            writable,
            invocation.seconds,
            invocation.output_bytes,
            recipe.command_memory,
            invocation.has_written_too_much,
            invocation.is_second_try,
        )

    def _input_for(self, invocation: Invocation, folder: Path) -> bytes:
        parts = redirected(invocation.command)
        if parts.first_line is not None:
            line = fill(parts.first_line, invocation.placeholders)
            return os.fsencode(f"{line}\n") + invocation.input
        if parts.input_file is None:
            return invocation.input
        path = (folder / fill(parts.input_file, invocation.placeholders)).resolve()
        if self.sandbox and not path.is_relative_to(self.scratch):  # it may be a student's link
            raise Obstacle(Reason.SANDBOX_REFUSES_PATH, path)
        return read_file(str(path), MAX_BYTECODE_BYTES)

    def _with_prompt_ended(self, output: bytes) -> bytes:
        """On a terminal, the answer's Enter ends the prompt's line.

        Here, code would follow on it.
        """
        for prompt in self.own_code.prompts():
            before, found, after = output.partition(prompt.encode())
            if found and before[-1:] in (b"", b"\n"):
                return before + found + b"\n" + after
        return output

    def _fault(
        self, launch: Launch, completion: Completion, errors: str, said: str, recipe: Recipe
    ) -> Cause | None:
        """What this computer did to keep the command from its work, if anything."""
        if completion.limit:
            is_overloaded = completion.was_held_up and launch.is_second_try
            return cause(Reason.OVERLOADED) if is_overloaded else None
        fault = faults.full_disk(self.scratch, said)
        if self.sandbox:
            fault = fault or faults.refused_move(said)
        if fault or completion.status == 0:
            return fault
        if refused := self._refused_path(launch.command, recipe):
            return cause(Reason.SANDBOX_REFUSES_PATH, refused)
        failed = faults.FailedCommand(
            launch.command,
            launch.folder,
            self.root,
            completion.status,
            completion.start_error,
            errors,
            said,
        )
        return faults.fault_of(failed)

    def _refused_path(self, command: Command, recipe: Recipe) -> Path | None:
        """A file that the command names, and that the sandbox does not let it read."""
        if not self.sandbox:
            return None
        place = self.hand_in.place
        open_paths = [*self.sandbox.readable, place.resolve(), self.scratch, Path("/dev")]
        for named in re.findall(r"(?<![^\s=:;])(?:\.\./|/)[^\s:;*]+", " ".join(command)):
            path = Path(os.path.realpath(place / recipe.folder / named))
            if os.path.exists(path) and not any(map(path.is_relative_to, open_paths)):
                return path
        return None

    def _hints(
        self, command: Command, completion: Completion, said: str, fault: Cause | None, folder: Path
    ) -> tuple[list[Cause], list[Cause]]:
        """The notes and the advice that would help if the case fails."""
        notes, advice = [], []
        if fault and fault.reason in (Reason.CANNOT_START, Reason.ENTRY_POINT_MISSING):
            notes.append(cause(Reason.FOLDER_HOLDS, _contents_of(folder)))
        if completion.status != 0 and not completion.limit and expects_a_shell(command):
            advice.append(cause(Reason.NO_SHELL))
        if fault and fault.reason is Reason.SANDBOX_REFUSES_PATH:
            advice.append(cause(Reason.ALLOW_THE_PATH))
        if str(self.case_folder) in said and self._prefixed_case_folder.search(said):
            notes.append(cause(Reason.PREFIXED_ABSOLUTE_PATH))
            advice.append(cause(Reason.USE_SOURCE_AS))
        return notes, advice

    @cached_property
    def _prefixed_case_folder(self) -> re.Pattern[str]:
        """Matches where a program put a folder of its own in front of the source's whole path."""
        return re.compile(rf"(?<=[\w.])[/\\]*{re.escape(str(self.case_folder))}")

    def without_our_paths(self, text: str, folder: str) -> str:
        """Take our temporary folders out of a text. They differ from one run to the next."""
        if "scratch" not in vars(self):
            return text
        if str(self.case_folder) in text:
            text = self._prefixed_case_folder.sub(f"/{ABSOLUTE_PATH}", text)
        case = self.case_folder
        for ours in (self.root / folder, self.root, case / "src", case / "out"):
            text = text.replace(f"{ours}{os.sep}", "").replace(str(ours), ".")
        return text.replace(str(self.scratch / "root"), "").replace(str(self.scratch), "")


def _project_in(folder: Path, recipe: Recipe) -> Path:
    """Go down into a folder that has only documents beside it, unless the recipe names it."""
    for _ in range(_MAX_WRAPPERS):
        inner = only_folder_beside_documents(folder)
        if inner is None or _starts_above(inner, recipe):
            break
        folder = inner
    return folder


def _starts_above(inner: Path, recipe: Recipe) -> bool:
    """Whether a recipe was written for the folder that holds this one."""
    if recipe.folder:
        return (inner.parent / recipe.folder).is_dir()
    names_it = re.compile(
        rf"(?<![\w/-]){re.escape(inner.name)}(?![\w-])|\./{re.escape(inner.name)}/|\*/"
    )
    words = (*recipe.build, *recipe.command, *recipe.execute, recipe.source_as)
    # In `python3 calc.py`, the word is a file inside the folder `calc`, and not that folder.
    return any(
        names_it.search(word) and ("/" in word or not os.path.isfile(inner / word))
        for word in words
    )


def _without_colours(text: str, stage: Stage) -> str:
    """A build's log without terminal colours. Other stages' output may be compared, so it stays."""
    return strip_colours(text) if stage is Stage.BUILD else text


def strip_colours(text: str) -> str:
    """A text without the codes that colour it on a terminal."""
    return re.sub(r"\x1b\[[0-9;]*[A-Za-z]", "", text)


def _contents_of(folder: Path) -> str:
    """The names in a folder, for a teacher who must find the right one."""
    entries = (entry for entry in entries_in(folder) if not is_hidden(entry.name))
    names = sorted(entry.name + ("/" if entry.is_dir() else "") for entry in entries)
    return shorten(", ".join(names), 200) or "nothing"
