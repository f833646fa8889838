"""Chooses the help for the Paris machine's run-time errors. See runtime/error_help.py.

Where a function takes `sp`, that is where the stack ends once the instruction has popped its
operands.
"""

from tvm.base.errors import counted
from tvm.runtime.error_help import ErrorSite, below_the_stack_help, missing_local_help
from tvm.runtime.functions import Function

_POPS = ("POP", "POPN")


def too_few_values_help(site: ErrorSite, fp: int) -> str:
    """Help for an instruction that pops below fp, or below the bottom of the stack."""
    if site.running_on:
        return ""
    function = site.function
    is_pop = site.op.name in _POPS
    if callee := site.just_called("POP"):
        if is_pop:
            return f"after its call to {callee.name}, {function.name} pops more than it pushed"
        return (
            f"too few values are left after the call to {callee.name}: "
            "does the caller push a cell for the result, and pop only the arguments?"
        )

    # Code that never names a cell below fp may be trying to use those cells as operands.
    may_want_cells_below = fp > 0 and not is_pop and not function.makes_calls()
    if may_want_cells_below and function.is_main:
        if not function.has("PUSHG", "STOREG", "PUSHGP"):
            return "the values pushed before START are globals; read them with PUSHG"
    elif may_want_cells_below and _ignores_arguments(function):
        return "a function cannot pop its arguments; read them with PUSHL, as in PUSHL -1"
    return f"{function.name} pops more values than it has pushed"


def _ignores_arguments(function: Function) -> bool:
    """Say whether a function's code is known, and names no cell below fp."""
    names_one = function.has("PUSHFP") or any(offset < 0 for offset in function.offsets())
    return bool(function.body) and not names_one


def missing_cell_help(site: ErrorSite, index: int, sp: int, fp: int, global_count: int) -> str:
    """Help for a load or a store of the stack cell at `index`, which is not in use.

    `global_count` is the number of cells that were pushed before START.
    """
    if site.running_on:
        return ""
    if site.op.name in ("PUSHL", "STOREL"):
        if index < 0:
            return below_the_stack_help(site, fp)
        return _missing_variable_help(site.function, index - fp, sp - fp)
    if site.op.name not in ("PUSHG", "STOREG") or index < 0:
        return ""  # an address was computed, and the code does not show how
    if index < global_count:
        return "that global has been popped: the program pops more values than it pushes"
    if global_count:
        return f"the program reserves {counted(global_count, 'global')}, numbered from 0"
    return _missing_variable_help(site.functions.main, index, sp)


def _missing_variable_help(function: Function, offset: int, cells_in_use: int) -> str:
    """Help for a variable of `function`, which has only `cells_in_use` cells on the stack."""
    if cells_in_use < 0:
        return f"{function.name} pops more values than it has pushed"
    if help := missing_local_help(function, "PUSHN", 0, offset):
        return help
    if cells_in_use:
        return f"only {counted(cells_in_use, 'cell')} can be used here, numbered from 0"
    if function.has(*_POPS) or not function.body:
        return "the cell was never reserved with PUSHN or PUSHI, or it has been popped"
    return "reserve the cell first, with PUSHN or PUSHI"


def undefined_value_help(site: ErrorSite) -> str:
    """Help for an operand that is EWVM's undefined value."""
    if site.running_on:
        return ""
    return "it was read from a cell that was never set, or from just above the top of the stack"
