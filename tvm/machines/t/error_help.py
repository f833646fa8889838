"""Chooses the help for the T machine's run-time errors. See runtime/error_help.py."""

from tvm.machines.t.advice import operand_advice
from tvm.runtime import error_help as common
from tvm.runtime.error_help import ErrorSite

_FIRST_LOCAL = 2  # its offset from FP
_FRAME_LAYOUT = (
    "FP+0 and FP+1 hold the saved FP and the return address; "
    "the last argument is FP-1, and locals start at FP+2"
)


def operand_help(site: ErrorSite, found: list[str], lowest_offset: int) -> str:
    """Help for operands of the wrong types. The lowest of them is at FP + `lowest_offset`."""
    function = site.function
    if site.running_on:
        return ""
    if help := common.no_result_help(site, "retval"):
        return help
    if not function.is_main:
        frame_end = _FIRST_LOCAL + sum(function.operands_of("lalloc"))
        if lowest_offset < frame_end and "nil" not in found:
            return common.too_few_values_help(site, "retval")
        found_a_wrong_int = "int" in found and site.op.takes[0] != "int"
        if found_a_wrong_int and {0, 1}.intersection(function.operands_of("lload")):
            return _FRAME_LAYOUT
    return operand_advice(site.op, found)


def unset_global_help(site: ErrorSite, address: int) -> str:
    """Help for a gload that reads NIL."""
    if site.running_on:
        return ""
    store = f"gstore {address}"
    if any(site.program.text(other) == store for other in range(len(site.program.code))):
        return f"no {store} has given this global a value yet"
    return f"the program has no {store}: the address is wrong, or the global is never set"


def missing_global_help(count: int) -> str:
    """Help for an address that is not one of the `count` globals."""
    if count:
        return f"globals are numbered from 0, so the last one is {count - 1}"
    return "no galloc has made any globals yet"


def unset_local_help(site: ErrorSite, offset: int) -> str:
    """Help for an lload that reads NIL."""
    function = site.function
    if site.running_on:
        return ""
    if offset < 0:
        return "the caller put no value there: the offset is too low, or an argument is missing"
    if offset in function.operands_of("lstore"):
        return f"no lstore {offset} has given this local a value yet"
    return f"{function.name} has no lstore {offset}: the offset is wrong, or the local is never set"


def outside_the_stack_help(site: ErrorSite, offset: int, fp: int) -> str:
    """Help for an lload or an lstore of a cell that does not exist."""
    function = site.function
    if site.running_on:
        return ""
    if fp + offset < 0:
        return common.below_the_stack_help(site, fp)
    first = 0 if function.is_main else _FIRST_LOCAL  # no call has made the main program a frame
    if offset < first:
        return common.lost_frame_help(site)
    help = common.missing_local_help(function, "lalloc", first, offset)
    return help or f"{function.name} reserves no locals with lalloc; the first would be FP+{first}"


def frame_gone_help(site: ErrorSite, missing_cells: int) -> str:
    """Help for a return that finds the stack too low, by this many cells."""
    if site.running_on:
        return ""
    if site.op.name == "retval" and missing_cells == 1:
        return common.nothing_to_return_help(site, "ret")
    return common.lost_frame_help(site)


def frame_overwritten_help(site: ErrorSite) -> str:
    """Help for a return that finds other values in place of the saved FP and the return address."""
    if site.running_on:
        return ""
    if {0, 1}.intersection(site.function.operands_of("lstore")):
        return _FRAME_LAYOUT
    return common.lost_frame_help(site)
