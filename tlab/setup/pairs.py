"""Finds the VM that runs the code of a student's own assembler."""

from collections.abc import Iterator
from dataclasses import replace

from tlab.grading.cases.case import Case
from tlab.grading.execution.commands import AND_THEN, Command
from tlab.setup.candidates import make, ways
from tlab.setup.candidates.programs import Files, Name, Program
from tlab.setup.candidates.proposing import Tools, has_name_of_a_vm, propose_from
from tlab.setup.trials import Guess, TrialRunner

_MAX_VMS = 4  # that are tried from the assembler's own build, and again from elsewhere


class VmFinder:
    """`programs` are those that were proposed for the submission."""

    def __init__(
        self, runner: TrialRunner, files: Files, tools: Tools, programs: list[Program]
    ) -> None:
        self.vm_files: set[Name] = set()  # those that were seen to run code
        self._runner = runner
        self._files = files
        self._tools = tools
        self._programs = programs

    def completions(self, guess: Guess, probes: list[Case]) -> Iterator[Guess]:
        """The guess with each VM that runs its code. Distant ones are tried if no near one does."""
        for candidates in (self._near, self._distant):
            is_any_found = False
            for program, vm in candidates(guess.program):
                if complete := self._with_vm(replace(guess, program=program), vm, probes):
                    self.vm_files.add(vm.file)
                    is_any_found = True
                    yield complete
            if is_any_found:
                return

    def _near(self, assembler: Program) -> Iterator[tuple[Program, Program]]:
        """The programs that the assembler's own folder and build can start."""
        copy = self._runner.build(assembler.folder, assembler.build)
        vms = [
            program
            for program in self._programs
            if program.start
            and program.folder == assembler.folder
            and assembler.build in program.builds
        ]
        vms += make.built(assembler, copy.root, copy.built_files)
        yield from ((assembler, vm) for vm in _likeliest(vms, assembler))

    def _distant(self, assembler: Program) -> Iterator[tuple[Program, Program]]:
        """The programs that are in another folder or need another build, with the joint build."""
        near = {vm.file for _, vm in self._near(assembler)}
        proposed = propose_from(assembler.folder, self._files, self._tools)
        for vm in _likeliest([x for x in proposed if x.file not in near], assembler):
            for own_build in self._builds_worth_trying(vm, assembler):
                build = _joined(assembler.build, own_build)
                if not self._runner.build(assembler.folder, build).failure:
                    yield replace(assembler, builds=(build,)), vm
                    break

    def _builds_worth_trying(self, vm: Program, assembler: Program) -> tuple[Command, ...]:
        """If the assembler could be built only by itself, the same will hold for its VM."""
        same_file = [
            x for x in self._programs if x.file == vm.file and x.folder == assembler.folder
        ]
        if same_file and self._runner.has_failed(assembler.folder, same_file[0].build):
            return vm.builds[-1:]
        return vm.builds

    def _with_vm(self, guess: Guess, vm: Program, probes: list[Case]) -> Guess | None:
        for way in dict.fromkeys(ways.for_code(vm)):
            complete = replace(guess, vm=way.command(vm))
            if self._runs_the_code(complete, probes):
                return complete
        return None

    def _runs_the_code(self, guess: Guess, probes: list[Case]) -> bool:
        outputs = set()
        for probe in probes:
            trial = self._runner.run(guess, probe)
            if trial.is_near:
                return True
            if trial.output in outputs:  # it prints the same, whatever the code
                return False
            outputs.add(trial.output)
        return False


def _likeliest(vms: list[Program], assembler: Program) -> list[Program]:
    def order(vm: Program) -> tuple[bool, bool]:
        return vm.file == assembler.file, not has_name_of_a_vm(vm)

    return sorted(vms, key=order)[:_MAX_VMS]


def _joined(first: Command, second: Command) -> Command:
    return (*first, AND_THEN, *second) if first and second else first or second
