"""Builds a region: lowers all that is worth having from where the machine stands.

A block runs on through branches until paths join. It is lowered again whenever a new way into it
weakens its facts, until nothing changes. If loops then repeat checks, all is planned once more,
with a porch before each such loop: a block that makes its checks, once.
"""

from __future__ import annotations

from tvm.jit.ir.expressions import Atoms, split
from tvm.jit.ir.nodes import Array, Block, Branch, Goto, Reason, Region
from tvm.jit.lowering.builder import Builder
from tvm.jit.lowering.guards import Unsupported
from tvm.jit.lowering.observations import Observations
from tvm.jit.lowering.rules import Control, Enter, Jump, Lowering, Return
from tvm.jit.planning.drafts import Draft, finish
from tvm.jit.planning.facts import Edge, Facts, check, open_block, current_facts
from tvm.jit.planning.flow import ControlFlow
from tvm.jit.planning.hoisting import hoist
from tvm.jit.planning.returns import CallSite, DynamicReturn, active_call_sites
from tvm.jit.planning.stale import drop_dead_pushes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

LARGEST_REGION = 12_000
LARGEST_REPLANNED = 1000  # beyond it, planning twice costs more than the porches save in most runs
LONGEST_PATH = 400
DEEPEST_BRANCHING = 24
MOST_REVISITS = 6
MOST_ARMS = 1000  # from returns to call sites; wasmtime takes far more than linear time on them
BLOCK_COPIES = 100  # instructions that one block may lower a second time, to inline calls
PREHEADER, CODE = range(2)


class Planner:
    """The allowances are in instructions: never seen to run, and copied to inline calls."""

    def __init__(
        self,
        lowering: Lowering,
        flow: ControlFlow,
        seen: Observations,
        rejected_facts: dict[int, Facts],
        cold_allowance: int,
        copy_allowance: int,
    ) -> None:
        self.lowering = lowering
        self.rules = lowering.rules()
        self.flow = flow
        self.seen = seen
        self.fact_limits = dict(rejected_facts)  # the most that may be assumed at an address
        self.cold_allowance = cold_allowance
        self.copy_allowance = copy_allowance
        self.atoms = Atoms()
        self.covered: set[int] = set()
        self.sites: dict[int, CallSite] = {}
        self.hoisted: dict[int, Facts] = {}

    def plan(self, check_alarm: Callable[[], None]) -> Region:
        region = self._attempt(check_alarm)
        if len(self.covered) > LARGEST_REPLANNED:
            return region
        self.hoisted = hoist(region.root, region.blocks, self._by_block(), self.edges)
        # Starting from the facts that it ended with, each block is lowered about once.
        self.fact_limits |= {draft.block.pc: draft.facts for draft in self.drafts.values()}
        return self._attempt(check_alarm) if self.hoisted else region

    def _attempt(self, check_alarm: Callable[[], None]) -> Region:
        self.drafts: dict[tuple[int, int], Draft] = {}  # by address, and PREHEADER or CODE
        self.worklist: set[tuple[int, int]] = set()
        self.edges: dict[Goto, Edge] = {}
        self.needs: list[tuple[Array, int]] = []
        self.copies = self.arms = 0
        for address, site in active_call_sites(self.lowering):
            self._note_site(address, site)
        first = self._arrive(self.lowering.machine.pc, current_facts(self.lowering, self.flow))
        while self.worklist:
            check_alarm()
            key = min(self.worklist)
            self.worklist.remove(key)
            self._lower_block(self.drafts[key])
        region = finish(first, self._by_block(), self.edges, self.sites, self._open)
        region.covered = self.covered
        for array, cells in self.needs:
            region.needs[array] = max(cells, region.needs.get(array, 0))
        return region

    def _by_block(self) -> dict[Block, Draft]:
        return {draft.block: draft for draft in self.drafts.values()}

    # Lowering

    def _lower_block(self, draft: Draft) -> None:
        pc = draft.block.pc
        builder = self._open(draft.facts, pc)
        draft.opening = builder.exit_to(builder.start)
        draft.block.body = builder.body
        self.arms -= sum(len(return_.arms) for return_ in draft.returns)
        draft.returns = []
        self.copies -= draft.copies
        draft.copies = 0
        if draft is self.drafts.get((pc, CODE)):
            return self._follow(draft, builder, pc, 0, 0)
        try:  # noqa: SIM105 (contextlib is slow to import)
            check(builder, self.hoisted[pc], pc if pc in self.seen.visited else Reason.UNSEEN)
        except Unsupported:  # something else is known to hold, and the loop must make do with that
            pass
        return self._goto(builder, pc, with_cells=True, may_hoist=False)

    def _open(self, facts: Facts, pc: int) -> Builder:
        builder = open_block(facts, pc, self.atoms, self.lowering, self.seen)
        builder.needs = self.needs
        return builder

    def _follow(self, draft: Draft, builder: Builder, pc: int, forks: int, inlined: int) -> None:
        """Lower one path from `pc`. It has passed `forks` branches and is `inlined` calls deep."""
        while True:
            if builder.steps and self._ends_block(draft, builder, pc, forks, inlined):
                return self._goto(builder, pc, with_cells=not inlined)
            try:
                control = self._lower_instruction(builder, pc)
            except Unsupported:
                return None
            if inlined:
                draft.copies += 1
                self.copies += 1
            match control:
                case None:
                    pc += 1
                case Jump(condition=None):
                    pc = control.target
                case Jump(condition=condition) if condition and condition.op == "const":
                    pc = control.target if condition.data else pc + 1
                case Jump(condition=condition) if condition:
                    taken, passed = builder.fork(), builder.fork()
                    builder.body.append(Branch(condition, taken.body, passed.body))
                    taken.learn(condition, True)
                    passed.learn(condition, False)
                    self._follow(draft, passed, pc + 1, forks + 1, inlined)
                    return self._follow(draft, taken, control.target, forks + 1, inlined)
                case Enter():
                    self._note_call(pc + 1, control)
                    pc = control.target
                    if inlined > 1 or not self._may_copy(draft) or pc in self.flow.loop_heads:
                        return self._goto(builder, pc, with_cells=False)
                    inlined += 1
                case Return(address=address) if address.op == "const":
                    goes_on = inlined and self._may_copy(draft)
                    pc, inlined = address.data, max(0, inlined - 1)
                    if not goes_on:
                        return self._goto(builder, pc, with_cells=not inlined)
                case Return():
                    return self._add_dynamic_return(draft, DynamicReturn(builder, control))

    def _lower_instruction(self, builder: Builder, pc: int) -> Control | None:
        """Raises Unsupported, having ended the path, if it cannot go on."""
        builder.begin(pc)
        program = self.lowering.machine.program
        if not self._admit(pc):
            builder.leave(Reason.UNSEEN)
            raise Unsupported
        length = len(builder.body)
        try:
            rule = self.rules.get(program.code[pc][0].name) if pc < len(program.code) else None
            if rule is None or pc in self.flow.traps:
                raise Unsupported
            control = rule(builder, program.operand(pc))
            if pc in self.flow.jumps_out:  # only the interpreter remembers having taken one
                is_taken = control.condition if isinstance(control, Jump) else None
                builder.require(builder.op("not", is_taken or builder.node(True)))
                control = None
        except Unsupported as refusal:
            del builder.body[length:]
            builder.leave(refusal.reason)
            raise
        builder.steps += 1
        return control

    def _admit(self, pc: int) -> bool:
        if pc not in self.covered:
            cold = pc not in self.seen.visited
            if len(self.covered) >= LARGEST_REGION or (cold and self.cold_allowance <= 0):
                return False
            self.cold_allowance -= cold
            self.covered.add(pc)
        return True

    def _may_copy(self, draft: Draft) -> bool:
        return draft.copies < BLOCK_COPIES and self.copies < self.copy_allowance

    def _ends_block(
        self, draft: Draft, builder: Builder, pc: int, forks: int, inlined: int
    ) -> bool:
        if builder.steps >= LONGEST_PATH or forks >= DEEPEST_BRANCHING:
            return True
        if inlined and self._may_copy(draft):
            return pc in self.flow.loop_heads
        return pc in self.flow.joins or (pc, CODE) in self.drafts

    # Edges

    def _goto(self, builder: Builder, pc: int, *, with_cells: bool, may_hoist: bool = True) -> None:
        drop_dead_pushes(builder, pc)
        builder.flush()
        edge = Edge(builder, with_cells=with_cells)
        goto = Goto(self._arrive(pc, edge.facts, may_hoist).block, builder.steps)
        goto.crosses_call = not with_cells
        self.edges[goto] = edge
        builder.body.append(goto)

    def _arrive(self, pc: int, facts: Facts, may_hoist: bool = True) -> Draft:
        checks = self.hoisted.get(pc) if may_hoist and pc not in self.seen.cautious else None
        key = pc, PREHEADER if checks and not facts.imply(checks) else CODE
        draft = self.drafts.get(key)
        if draft is None:
            draft = self.drafts[key] = Draft(pc, facts.meet(self.fact_limits.get(pc, facts)))
            self.worklist.add(key)
        elif not (met := draft.facts.meet(facts)).same_as(draft.facts):
            draft.revisits += key not in self.worklist
            draft.facts = (
                met if draft.revisits < MOST_REVISITS else Facts(met.fp, met.frame_size, {}, {})
            )
            self.worklist.add(key)
        return draft

    def _note_call(self, address: int, control: Enter) -> None:
        (fp_base, fp), (sp_base, sp) = split(control.caller_fp), split(control.caller_sp)
        frame_size = sp - fp if sp_base is fp_base else None
        self._note_site(address, CallSite(control.target, None if fp_base else fp, frame_size))

    def _note_site(self, address: int, site: CallSite) -> None:
        old = self.sites.get(address)
        site = self.sites[address] = site.meet(old or site)
        if old is None or vars(old) != vars(site):
            for draft in list(self.drafts.values()):
                for return_ in draft.returns:
                    self._link(return_, address)

    def _add_dynamic_return(self, draft: Draft, return_: DynamicReturn) -> None:
        draft.returns.append(return_)
        for address in self.sites:
            self._link(return_, address)

    def _link(self, return_: DynamicReturn, address: int) -> None:
        site = self.sites[address]
        if site.function is not None and return_.pc not in self.flow.returns_of(site.function):
            return
        if address not in return_.arms:
            if self.arms >= MOST_ARMS:
                return
            self.arms += 1
        try:
            self._goto(return_.arm(address, site), address, with_cells=False)
        except Unsupported:
            self.arms -= 1
            del return_.arms[address]  # this return cannot be from that call
