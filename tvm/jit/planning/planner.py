"""Builds a region: lowers the code that is worth compiling, starting from the machine's pc.

To *lower* an instruction is to turn it into the JIT's intermediate representation, the IR. A
*region* is a graph of blocks that are compiled together. A block's *facts* are what is true on
every way into it, such as "global 0 holds an integer". Until its facts are final, a block is a
`Draft`. docs/jit.md has an example and a glossary.

The planner keeps a worklist of blocks. It takes one, and lowers each path through it. A path goes
on through branches, and ends with a jump when it reaches a place where paths join. That jump may
create a new block. It may also bring weaker facts to an old block, which is then lowered again.
Planning ends when the worklist is empty.

A call of a small function is inlined: the path simply goes on into the function. Any other call is
a jump. Its return compares the return address with each call that it may be returning from. Each
of those cases is an *arm*. See returns.py.

If loops then repeat checks, everything is planned once more, with a *preheader* before each such
loop: a block that makes the checks once. See hoisting.py.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING
from tvm.jit.ir.expressions import Atoms, split
from tvm.jit.ir.nodes import Array, Block, Branch, Goto, Node, Reason, Region
from tvm.jit.lowering.builder import Builder
from tvm.jit.lowering.guards import Unsupported
from tvm.jit.lowering.observations import Observations
from tvm.jit.lowering.rules import Control, Enter, Jump, Lowering, Return
from tvm.jit.planning.drafts import Draft, finish
from tvm.jit.planning.facts import Edge, Facts, check, current_facts, open_block
from tvm.jit.planning.flow import ControlFlow
from tvm.jit.planning.hoisting import hoist
from tvm.jit.planning.returns import CallSite, DynamicReturn, active_call_sites
from tvm.jit.planning.stale import drop_dead_pushes

if TYPE_CHECKING:
    from collections.abc import Callable

LARGEST_REGION = 12_000  # instructions
LARGEST_REPLANNED = 1000  # beyond it, planning twice costs more than preheaders save in most runs
LONGEST_PATH = 400  # instructions on one path through a block
DEEPEST_BRANCHING = 24  # branches on one path through a block
# When its facts have become weaker this often, a block keeps only those about fp and sp. That makes
# planning end soon.
MAX_REVISITS = 6
MAX_ARMS = 1000  # in a region; wasmtime's time to compile them grows faster than their number
BLOCK_COPIES = 100  # instructions that one block may lower a second time, to inline calls
PREHEADER, CODE = range(2)  # the two blocks that an address can have


class Planner:
    """Plans one region.

    - seen: what the interpreter has observed while it ran the program.
    - rejected_facts: by address, what was true when the entry checks of an earlier region failed.
      The new region assumes no more than this, so that it accepts those states.
    - max_unseen: how many instructions it may include that were never seen to run.
    - copy_allowance: how many instructions it may copy, to inline calls.
    """

    def __init__(
        self,
        lowering: Lowering,
        flow: ControlFlow,
        seen: Observations,
        rejected_facts: dict[int, Facts],
        max_unseen: int,
        copy_allowance: int,
    ) -> None:
        self.lowering = lowering
        self.rules = lowering.rules()
        self.flow = flow
        self.seen = seen
        self.fact_limits = dict(rejected_facts)  # the most that may be assumed at an address
        self.max_unseen = max_unseen
        self.copy_allowance = copy_allowance
        self.atoms = Atoms()  # makes the nodes for constants and variables
        self.covered: set[int] = set()  # the addresses in the region
        self.sites: dict[int, CallSite] = {}  # by return address
        self.hoisted: dict[int, Facts] = {}  # what each preheader checks, by its loop's address

    def plan(self, check_alarm: Callable[[], None]) -> Region:
        """Build the region. It calls `check_alarm` often, so that limits and Ctrl-C still work."""
        region = self._attempt(check_alarm)
        if len(self.covered) > LARGEST_REPLANNED:
            return region
        self.hoisted = hoist(region.root, region.blocks, self._by_block(), self.edges)
        # The second attempt starts from the final facts, so it lowers most blocks only once.
        self.fact_limits |= {draft.block.pc: draft.facts for draft in self.drafts.values()}
        return self._attempt(check_alarm) if self.hoisted else region

    def _attempt(self, check_alarm: Callable[[], None]) -> Region:
        """Lower blocks until their facts stop changing."""
        self.drafts: dict[tuple[int, int], Draft] = {}  # by address, and PREHEADER or CODE
        self.worklist: set[tuple[int, int]] = set()
        self.edges: dict[Goto, Edge] = {}
        self.needs: list[tuple[Array, int]] = []  # sizes that stacks must have on entry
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
        """Lower a block from its present facts, in place of any earlier version of it."""
        pc = draft.block.pc
        builder = self._open(draft.facts, pc)
        draft.opening = builder.exit_to(builder.start)
        draft.block.body = builder.body
        self.arms -= sum(len(return_.arms) for return_ in draft.returns)
        draft.returns = []
        self.copies -= draft.copies
        draft.copies = 0
        if draft is self.drafts.get((pc, CODE)):
            self._follow(draft, builder, pc, forks=0, inlined=0)
        else:
            self._lower_preheader(builder, pc)

    def _lower_preheader(self, builder: Builder, pc: int) -> None:
        reason = pc if pc in self.seen.visited else Reason.UNSEEN
        try:  # noqa: SIM105 (contextlib is slow to import)
            check(builder, self.hoisted[pc], reason)
        except Unsupported:  # a fact is known to be false here, so the loop must do without it
            pass
        self._goto(builder, pc, with_cells=True, may_hoist=False)

    def _open(self, facts: Facts, pc: int) -> Builder:
        """Make the builder that writes the IR of a block at `pc`, and assumes these facts."""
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
                    taken, not_taken = _branch(builder, condition)
                    self._follow(draft, not_taken, pc + 1, forks + 1, inlined)
                    return self._follow(draft, taken, control.target, forks + 1, inlined)
                case Enter():
                    self._note_call(pc + 1, control)
                    pc = control.target
                    if not self._may_inline(draft, pc, inlined):
                        return self._goto(builder, pc, with_cells=False)
                    inlined += 1
                case Return(address=address) if address.op == "const":
                    goes_on = inlined > 0 and self._may_copy(draft)
                    pc, inlined = address.data, max(0, inlined - 1)
                    if not goes_on:
                        return self._goto(builder, pc, with_cells=not inlined)
                case Return():
                    return self._add_dynamic_return(draft, DynamicReturn(builder, control))

    def _lower_instruction(self, builder: Builder, pc: int) -> Control | None:
        """Apply the rule of the instruction at `pc`, and give where control goes next.

        If it cannot be compiled, this ends the path with an exit and raises Unsupported.
        """
        builder.begin(pc)
        program = self.lowering.machine.program
        if not self._admit(pc):
            builder.leave(Reason.UNSEEN)
            raise Unsupported
        length = len(builder.body)
        try:
            rule = self.rules.get(program.code[pc][0].name) if pc < len(program.code) else None
            if rule is None or pc in self.flow.traps:  # traps are a debugger's breakpoints
                raise Unsupported
            control = rule(builder, program.operand(pc))
            if pc in self.flow.jumps_past_the_end:
                # This jumps past the last instruction. The interpreter must take such a jump,
                # because only it records that this has happened.
                condition = control.condition if isinstance(control, Jump) else None
                is_taken = builder.node(True) if condition is None else condition
                builder.require(builder.op("not", is_taken))
                control = None
        except Unsupported as refusal:
            del builder.body[length:]
            builder.leave(refusal.reason)
            raise
        builder.steps += 1
        return control

    def _admit(self, pc: int) -> bool:
        """Add an instruction to the region if the limits allow it. Say whether it is in."""
        if pc in self.covered:
            return True
        if len(self.covered) >= LARGEST_REGION:
            return False
        if pc not in self.seen.visited:
            if self.max_unseen <= 0:
                return False
            self.max_unseen -= 1
        self.covered.add(pc)
        return True

    def _may_inline(self, draft: Draft, function: int, inlined: int) -> bool:
        return inlined < 2 and self._may_copy(draft) and function not in self.flow.loop_heads

    def _may_copy(self, draft: Draft) -> bool:
        return draft.copies < BLOCK_COPIES and self.copies < self.copy_allowance

    def _ends_block(
        self, draft: Draft, builder: Builder, pc: int, forks: int, inlined: int
    ) -> bool:
        """Whether the path should jump to a block at `pc`, and not go on by itself."""
        if builder.steps >= LONGEST_PATH or forks >= DEEPEST_BRANCHING:
            return True
        if inlined and self._may_copy(draft):
            return pc in self.flow.loop_heads
        return pc in self.flow.joins or (pc, CODE) in self.drafts

    # Edges

    def _goto(self, builder: Builder, pc: int, *, with_cells: bool, may_hoist: bool = True) -> None:
        """End the path with a jump to `pc`.

        If `with_cells` is true, the next block may keep the values of the machine's cells in
        variables. Otherwise it must load them again.
        """
        drop_dead_pushes(builder, pc)
        builder.flush()
        edge = Edge(builder, with_cells=with_cells)
        goto = Goto(self._arrive(pc, edge.facts, may_hoist).block, builder.steps)
        goto.crosses_call = not with_cells
        self.edges[goto] = edge
        builder.body.append(goto)

    def _arrive(self, pc: int, facts: Facts, may_hoist: bool = True) -> Draft:
        """The draft that a jump with these facts goes to. It joins the worklist if it changes."""
        checks = self.hoisted.get(pc) if may_hoist and pc not in self.seen.cautious else None
        needs_preheader = checks is not None and not facts.imply(checks)
        key = (pc, PREHEADER if needs_preheader else CODE)
        draft = self.drafts.get(key)
        if draft is None:
            draft = self.drafts[key] = Draft(pc, facts.meet(self.fact_limits.get(pc, facts)))
            self.worklist.add(key)
            return draft
        common = draft.facts.meet(facts)
        if not common.same_as(draft.facts):
            if key not in self.worklist:
                draft.revisits += 1
            if draft.revisits >= MAX_REVISITS:
                common = Facts(common.fp, common.frame_size, {}, {})
            draft.facts = common
            self.worklist.add(key)
        return draft

    # Calls and returns

    def _note_call(self, address: int, control: Enter) -> None:
        (fp_base, fp), (sp_base, sp) = split(control.caller_fp), split(control.caller_sp)
        frame_size = sp - fp if sp_base is fp_base else None
        self._note_site(address, CallSite(control.target, None if fp_base else fp, frame_size))

    def _note_site(self, address: int, site: CallSite) -> None:
        """Record a call that returns to `address`, and let the returns so far go there."""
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
        """Give a return an arm that goes to `address`, if it may be returning from that call."""
        site = self.sites[address]
        if site.function is not None and return_.pc not in self.flow.returns_of(site.function):
            return
        if address not in return_.arms:
            if self.arms >= MAX_ARMS:
                return
            self.arms += 1
        try:
            self._goto(return_.arm(address, site), address, with_cells=False)
        except Unsupported:
            self.arms -= 1
            del return_.arms[address]  # this return cannot be from that call


def _branch(builder: Builder, condition: Node) -> tuple[Builder, Builder]:
    """End a path with a branch. Give the paths on which the condition is true and false."""
    taken, not_taken = builder.fork(), builder.fork()
    builder.body.append(Branch(condition, taken.body, not_taken.body))
    taken.learn(condition, True)
    not_taken.learn(condition, False)
    return taken, not_taken
