"""Chooses the help for the AtomC machine's run-time errors. See runtime/error_help.py."""

from tvm.runtime import error_help as common
from tvm.runtime.error_help import ErrorSite

_FRAME_LAYOUT = (
    "FP[0] and FP[-1] hold the saved FP and the return address; "
    "the last argument is FP[-2], and the first local is FP[1]"
)
_LINK_TYPES = ("return address", "saved FP")


def _lacks_enter(site: ErrorSite) -> str:
    """Help for a function with no ENTER, which therefore uses its caller's frame, or else ""."""
    function = site.function
    if function.body and not function.is_main and not function.has("ENTER"):
        return f"{function.name} has no ENTER; a function must start with one"
    return ""


def operand_help(site: ErrorSite, found: str, conversion: str, *, is_in_frame: bool) -> str:
    """Help for an operand of the wrong type.

    `is_in_frame` says that the instruction's operands reach down to a local or below it.
    `conversion` says how to convert the value to the right type. It is "" if nothing does that.
    """
    if site.running_on:
        return ""
    if is_in_frame or found in _LINK_TYPES:
        return _lacks_enter(site) or common.too_few_values_help(site, "RET")
    if help := common.no_result_help(site, "RET"):
        return help
    is_conversion = site.op.name.startswith("CONV")  # a second one would only undo it
    return "" if is_conversion else conversion


def variable_help(site: ErrorSite, found: str, conversion: str, offset: int | None) -> str:
    """Help for a variable that is unset or has the wrong type. A global has no `offset`."""
    if site.running_on:
        return ""
    if offset is not None and (help := _lacks_enter(site)):
        return help
    if found in _LINK_TYPES:
        if offset in (0, -1):
            return _FRAME_LAYOUT
        return "that cell is not an argument: the offset is too low, or the caller pushes too few"
    if not conversion:
        return ""
    return f"if this is the right variable, convert its value before it is set: {conversion}"


def outside_the_stack_help(site: ErrorSite, index: int, fp: int) -> str:
    """Help for a use of the stack cell at `index`, which does not exist."""
    if site.running_on or not site.op.operands:  # with no operand, the address was computed
        return ""
    if help := _lacks_enter(site):
        return help
    if index < 0:
        return common.below_the_stack_help(site, fp - 1)
    if index <= fp and not site.function.is_main:
        return common.lost_frame_help(site)
    help = common.missing_local_help(site.function, "ENTER", 1, index - fp)
    return help or "ENTER n makes the locals FP[1] to FP[n], and there are none here"


def no_result_help(site: ErrorSite) -> str:
    """Help for a RET that finds nothing above the saved FP."""
    if site.running_on:
        return ""
    return _lacks_enter(site) or common.nothing_to_return_help(site, "RET_VOID")


def no_frame_help(site: ErrorSite) -> str:
    """Help for a return that does not find the saved FP and the return address."""
    function = site.function
    if site.running_on:
        return ""
    if help := _lacks_enter(site):
        return help
    if {0, -1}.intersection(function.operands_of("FPSTORE", "FPADDR")):
        return _FRAME_LAYOUT
    return common.lost_frame_help(site)
