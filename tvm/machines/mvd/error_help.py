"""Chooses the help for the MVD's run-time errors. See runtime/error_help.py.

A return address is a plain integer on the stack, so a return goes wrong if the procedure has pushed
too much, has popped too much, or has stored over it. Counting the pushes and pops tells which.
"""

from tvm.base.errors import counted
from tvm.bytecode.instructions import Flow
from tvm.runtime.error_help import ErrorSite, no_call_help

_MAX_DEPTHS = 4  # that are followed at one instruction; a loop could give any number of them


def bad_return_help(site: ErrorSite) -> str:
    """Help for a return instruction that does not find a return address."""
    function = site.function
    if function.is_main:
        return no_call_help(site, "HLT")
    if site.running_on:
        return ""
    extras = _extras_at_returns(site, site.call_at(site.depth)).get(site.address, set())
    if extras == {0}:
        return (
            f"{function.name} pops as much as it pushes, so its return address was overwritten: "
            "does an STR or a DALLOC name a cell that no ALLOC has reserved?"
        )
    return _describe_imbalance(function.name, extras)


def wrong_return_before_overflow(site: ErrorSite) -> str:
    """Name a running procedure that cannot return properly, or return "" if there is none.

    A wrong return address is often inside the code. The run then goes on from the wrong place, and
    may fill the stack as a recursion would.
    """
    for call in dict.fromkeys(map(site.call_at, site.examined_depths())):
        function = site.functions.called_at(call)
        if function.runs_on_at:
            other = site.functions.name_at(function.runs_on_at[0])
            return f"a path through {function.name} has no return, and runs on into {other}"
        for extras in _extras_at_returns(site, call).values():
            if imbalance := _describe_imbalance(function.name, extras):
                return imbalance
    return ""


def _describe_imbalance(name: str, extras: set[int]) -> str:
    """Say what is wrong at a return. It is "" if nothing is, or if the paths err in both ways."""
    wrong = extras - {0}
    if wrong and min(wrong) > 0:
        values = counted(min(wrong), "value")
        return f"a path through {name} leaves {values} on top of its return address"
    if wrong and max(wrong) < 0:
        values = counted(-max(wrong), "value")
        return f"a path through {name} pops {values} more than it pushes"
    return ""


def _extras_at_returns(site: ErrorSite, call: int) -> dict[int, set[int]]:
    """For each return of the procedure that `call` calls: how many values too many it may find."""
    extras = {}
    for address, depths in _depths(site, call).items():
        op, operands = site.program.code[address]
        if op.flow == Flow.RETURN:
            # Before the return address, RETURNF pops a result and the cells that it restores.
            restored = operands[-1] if operands else 0
            wanted = 1 + restored if op.mnemonic == "RETURNF" else 0
            extras[address] = {depth - wanted for depth in depths}
    return extras


def _depths(site: ErrorSite, call: int) -> dict[int, set[int]]:
    """For each instruction of the procedure: how many values may be above its return address."""
    code = site.program.code
    body = site.functions.called_at(call).body
    depths: dict[int, set[int]] = {address: set() for address in body}
    _, (start,) = code[call]
    waiting = [(start, 0)]
    while waiting:
        address, depth = waiting.pop()
        known = depths.get(address)
        if known is None or depth in known or len(known) == _MAX_DEPTHS:
            continue
        known.add(depth)
        op, operands = code[address]
        depth += _change_in_depth(site, address)
        if op.flow in (Flow.JUMP, Flow.BRANCH):
            waiting.append((operands[0], depth))
        if op.flow in Flow.FALLS_THROUGH:
            waiting.append((address + 1, depth))
    return depths


def _change_in_depth(site: ErrorSite, address: int) -> int:
    """Return how many values an instruction adds to the stack. A call counts with its return."""
    op, operands = site.program.code[address]
    if op.mnemonic == "CALL":
        return 1 if site.functions.called_at(address).has("RETURNF") else 0
    if op.mnemonic == "ALLOC":
        return operands[-1]
    if op.mnemonic == "DALLOC":
        return -operands[-1]
    return len(op.gives) - len(op.takes)
