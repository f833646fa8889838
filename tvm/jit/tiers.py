"""Takes a machine forward on whichever tier `policy.py` finds cheapest, and compiles for it."""

from __future__ import annotations

import gc
from time import perf_counter

from tvm.interpreter import interpret
from tvm.jit import policy
from tvm.jit.backends.handover import Compiled, Tier
from tvm.jit.ir.nodes import Reason
from tvm.jit.lowering.observations import Observations
from tvm.jit.lowering.rules import Lowering
from tvm.jit.planning.facts import Facts, present_facts
from tvm.jit.planning.flow import ControlFlow
from tvm.jit.planning.planner import Planner
from tvm.runtime.alarm import Alarm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tvm.jit.backends.wasm.host import NativeTier

Shelf = dict[Tier, dict[int, Compiled]]

WATCHED_STEPS = 100
MOST_REFUSALS = 8
LONG_RUN_SECONDS = 1.0


class Tiers:
    def __init__(self, lowering: Lowering, alarm: Alarm) -> None:
        self.lowering = lowering
        self.machine = machine = lowering.machine
        self.alarm = alarm
        self.flow = ControlFlow(machine.program)
        self.seen = Observations()
        self.refused: dict[int, Facts] = {}  # states that compiled code would not start from
        self._starts = {*self.flow.joins, machine.pc}  # where a region may begin
        self._is_news = True  # whether the last exit was for something that is worth noting
        self._fell_out = False

        self.tier = Tier(lowering)
        self.native: NativeTier | None = None
        self._python: Tier | None = None
        self._lack = ""  # why there is no native code, until the user has been told
        self._started = perf_counter()

        engine = machine.options.engine
        self._rent = policy.Rent(len(machine.code), is_eager=engine != "auto")
        self._bans = policy.Bans()  # from the Python tier
        self._residence = policy.Residence(may_move_in=engine != "python")

    def advance(self, budget: int) -> None:
        try:
            self._advance(budget)
        except MemoryError as error:  # of address space, or a failure of wasmtime
            if self.tier is not self.native:
                raise
            self._leave_native()
            self._do_without_native(error)

    def _advance(self, budget: int) -> None:
        if self.native and self.tier is self.native:
            self.native.state.move_in()
        elif self.tier is self._python:
            self.tier = self._go_native() or self.tier
            self._give_note()
        self.tier.tidy()
        code = self.tier.entries.get(self.machine.pc)
        if code and not self._fell_out and budget > code.region.overrun:
            self._run(code, budget)
        elif code is None and self._is_worth_compiling():
            self._compile()
        else:
            self._watch(budget)
        if self.tier is self.native and self._residence.should_move_out(self._cell_count()):
            self._leave_native()

    # In the interpreter

    def _watch(self, budget: int) -> None:
        """Step while looking for a way into compiled code; failing that, go on at full speed."""
        machine = self.machine
        last_step = machine.steps + budget
        self._fell_out = False
        for _ in range(min(budget, WATCHED_STEPS)):
            if self._is_news or machine.pc not in self.seen.visited:
                self.seen.note(machine)
            self._rent.watch(machine.pc)
            self._interpret(1)
            if machine.pc in self.tier.entries:
                return
            if machine.pc in self._starts:
                self._rent.visit(machine.pc, is_loop_head=machine.pc in self.flow.loop_heads)
                if self._is_worth_compiling():
                    return
        self._is_news = True
        self._interpret(min(last_step - machine.steps, self._rent.look_away(self._step_cost())))

    def _interpret(self, steps: int) -> None:
        interpret(self.machine, steps)
        self._rent.heat += steps * self._step_cost()
        self._residence.interpreted(steps)

    def _step_cost(self) -> float:
        extra = policy.NATIVE_CELLS_STEP if self.tier is self.native else 0
        return policy.INTERPRETER.step + extra

    # Compiling

    def _is_worth_compiling(self) -> bool:
        pc = self.machine.pc
        if self.tier is not self.native and self._bans.holds(pc, self.machine.steps):
            return False
        return pc in self._starts and self._rent.would_buy(pc)

    def _compile(self, wasted: float = 0, generation: int = 0) -> None:
        if self.tier not in (self.native, self._python):
            self.tier = self._go_native() or self._python_tier()
        tier, started = self.tier, perf_counter()
        allowance = self._rent.allowance(wasted)
        planner = Planner(
            self.lowering, self.flow, self.seen, self.refused, allowance, tier.inlining
        )
        region = planner.plan(self.alarm.check)
        account = policy.Account(len(region.covered), generation)
        code = Compiled(region, tier.translate(region), frozenset(self.seen.cautious), account)
        tier.entries.update(dict.fromkeys(region.entries, code))
        self.seen.visited |= region.covered
        self._rent.buy(len(region.covered), (perf_counter() - started) * 1e9, wasted)
        self._fell_out = False

    # In compiled code

    def _run(self, code: Compiled, budget: int) -> None:
        machine, tier, account = self.machine, self.tier, code.account
        if account.is_worth_redoing(self._rent):
            tier.discard(code)
            self._compile(account.waste, account.generation + 1)
            return
        before = machine.steps
        reason, chores = tier.run(code, budget)
        steps = machine.steps - before
        is_routine = reason in (Reason.PAUSE, Reason.FULL, Reason.FAILS)
        self._is_news = not is_routine or account.credit < 0
        self._fell_out = reason != Reason.PAUSE or not steps or machine.pc not in tier.entries
        if reason == Reason.MISS or (reason >= 0 and reason not in code.cautious):
            self._learn_from_exit(code, reason, steps)
        elif reason == Reason.LACKS or reason >= 0:
            self._starts.add(machine.pc + 1)
        self._settle(code, steps, chores)

    def _learn_from_exit(self, code: Compiled, reason: int, steps: int) -> None:
        pc = self.machine.pc
        code.account.waste += self.tier.speed.exit * 2
        if reason >= 0:
            self.seen.cautious.add(reason)
        elif not steps and pc in code.region.entries and code.refusals < MOST_REFUSALS:
            code.refusals += 1
            facts = present_facts(self.lowering, self.flow)
            self.refused[pc] = facts.meet(self.refused.get(pc, facts))

    def _settle(self, code: Compiled, steps: int, chores: int) -> None:
        """Compare what a run of compiled code has cost with what the tier below would have."""
        spent = self.tier.speed.cost(steps, chores) + self.tier.upkeep()
        if self.tier is self.native:
            saved = policy.PYTHON.cost(steps, chores) - spent
            self._residence.save(saved)
            code.account.save(saved)
            return
        self._residence.paid_outside += spent
        code.account.save(policy.INTERPRETER.cost(steps, chores) - spent)
        if code.account.is_hopeless:
            self.tier.discard(code)
            self._bans.add(code.region.covered, self.machine.steps)

    # Between the compiled tiers

    def _cell_count(self) -> int:
        return sum(len(getattr(self.machine, array.name)) for array in self.lowering.arrays)

    def _python_tier(self) -> Tier:
        from tvm.jit.backends.python.host import PythonTier

        self._python = self._python or PythonTier(self.lowering)
        return self._python

    def _go_native(self) -> Tier | None:
        if not self._residence.should_move_in(self.machine.steps, self._cell_count()):
            return None
        try:
            from tvm.jit.backends.wasm.host import NativeTier

            self.native = self.native or NativeTier(self.lowering)
            self.native.state.move_in()
        except (MemoryError, ImportError) as error:  # ctypes may be missing too
            self._do_without_native(error)
            return None
        self._rent.heat = max(self._rent.heat, self._residence.paid_outside if self._python else 0)
        self._residence.gain = 0
        return self.native

    def _leave_native(self) -> None:
        self.park()
        self.tier = self._python_tier()
        self._residence.stay_out_until(self.machine.steps * 3)

    def _do_without_native(self, error: Exception) -> None:
        self._residence.stay_out_until(policy.NEVER)
        self._lack = str(error) or "there is too little memory (see ulimit -v)"
        if self.native:
            self.native = None
            error.with_traceback(None)
            gc.collect()  # gives its address space back

    def _give_note(self) -> None:
        if self._lack and perf_counter() - self._started > LONG_RUN_SECONDS:
            if show := self.machine.console.show_note:
                self.machine.console.flush()
                show(f"note: this run is slow for lack of native code: {self._lack}\n")
            self._lack = ""

    # For a debugger, which stops, goes back, and changes its traps

    def park(self) -> None:
        """Give the machine its own lists back, until the next `advance`."""
        if self.native:
            self.native.state.move_out()

    def switch(self, shelved: Shelf) -> Shelf:
        """Put all compiled code aside, and take up other code."""
        tiers = list(filter(None, (self.native, self._python)))
        present = {tier: tier.entries for tier in tiers}
        for tier in tiers:
            tier.entries = shelved.get(tier, {})
        self.try_again()
        return present

    def try_again(self) -> None:
        """Forget what has been given up: with other traps, or at another step, it may pay."""
        self._bans = policy.Bans()
        self._rent.heat = max(self._rent.heat, policy.FIRST_HEAT)
        self._residence.forget()
