"""Handlers for jumps and calls, and for the start and the end of the program.

A call takes two instructions: `PUSHA f` pushes the function's address, and `CALL` pops it. The
return address and the caller's fp go on a separate call stack, which the program cannot read.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING
from tvm.bytecode.program import NOWHERE
from tvm.machines.paris.state import ParisMachine
from tvm.machines.paris.values import CodeAddress, ProgramError, SegmentationFault
from tvm.runtime.machine import halt, nothing

if TYPE_CHECKING:
    from tvm.runtime.machine import Handler


def checked_target(target: int) -> int:
    """Return a jump's target. Fail if the assembler found no instruction for it."""
    if target == NOWHERE:
        raise SegmentationFault("the target is not a label or an address in the code")
    return target


def jump(machine: ParisMachine, target: int) -> None:
    machine.pc = checked_target(target)


def jz(machine: ParisMachine, target: int) -> None:
    """Pop a value, and jump if it is the number 0."""
    value = machine.peek()
    if type(value) is not int and not machine.profile.jz_takes_anything:
        raise machine.wrong_type(value, "an int", lambda other: other.jz_takes_anything)
    if value == 0 and type(value) in (int, float):  # to Python, the address 0 equals 0 too
        jump(machine, target)
    machine.sp -= 1


def pusha(machine: ParisMachine, target: int) -> None:
    """Push the address of a label."""
    machine.push(CodeAddress(target))


def call(machine: ParisMachine, _: None) -> None:
    """Pop a code address, and call it. The new frame starts just above the arguments."""
    address = machine.peek()
    if type(address) is not CodeAddress:
        raise machine.wrong_type(address, "a code address, from PUSHA")
    target = checked_target(int(address))
    machine.push_call()
    machine.sp -= 1
    machine.fp = machine.sp
    machine.pc = target


def return_(machine: ParisMachine, _: None) -> None:
    """Go back to the caller. Most profiles also drop what the function left on the stack."""
    if not machine.return_addresses:
        from tvm.runtime.error_help import no_call_help

        help = no_call_help(machine.error_site(), "STOP")
        raise SegmentationFault("RETURN has no call to return from", help)
    if machine.profile.return_resets_sp and machine.sp != machine.fp:
        machine.note_difference("RETURN puts sp back at fp", "leaves the stack as it is")
        machine.sp = machine.fp
    machine.fp = machine.saved_fps.pop()
    machine.pc = machine.return_addresses.pop()


def start(machine: ParisMachine, _: None) -> None:
    """Start the main program's frame, above the globals that have been pushed so far."""
    if machine.started:
        machine.warn_once("start", "START runs a second time; the manual allows it only once")
    machine.started = True
    machine.fp = machine.sp


def err(machine: ParisMachine, text: str) -> None:
    """Stop with the program's own error message."""
    raise ProgramError(text, "the program stopped itself with ERR")


HANDLERS: dict[str, Handler] = {
    "JUMP": jump,
    "JZ": jz,
    "PUSHA": pusha,
    "CALL": call,
    "RETURN": return_,
    "START": start,
    "NOP": nothing,
    "ERR": err,
    "STOP": halt,
}
