"""Puts a finding into words. The assembler makes a warning out of the three parts:

    warning: the loop that ends here leaves the stack 1 cell deeper ...      the message
    note: the likely cause is ADD at sort.vm:58 (from sort.pas:11)           the note
    help: each statement must pop exactly as many cells as it pushes         the help

The message is a fact. The note is our best guess at the instruction to blame.
"""

from dataclasses import dataclass

from tassembler.checker.balance.finding import Finding, Kind
from tvm.base.encoding import printable, shorten
from tvm.base.errors import counted
from tvm.bytecode import places
from tvm.bytecode.program import Program

_HELP = {
    Kind.LOOP: "each statement must pop exactly as many cells as it pushes",
    Kind.JOIN: "both paths must push and pop so that they end at the same depth",
    Kind.CELLS_LEFT: "this return does not drop them, so pop the function's locals before it",
    Kind.RETURNS_DIFFER: "every return of a function must drop and leave the same number of cells",
    Kind.CALLERS_DIFFER: "pop the arguments after every call",
    Kind.ARGUMENTS_LEFT: "each call must remove its arguments from the stack",
    Kind.POPS_TOO_MANY: "compare what is pushed with what is popped, and count any result",
    Kind.VARIABLE_POPPED: "look for code that pops more than it pushes, and count any result slot",
    Kind.RUNS_ON: "end every path through a function with a return",
}
_HELP_FOR_MAIN_RUNNING_ON = "stop the main program before the function, or jump over the function"


@dataclass(frozen=True)
class Wording:
    """The words for one finding. `str` gives them as the lines of a warning."""

    place: str  # such as "sort.vm:60"
    message: str
    note: str  # it is empty if it would add nothing
    help: str

    def __str__(self) -> str:
        lines = [f"{self.place}: warning: {self.message}"]
        if self.note:
            lines.append(f"note: {self.note}")
        lines.append(f"help: {self.help}")
        return "\n".join(map(printable, lines))


def describe(finding: Finding, program: Program) -> Wording:
    """Put a finding of `lint(program)` into words."""
    notes = []
    if source_line := _source_line(program, finding.address):
        notes.append(f"this comes from {source_line}")
    if finding.suspect != finding.address:
        op, _ = program.code[finding.suspect]
        notes.append(f"the likely cause is {op.mnemonic} at {_where(program, finding.suspect)}")

    help = _HELP[finding.kind]
    if finding.kind == Kind.RUNS_ON and not finding.function:
        help = _HELP_FOR_MAIN_RUNNING_ON
    place = _place(program, finding.address)
    return Wording(place, _message(finding, program), "; ".join(notes), help)


def _message(finding: Finding, program: Program) -> str:
    depth, other_depth = finding.depth, finding.other_depth
    function, other_function = _title(finding.function), _title(finding.other_function)
    other_place = "" if finding.other_address is None else _where(program, finding.other_address)
    match finding.kind:
        case Kind.LOOP:
            return (
                f"the loop that ends here leaves the stack {_difference(depth - other_depth)} on "
                f"each turn: the depth is {other_depth} at {other_place}, and {depth} here"
            )
        case Kind.JOIN:
            return (
                f"two paths meet here at different depths of the stack: {other_depth} and {depth}"
            )
        case Kind.CELLS_LEFT:
            return (
                f"{function} returns with {counted(depth - other_depth, 'cell')} left on the "
                f"stack: the depth is {depth}, and the return takes {other_depth}"
            )
        case Kind.RETURNS_DIFFER:
            return (
                f"the returns of {function} differ: this one leaves the caller's stack "
                f"{_difference(depth)}, and the one at {other_place} leaves it "
                f"{_difference(other_depth)}"
            )
        case Kind.CALLERS_DIFFER:
            return (
                f"the caller pops {counted(depth, 'cell')} right after this call of "
                f"{other_function}, but {other_depth} after the call at {other_place}"
            )
        case Kind.ARGUMENTS_LEFT:
            return (
                f"{other_function} uses {counted(other_depth, 'argument')}, but its return and "
                f"the code right after this call pop {depth}"
            )
        case Kind.POPS_TOO_MANY:
            popping = f"pops more than it pushed: {counted(other_depth, 'cell')} at depth {depth}"
            if finding.other_address is None:
                return f"{function} {popping}"
            if finding.other_address == finding.address:
                return f"the caller {popping}, when {other_function} returns"
            return f"the caller {popping}, after the call of {other_function} at {other_place}"
        case Kind.VARIABLE_POPPED:
            return (
                f"{function} uses a variable that it has popped: the variable needs a depth of "
                f"{other_depth}, and the depth is {depth}"
            )
        case Kind.RUNS_ON:
            if finding.other_address is None:
                return f"{function} runs past the end of the program, at depth {depth}"
            return f"{function} runs on, at depth {depth}, into {other_function} at {other_place}"


def _title(function_name: str) -> str:
    return f"function {shorten(function_name)}" if function_name else "the main program"


def _difference(change: int) -> str:
    """Word a change of depth, as in "2 cells deeper"."""
    if change == 0:
        return "as deep as it was"
    direction = "deeper" if change > 0 else "shallower"
    return f"{counted(abs(change), 'cell')} {direction}"


def _where(program: Program, address: int) -> str:
    """Name the line of an instruction, and the line of the compiler's source that it came from."""
    place = _place(program, address)
    source_line = _source_line(program, address)
    return f"{place} (from {source_line})" if source_line else place


def _place(program: Program, address: int) -> str:
    if not program.lines:  # a file for the S machine has none
        return f"instruction {address}"
    return places.place(program, address)


def _source_line(program: Program, address: int) -> str:
    """Name the line that a source mark gives for an instruction, or return "" if none does."""
    marked = program.marks.place(address) if program.marks else None
    if marked is None:
        return ""
    name, line = marked
    return f"{shorten(name)}:{line}"
