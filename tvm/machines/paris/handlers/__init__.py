"""The handlers of the Paris machine, gathered; and those that steer the program."""

from __future__ import annotations

from tvm.bytecode.program import NOWHERE
from tvm.machines.paris.handlers import calculating, moving, peripherals, texts
from tvm.machines.paris.state import ParisMachine
from tvm.machines.paris.values import CodeAddress, ProgramError, SegmentationFault
from tvm.runtime.machine import halt, nothing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tvm.runtime.machine import Handler


def jump(machine: ParisMachine, target: int) -> None:
    machine.pc = reachable(target)


def reachable(target: int) -> int:
    if target == NOWHERE:
        raise SegmentationFault("the target is not a label or an address in the code")
    return target


def jz(machine: ParisMachine, target: int) -> None:
    value = machine.peek()
    if type(value) is not int and not machine.profile.jz_takes_anything:
        raise machine.wrong_type(value, "an int", lambda other: other.jz_takes_anything)
    if value == 0 and type(value) in (int, float):
        jump(machine, target)
    machine.sp -= 1


def call(machine: ParisMachine, _: None) -> None:
    address = machine.peek()
    if type(address) is not CodeAddress:
        raise machine.wrong_type(address, "a code address, from PUSHA")
    target = reachable(int(address))
    machine.push_call()
    machine.sp -= 1
    machine.fp = machine.sp
    machine.pc = target


def return_(machine: ParisMachine, _: None) -> None:
    if not machine.return_addresses:
        raise SegmentationFault("RETURN has no call to return from", "does a STOP come before it?")
    if machine.profile.return_resets_sp and machine.sp != machine.fp:
        machine.note_difference("RETURN puts sp back at fp", "leaves the stack as it is")
        machine.sp = machine.fp
    machine.fp = machine.saved_fps.pop()
    machine.pc = machine.return_addresses.pop()


def start(machine: ParisMachine, _: None) -> None:
    if machine.started:
        machine.warn_once("start", "START runs a second time; the manual allows it only once")
    machine.started = True
    machine.fp = machine.sp


def err(machine: ParisMachine, text: str) -> None:
    raise ProgramError(text, "the program stopped itself with ERR")


HANDLERS: dict[str, Handler] = {
    **moving.HANDLERS,
    **calculating.HANDLERS,
    **texts.HANDLERS,
    **peripherals.HANDLERS,
    "JUMP": jump,
    "JZ": jz,
    "PUSHA": lambda machine, target: machine.push(CodeAddress(target)),
    "CALL": call,
    "RETURN": return_,
    "START": start,
    "NOP": nothing,
    "ERR": err,
    "STOP": halt,
}
