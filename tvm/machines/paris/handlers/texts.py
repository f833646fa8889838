"""Handlers for strings, and for reading and printing."""

from __future__ import annotations

from tvm.base.encoding import shorten
from tvm.machines.paris.numbers import integer_in, javascript_real, real_in
from tvm.machines.paris.profiles import DIALECT_NOTE, Profile
from tvm.machines.paris.state import ParisMachine
from tvm.machines.paris.values import IllegalOperand, ProgramError, SegmentationFault
from tvm.runtime.strings import concatenate, metered

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tvm.runtime.machine import Handler

PROMPT = "read => "
LAST_CHARACTER = 0x10FFFF


def pushs(machine: ParisMachine, text: str) -> None:
    machine.need_room(1)
    machine.push(machine.new_string(text))
    if machine.pc - 1 in machine.program.ambiguous:
        machine.note_difference("a backslash in this string is an escape", "only \\n is one")


def concat(machine: ParisMachine, _: None) -> None:
    second, top = machine.string(1), machine.string()
    machine.replace(2, machine.new_string(concatenate(machine.memory, top.text, second.text)))


def number_in_string(
    machine: ParisMachine, read: Callable[[str, Profile], float | None], wanted: str
) -> float:
    text = str(machine.string())
    number = read(text, machine.profile)
    if number is None:
        raise IllegalOperand(
            f'{machine.current_op.mnemonic} needs a string that is {wanted}, not "{shorten(text)}"',
            machine.hint(lambda other: read(text, other) is not None),
        )
    return number


def integer_text(machine: ParisMachine) -> str:
    return machine.integer_text(machine.integer())


def real_text(machine: ParisMachine) -> str:
    value = machine.real()
    text = machine.real_text(value)
    if DIALECT_NOTE not in machine.warned and text != javascript_real(value):
        machine.note_difference(f"this real is written {text}", javascript_real(value))
    return text


def chrcode(machine: ParisMachine, _: None) -> None:
    text = str(machine.string())
    if not text:
        raise IllegalOperand("CHRCODE needs a string that is not empty")
    machine.replace(1, ord(text[0]))


def charat(machine: ParisMachine, _: None) -> None:
    text, index = machine.string(1), machine.integer()
    if not 0 <= index < len(text):
        raise SegmentationFault(f"index {index} is outside a string of {len(text)} characters")
    machine.replace(2, ord(str(text)[index]))


def character(machine: ParisMachine) -> str:
    code = machine.integer()
    if not 0 <= code <= LAST_CHARACTER:
        raise IllegalOperand(f"WRITECHR needs a character code, not {code}")
    return chr(code)


def writer(text_of_top: Callable[[ParisMachine], str]) -> Handler:
    def handler(machine: ParisMachine, _: None) -> None:
        machine.devices.write(text_of_top(machine))
        machine.sp -= 1

    return handler


def read(machine: ParisMachine, _: None) -> None:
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
    if line is not None:
        console.keyboard.take()


HANDLERS: dict[str, Handler] = {
    "PUSHS": pushs,
    "CONCAT": concat,
    "ATOI": lambda m, _: m.replace(1, m.noted(number_in_string(m, integer_in, "an integer"))),
    "ATOF": lambda m, _: m.replace(1, m.fit_real(number_in_string(m, real_in, "a number"))),
    "STRI": lambda m, _: m.replace(1, m.new_string(integer_text(m))),
    "STRF": lambda m, _: m.replace(1, m.new_string(real_text(m))),
    "STRLEN": lambda m, _: m.replace(1, len(m.string())),
    "CHRCODE": chrcode,
    "CHARAT": charat,
    "WRITEI": writer(integer_text),
    "WRITEF": writer(real_text),
    "WRITES": writer(lambda m: str(m.string())),
    "WRITECHR": writer(character),
    "WRITELN": lambda m, _: m.devices.write("\n"),
    "READ": read,
}
