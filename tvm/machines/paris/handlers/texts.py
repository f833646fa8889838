"""Handlers for strings, and for reading and printing.

A string never changes, and each instruction that gives a string makes a new one. A program reads
only whole lines, so it reads a number in two steps: `READ` and then `ATOI`.
"""

from __future__ import annotations

from tvm.base.encoding import shorten
from tvm.base.startup import TYPE_CHECKING
from tvm.machines.paris.numbers import integer_in, javascript_real, real_in
from tvm.machines.paris.profiles import DIALECT_NOTE, Profile
from tvm.machines.paris.state import ParisMachine
from tvm.machines.paris.values import IllegalOperand, ProgramError, SegmentationFault
from tvm.runtime.strings import concatenate, metered

if TYPE_CHECKING:
    from collections.abc import Callable

    from tvm.runtime.machine import Handler

PROMPT = "read => "
LAST_CHARACTER = 0x10FFFF  # the highest code in Unicode


# Strings


def pushs(machine: ParisMachine, text: str) -> None:
    """Make a string from a literal, and push it."""
    machine.need_room(1)
    machine.push(machine.new_string(text))
    if machine.pc - 1 in machine.program.ambiguous:  # EWVM would read this literal differently
        machine.note_difference("a backslash in this string is an escape", "only \\n is one")


def concat(machine: ParisMachine, _: None) -> None:
    """Join the top two strings. The top one comes first in the result."""
    lower, top = machine.string(1), machine.string()
    joined = concatenate(machine.memory, top.text, lower.text)
    machine.replace(2, machine.new_string(joined))


def strlen(machine: ParisMachine, _: None) -> None:
    machine.replace(1, len(machine.string()))


def chrcode(machine: ParisMachine, _: None) -> None:
    """Replace a string by the code of its first character."""
    text = str(machine.string())
    if not text:
        raise IllegalOperand("CHRCODE needs a string that is not empty")
    machine.replace(1, ord(text[0]))


def charat(machine: ParisMachine, _: None) -> None:
    """Replace a string and an index by the code of the character at that index."""
    text, index = machine.string(1), machine.integer()
    if not 0 <= index < len(text):
        raise SegmentationFault(f"index {index} is outside a string of {len(text)} characters")
    machine.replace(2, ord(str(text)[index]))


# From strings to numbers


def number_in_string(
    machine: ParisMachine, parse: Callable[[str, Profile], float | None], wanted: str
) -> float:
    """Read a number from the string on top. `wanted` names the kind of number, for the error."""
    text = str(machine.string())
    number = parse(text, machine.profile)
    if number is None:
        raise IllegalOperand(
            f'{machine.current_op.mnemonic} needs a string that is {wanted}, not "{shorten(text)}"',
            machine.hint(lambda other: parse(text, other) is not None),
        )
    return number


def string_to_integer(machine: ParisMachine, _: None) -> None:
    number = number_in_string(machine, integer_in, "an integer")
    machine.note_if_ewvm_rounds(number)
    machine.replace(1, number)


def string_to_real(machine: ParisMachine, _: None) -> None:
    number = number_in_string(machine, real_in, "a number")
    machine.replace(1, machine.fit_real(number))


# From values to text


def integer_text(machine: ParisMachine) -> str:
    """The int on top of the stack, as text."""
    return machine.integer_text(machine.integer())


def real_text(machine: ParisMachine) -> str:
    """The real on top of the stack, as text."""
    value = machine.real()
    text = machine.real_text(value)
    # The first test saves writing each real twice when there can be no warning.
    if DIALECT_NOTE not in machine.warned and text != javascript_real(value):
        machine.note_difference(f"this real is written {text}", javascript_real(value))
    return text


def string_text(machine: ParisMachine) -> str:
    """The characters of the string on top of the stack."""
    return str(machine.string())


def character_text(machine: ParisMachine) -> str:
    """The character whose code is on top of the stack."""
    code = machine.integer()
    if not 0 <= code <= LAST_CHARACTER:
        raise IllegalOperand(f"WRITECHR needs a character code, not {code}")
    return chr(code)


def integer_to_string(machine: ParisMachine, _: None) -> None:
    machine.replace(1, machine.new_string(integer_text(machine)))


def real_to_string(machine: ParisMachine, _: None) -> None:
    machine.replace(1, machine.new_string(real_text(machine)))


# Output and input


def writer(text_of_top: Callable[[ParisMachine], str]) -> Handler:
    """Make a handler that prints the top value, as `text_of_top` writes it, and pops it."""

    def handler(machine: ParisMachine, _: None) -> None:
        machine.devices.write(text_of_top(machine))
        machine.sp -= 1

    return handler


def write_newline(machine: ParisMachine, _: None) -> None:
    machine.devices.write("\n")


def read(machine: ParisMachine, _: None) -> None:
    """Read a line of input, and push it as a string."""
    machine.need_room(1)
    console = machine.console
    if machine.options.prompt:
        console.write(PROMPT + "\n")
    elif console.show_prompt:
        console.flush()
        console.show_prompt(PROMPT)

    line = console.keyboard.peek()
    if line is None and not machine.profile.end_of_input_is_empty:
        help = machine.hint(lambda other: other.end_of_input_is_empty)
        raise ProgramError("end of input", "READ has no line left to read", help)
    machine.push(machine.new_string(metered(machine.memory, line or "")))
    # The line is taken from the input last, because making the string may hit the memory limit.
    if line is not None:
        console.keyboard.take()


HANDLERS: dict[str, Handler] = {
    "PUSHS": pushs,
    "CONCAT": concat,
    "ATOI": string_to_integer,
    "ATOF": string_to_real,
    "STRI": integer_to_string,
    "STRF": real_to_string,
    "STRLEN": strlen,
    "CHRCODE": chrcode,
    "CHARAT": charat,
    "WRITEI": writer(integer_text),
    "WRITEF": writer(real_text),
    "WRITES": writer(string_text),
    "WRITECHR": writer(character_text),
    "WRITELN": write_newline,
    "READ": read,
}
