"""The back end for the MVD, one of our four machines (docs/mvd.md).

This machine has only integers, and it has no frame pointer. Every variable therefore has a fixed
address. From address 0 upwards, the memory holds:

    the globals
    the two temporaries     for the operands of a %
    the argument area       where a caller puts the arguments
    the frame area          the parameters and locals of the function that is running
    the stack

All functions share the one frame area. So a function starts by saving the cells that it will use on
the stack, with ALLOC, and it restores them when it returns. That is what makes recursion work.
"""

from typing import ClassVar

from tassembler.source.text import Source
from tlab.compiler.backends.generator import Generator
from tlab.compiler.features import PRINTING_ARROW, REALS
from tlab.compiler.tree import INT, VOID, Function, Program, Variable

_INT_TEMPLATES = {
    "+": "ADD", "-": "SUB", "*": "MULT", "/": "DIVI", "negate": "INV",
    "<": "CME", "<=": "CMEQ", ">": "CMA", ">=": "CMAQ", "==": "CEQ", "!=": "CDIF",
    "push": "LDC {}", "show": "PRN",
}  # fmt: skip
_BUILT_IN_TEMPLATES = {"show_i": "PRN", "get_i": "RD"}


class MvdGenerator(Generator):
    """Writes MVD assembly. `Generator` says what each method is for."""

    typed_templates: ClassVar = {INT: _INT_TEMPLATES}
    untyped_templates: ClassVar = {
        "jump": "JMP {}",
        "jump if false": "JMPF {}",
        "drop": "DALLOC 1",
        "halt": "HLT",
    }
    missing_features = (REALS, PRINTING_ARROW)  # it cannot print the "=> " of put_i
    comment_start = ";"

    def __init__(self, program: Program, source: Source) -> None:
        super().__init__(program, source)
        # Each area is large enough for the function that needs the most.
        functions = program.functions
        most_parameters = max((len(function.parameters) for function in functions), default=0)
        most_variables = max((len(function.variables) for function in functions), default=0)
        self._arguments_start = len(program.globals) + len(self.temporaries)
        self._frame_start = self._arguments_start + most_parameters
        self._stack_start = self._frame_start + most_variables

    def format_lines(self, labels: list[str], instruction: str) -> list[str]:
        # Each label gets its own NULL instruction, which does nothing.
        lines = [f"{label:7} NULL" for label in labels]
        lines.append(f"{'':7} {instruction}")
        return lines

    def function_label(self, function: Function) -> str:
        return "fn" + function.name  # a label must not be taken for a mnemonic

    def start_program(self) -> None:
        self.emit("START; ALLOC 0,{}", self._stack_start)

    def load(self, variable: Variable) -> None:
        self.emit("LDV {}", self._address(variable))

    def store(self, variable: Variable) -> None:
        self.emit("STR {}", self._address(variable))

    def _address(self, variable: Variable) -> int:
        if variable.is_global:
            return variable.index
        return self._frame_start + variable.index

    def call(self, function: Function) -> None:
        if function.is_built_in:
            self.emit(_BUILT_IN_TEMPLATES[function.name])
            return
        # Pop the arguments into the argument area. The last one is on top.
        for index in reversed(range(len(function.parameters))):
            self.emit("STR {}", self._arguments_start + index)
        self.emit("CALL {}", self.unique_name(function, function.name))

    def prologue(self, function: Function) -> None:
        # Save the caller's cells of the frame area, and then copy the arguments into it.
        self.emit(f"ALLOC {self._frame_start},{len(function.variables)}")
        for index in range(len(function.parameters)):
            self.emit(f"LDV {self._arguments_start + index}; STR {self._frame_start + index}")

    def epilogue(self, function: Function) -> None:
        # DALLOC restores the saved cells. RETURNF does too, and leaves the result on top.
        saved_cells = f"{self._frame_start},{len(function.variables)}"
        if function.type == VOID:
            self.emit("DALLOC {}; RETURN", saved_cells)
        else:
            self.emit("RETURNF {}", saved_cells)
