"""Turns a return into plain jumps.

Compiled code never uses the host's call stack: a call stores its return address and jumps. So a
return must compare that address with each call that it may be returning from:

    if address == 12: goto block 12
    elif address == 40: goto block 40
    else: exit to the interpreter

Each of these cases is an *arm*. With more than three, the comparisons form a binary search.
"""

from __future__ import annotations

from tvm.jit.ir.expressions import split
from tvm.jit.ir.nodes import BOOL, Branch, Node, Reason, Statement
from tvm.jit.lowering.builder import Builder
from tvm.jit.lowering.rules import Return
from tvm.jit.lowering.storage import Storage

_OUTERMOST_CALLS, _INNERMOST_CALLS = 8, 64  # how many of the active calls are looked at


class CallSite:
    """What is known about one call: the function, and the caller's fp and sp - fp.

    Each is None if it is not always the same.
    """

    def __init__(self, function: int | None, fp: int | None, frame_size: int | None) -> None:
        self.function = function
        self.fp = fp
        self.frame_size = frame_size

    def meet(self, other: CallSite) -> CallSite:
        """What is true of both."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return CallSite(*(mine if mine == theirs else None for mine, theirs in pairs))


def active_call_sites(storage: Storage) -> list[tuple[int, CallSite]]:
    """The outermost and innermost calls that the machine is inside, with their return addresses."""
    machine = storage.machine
    depth = len(machine.return_addresses)
    sites = []
    outermost = range(min(depth, _OUTERMOST_CALLS))
    innermost = range(max(0, depth - _INNERMOST_CALLS), depth)
    for index in {*outermost, *innermost}:
        address, fp = machine.return_addresses[index], machine.saved_fps[index]
        function = machine.program.callee(address - 1)
        if storage.frame_offset is None:
            sites.append((address, CallSite(function, fp, None)))
            continue
        callee_fp = machine.saved_fps[index + 1] if index + 1 < depth else machine.fp
        frame_size = callee_fp - storage.frame_offset - fp
        fixed_fp = fp if index == 0 else None  # only the main program's frame never moves
        sites.append((address, CallSite(function, fixed_fp, frame_size)))
    return sites


class DynamicReturn:
    """A return whose address is known only at run time. It gains an arm for each call site."""

    def __init__(self, builder: Builder, control: Return) -> None:
        self.pc = builder.pc
        self.control = control
        self.builder = builder
        self.arms: dict[int, list[Statement]] = {}
        builder.flush()
        builder.stored = {}

    def arm(self, address: int, site: CallSite) -> Builder:
        """Start the arm for a return to `address`, and give its builder.

        The arm checks the caller's fp and sp, so that the code after the call knows them again.
        """
        builder = self.builder.fork()
        builder.begin(address)
        builder.move_checkpoint()
        self.arms[address] = builder.body
        caller_sp, fp = self.control.caller_sp, builder.fp
        if site.fp is not None:
            builder.require(builder.op("eq", fp, site.fp), Reason.UNSEEN)
            builder.registers["fp"] = builder.node(site.fp)
        if site.frame_size is None or caller_sp is None:
            return builder
        expected_fp = builder.plus(caller_sp, -site.frame_size)
        builder.require(builder.op("eq", builder.fp, expected_fp), Reason.UNSEEN)
        if site.fp is None:
            builder.registers["fp"] = expected_fp  # the same value, without waiting for a load
        (sp_base, sp_offset), (caller_base, caller_offset) = split(builder.sp), split(caller_sp)
        if sp_base is caller_base:
            builder.registers["sp"] = builder.plus(
                builder.fp, site.frame_size + sp_offset - caller_offset
            )
        return builder

    def close(self) -> None:
        """Add the search over the arms to the path, once all of them are known."""
        self.builder.body += self._search(sorted(self.arms))

    def _search(self, addresses: list[int]) -> list[Statement]:
        builder, address = self.builder, self.control.address
        if not addresses:
            unknown = builder.fork()
            unknown.begin(address)
            unknown.leave(Reason.UNSEEN)
            return unknown.body
        if len(addresses) <= 3:
            found = Node("eq", BOOL, (address, builder.node(addresses[-1])))
            return [Branch(found, self.arms[addresses[-1]], self._search(addresses[:-1]))]
        middle = len(addresses) // 2
        early = Node("lt", BOOL, (address, builder.node(addresses[middle])))
        return [Branch(early, self._search(addresses[:middle]), self._search(addresses[middle:]))]
