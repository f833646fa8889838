"""Runs a machine on whichever tier is cheapest, and compiles hot code for that tier.

A *tier* is one way to run a program: the interpreter, generated Python, or native code. Code is
*hot* if it runs often, and a *region* is the code that is compiled together. docs/jit.md has an
example and a glossary.

The run loop calls `Tiers.advance` again and again. Each call does one of three things:

1. If there is compiled code for the machine's pc, it runs that code until the code exits.
2. If the pc has become hot, it compiles a region that starts there.
3. Otherwise it interprets. It first samples some steps, to learn what is hot and which kinds of
   value appear.

Compiled code *speculates*: it assumes something that is usually true, such as that two pointers do
not point to the same cell. It exits if that is false. That place is then *cautious*, and is
compiled without speculation. The native code is made by a library called wasmtime.

This file does the work and reports what it cost. policy.py makes the decisions.
"""

from __future__ import annotations

import gc
from time import perf_counter

from tvm.base.startup import TYPE_CHECKING
from tvm.interpreter import interpret
from tvm.jit import policy
from tvm.jit.backends.handover import Compiled, Tier
from tvm.jit.ir.nodes import Reason
from tvm.jit.lowering.observations import Observations
from tvm.jit.lowering.rules import Lowering
from tvm.jit.planning.facts import Facts, current_facts
from tvm.jit.planning.flow import ControlFlow
from tvm.jit.planning.planner import Planner
from tvm.runtime.alarm import Alarm

if TYPE_CHECKING:
    from tvm.jit.backends.wasm.host import NativeTier

# Compiled code that a debugger has put aside: for each tier, its code by entry address.
Shelf = dict[Tier, dict[int, Compiled]]

SAMPLED_STEPS = 100  # in one call of `advance`
# A region checks the machine's state on entry, and may reject it. The next compilation learns from
# at most this many rejections.
MAX_REJECTIONS = 8
LONG_RUN_SECONDS = 1.0  # after this, the user is told if native code is missing


class Tiers:
    """The JIT of one running machine: its compiled code, and what it has learned so far."""

    def __init__(self, lowering: Lowering, alarm: Alarm) -> None:
        self.lowering = lowering  # this machine's rules for turning instructions into the IR
        self.machine = machine = lowering.machine
        self.alarm = alarm
        self.flow = ControlFlow(machine.program)
        self.seen = Observations()
        # Compiled code checks some facts on entry, such as the types of the values on the stack.
        # By address, these are the facts shared by all the states that have failed that check.
        self.rejected_facts: dict[int, Facts] = {}
        # A region may begin here, or at a join: an address where two paths of the program meet.
        self._region_starts = {*self.flow.joins, machine.pc}
        self._should_observe = True  # False after an exit from which there is nothing to learn
        self._must_interpret = False  # True if the next step is left to the interpreter

        self.tier = Tier(lowering)  # the one in use; a plain Tier stands for the interpreter
        self.native: NativeTier | None = None
        self._python: Tier | None = None
        self._why_not_native = ""  # kept until the user has been told
        self._started = perf_counter()

        engine = machine.options.engine
        self._model = policy.CostModel(len(machine.code), is_eager=engine != "auto")
        self._bans = policy.Bans()  # these apply to the Python tier only
        self._placement = policy.Placement(may_use_native=engine != "python")

    def advance(self, budget: int) -> None:
        """Take at most `budget` steps. A call that compiles takes none."""
        try:
            self._advance(budget)
        except MemoryError as error:  # no more address space, or a failure of wasmtime
            if self.tier is not self.native:
                raise
            self._leave_native()
            self._disable_native(error)

    def _advance(self, budget: int) -> None:
        if self.native and self.tier is self.native:
            self.native.state.move_in()  # a debugger may have moved it out
        elif self.tier is self._python:
            self.tier = self._try_native() or self.tier
            self._explain_slow_run()
        self.tier.collect_if_needed()
        code = self.tier.entries.get(self.machine.pc)
        # Compiled code tests its budget only now and then, so it may take `overrun` more steps.
        if code and not self._must_interpret and budget > code.region.overrun:
            self._run(code, budget)
        elif code is None and self._should_compile():
            self._compile()
        else:
            self._sample_and_interpret(budget)
        if self.tier is self.native and self._placement.should_move_to_python(self._cell_count()):
            self._leave_native()

    # In the interpreter

    def _sample_and_interpret(self, budget: int) -> None:
        """Take single steps until compiled or hot code is reached. If none is, go at full speed."""
        machine = self.machine
        last_step = machine.steps + budget
        self._must_interpret = False
        for _ in range(min(budget, SAMPLED_STEPS)):
            if self._should_observe or machine.pc not in self.seen.visited:
                self.seen.note(machine)
            self._model.record_step(machine.pc)
            self._interpret(1)
            if machine.pc in self.tier.entries:
                return
            if machine.pc in self._region_starts:
                is_loop_head = machine.pc in self.flow.loop_heads
                self._model.record_visit(machine.pc, is_loop_head=is_loop_head)
                if self._should_compile():
                    return
        self._should_observe = True
        unsampled = self._model.steps_until_next_sample(self._step_cost())
        self._interpret(min(last_step - machine.steps, unsampled))

    def _interpret(self, steps: int) -> None:
        interpret(self.machine, steps)
        self._model.compile_budget += steps * self._step_cost()
        self._placement.record_interpreted(steps)

    def _step_cost(self) -> float:
        extra = policy.NATIVE_CELLS_STEP_COST if self.tier is self.native else 0
        return policy.INTERPRETER.step + extra

    # Compiling

    def _should_compile(self) -> bool:
        pc = self.machine.pc
        if self.tier is not self.native and self._bans.is_banned(pc, self.machine.steps):
            return False
        return pc in self._region_starts and self._model.should_compile(pc)

    def _compile(self, time_wasted: float = 0, generation: int = 0) -> None:
        """Compile a region from the machine's pc. The arguments are for a recompilation."""
        if self.tier not in (self.native, self._python):
            self.tier = self._try_native() or self._python_tier()
        tier, started = self.tier, perf_counter()
        max_unseen = self._model.max_unseen(time_wasted)
        planner = Planner(
            self.lowering, self.flow, self.seen, self.rejected_facts, max_unseen, tier.inlining
        )
        region = planner.plan(self.alarm.check)
        stats = policy.RegionStats(len(region.covered), generation)
        code = Compiled(region, tier.translate(region), frozenset(self.seen.cautious), stats)
        tier.entries.update(dict.fromkeys(region.entries, code))
        self.seen.visited |= region.covered
        time_taken = (perf_counter() - started) * 1e9
        self._model.record_compilation(len(region.covered), time_taken, time_wasted)
        self._must_interpret = False

    # In compiled code

    def _run(self, code: Compiled, budget: int) -> None:
        """Run compiled code and learn from its exit, unless it is time to compile it again."""
        machine, tier, stats = self.machine, self.tier, code.stats
        if stats.should_recompile(self._model):
            tier.discard(code)
            self._compile(stats.time_wasted, stats.generation + 1)
            return
        before = machine.steps
        reason, overhead = tier.run(code, budget)
        steps = machine.steps - before

        # The compiler planned for these exits: the steps were used up, the stack must grow, or an
        # instruction met a case that is left to the interpreter. They teach us nothing.
        is_expected = reason in (Reason.PAUSE, Reason.STACK_FULL, Reason.RARE_CASE)
        self._should_observe = not is_expected or stats.time_saved < 0
        can_resume = reason == Reason.PAUSE and steps != 0 and machine.pc in tier.entries
        self._must_interpret = not can_resume
        speculation_failed = reason >= 0  # the reason is then an address
        reached_something_new = reason == Reason.UNSEEN  # code or a type that no sample had seen
        if reached_something_new or (speculation_failed and reason not in code.cautious):
            self._learn_from_exit(code, reason, steps)
        elif reason == Reason.UNSUPPORTED or speculation_failed:
            # Compiling again would not help, so a new region may begin after this instruction.
            self._region_starts.add(machine.pc + 1)
        self._record_saving(code, steps, overhead)

    def _learn_from_exit(self, code: Compiled, reason: int, steps: int) -> None:
        """Remember what the next compilation must do differently, to avoid this exit."""
        pc = self.machine.pc
        code.stats.time_wasted += self.tier.speed.exit * 2  # roughly, for leaving and entering
        failed_on_entry = steps == 0 and pc in code.region.entries
        if reason >= 0:  # a speculation failed at this address, so make none there again
            self.seen.cautious.add(reason)
        elif failed_on_entry and code.rejections < MAX_REJECTIONS:
            code.rejections += 1
            # Keep only what was true of every state that was rejected here.
            facts = current_facts(self.lowering, self.flow)
            self.rejected_facts[pc] = facts.meet(self.rejected_facts.get(pc, facts))

    def _record_saving(self, code: Compiled, steps: int, overhead: int) -> None:
        """Compare what a run of compiled code has cost with its cost in the next slower tier."""
        spent = self.tier.speed.cost(steps, overhead) + self.tier.take_transfer_cost()
        if self.tier is self.native:
            saved = policy.PYTHON.cost(steps, overhead) - spent
            self._placement.record_saving(saved)
            code.stats.record_saving(saved)
            return
        self._placement.time_outside += spent
        code.stats.record_saving(policy.INTERPRETER.cost(steps, overhead) - spent)
        if code.stats.should_discard:
            self.tier.discard(code)
            self._bans.add(code.region.covered, self.machine.steps)

    # Between the compiled tiers

    def _cell_count(self) -> int:
        return sum(len(getattr(self.machine, array.name)) for array in self.lowering.arrays)

    def _python_tier(self) -> Tier:
        from tvm.jit.backends.python.host import PythonTier

        if self._python is None:
            self._python = PythonTier(self.lowering)
        return self._python

    def _try_native(self) -> Tier | None:
        """Move the cells into native memory, if that is worth it. Return that tier, or None."""
        if not self._placement.should_move_to_native(self.machine.steps, self._cell_count()):
            return None
        try:
            from tvm.jit.backends.wasm.host import NativeTier

            if self.native is None:
                self.native = NativeTier(self.lowering)
            self.native.state.move_in()
        except (MemoryError, ImportError) as error:  # ctypes may be missing too
            self._disable_native(error)
            return None
        # The time spent in the Python tier pays for compiling the same code natively.
        earned = self._placement.time_outside if self._python else 0
        self._model.compile_budget = max(self._model.compile_budget, earned)
        self._placement.time_saved = 0
        return self.native

    def _leave_native(self) -> None:
        """Change to the Python tier, until the run is three times as long as it is now."""
        self.move_cells_to_python()
        self.tier = self._python_tier()
        self._placement.stay_out_until(self.machine.steps * 3)

    def _disable_native(self, error: Exception) -> None:
        """Give up native code for the rest of the run, and remember why."""
        self._placement.stay_out_until(policy.NEVER)
        self._why_not_native = str(error) or "there is too little memory (see ulimit -v)"
        if self.native:
            self.native = None
            error.with_traceback(None)  # the traceback would keep the native tier alive
            gc.collect()  # gives its address space back

    def _explain_slow_run(self) -> None:
        """Tell the user once, in a long run, why there is no native code."""
        if self._why_not_native and perf_counter() - self._started > LONG_RUN_SECONDS:
            if show := self.machine.console.show_note:
                self.machine.console.flush()
                show(f"note: this run is slow for lack of native code: {self._why_not_native}\n")
            self._why_not_native = ""

    # For a debugger, which stops, goes back, and changes its breakpoints

    def move_cells_to_python(self) -> None:
        """Move the cells back into the machine's own lists, until the next `advance`."""
        if self.native:
            self.native.state.move_out()

    def swap_compiled_code(self, shelved: Shelf) -> Shelf:
        """Replace all compiled code by `shelved`, and give the code that was in use."""
        tiers = list(filter(None, (self.native, self._python)))
        in_use = {tier: tier.entries for tier in tiers}
        for tier in tiers:
            tier.entries = shelved.get(tier, {})
        self.clear_bans()
        return in_use

    def clear_bans(self) -> None:
        """Forget what has been given up. After a debugger's change, compiling may save time."""
        self._bans = policy.Bans()
        self._model.compile_budget = max(self._model.compile_budget, policy.STARTUP_COST)
        self._placement.reset()
