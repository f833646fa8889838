"""Chooses which tier runs next, and what to compile.

The rule is to rent until the rent would have bought: code is compiled once the time spent on it
would have paid for that, and given up once its exits have cost more than it has saved. Both back
ends compile at about one speed, so the Python tier serves only where the native one is missing,
has been given up, or would have too many cells to move.
"""

from __future__ import annotations

import gc
from time import perf_counter

from tvm.interpreter import interpret
from tvm.jit.backends.handover import PYTHON_CHORE, PYTHON_EXIT, PYTHON_STEP, Compiled, Tier
from tvm.jit.ir.nodes import Reason
from tvm.jit.lowering.observations import Observations
from tvm.jit.lowering.rules import Lowering
from tvm.jit.planning.facts import Facts, present_facts
from tvm.jit.planning.flow import ControlFlow
from tvm.jit.planning.planner import LARGEST_REGION, Planner
from tvm.runtime.alarm import Alarm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tvm.jit.backends.wasm.host import NativeTier

Shelf = dict[Tier, dict[int, Compiled]]

# Costs in nanoseconds, like those of `Tier`.
INTERPRETED_STEP = 250
NATIVE_CELLS_STEP = 2000  # more, when the cells are in native memory
MOVED_CELL = 5
FIRST_HEAT = 15_000_000  # what the run has cost by now, importing the JIT included
MOST_CREDIT = 20_000_000

WATCHED_STEPS = 100
LEAST_UNWATCHED, MOST_UNWATCHED = 3000, 50_000
HOT_VISITS = 3
# With --engine, code is compiled at first sight, up to the program's size and some regions more.
EAGER_REGION = 400
EAGER_ALLOWANCE = 2000
UNREACHED = 1 << 62
LONG_RUN_SECONDS = 1.0
NO_NATIVE_CODE = (
    "note: this run is slow for lack of native code: wasmtime is missing, or has too little memory"
    " (see ulimit -v)\n"
)


class Tiers:
    def __init__(self, lowering: Lowering, alarm: Alarm) -> None:
        self.lowering = lowering
        self.machine = machine = lowering.machine
        self.alarm = alarm
        self.flow = ControlFlow(machine.program)
        self.refused: dict[int, Facts] = {}  # states that compiled code would not start from
        self.seen = Observations()
        self.native: NativeTier | None = None
        self._python: Tier | None = None
        engine = machine.options.engine
        self._native_from = UNREACHED if engine == "python" else 0  # the step, at the earliest
        self._eager_instructions = (engine != "auto") * (len(machine.code) + 25 * EAGER_REGION)
        self._heat = float(FIRST_HEAT)  # rent paid since the last purchase
        self._paid_outside = 2.0 * FIRST_HEAT  # of native memory
        self._banned_until: dict[int, int] = {}  # from the Python tier
        self._visits: dict[int, int] = {}
        self._fresh: set[int] = set()  # instructions watched since the last purchase
        self._resume_points = {machine.pc}
        self._survey_steps = 0
        self._native_gain = 0.0  # of having the state in native memory
        self._is_news = True  # whether the last exit was for something that is worth noting
        self._fell_out = False
        self._started = perf_counter()
        self._owes_note = False  # that there is no native code, though it was wanted
        self.tier = Tier(lowering)

    def advance(self, budget: int) -> None:
        try:
            self._advance(budget)
        except MemoryError:  # of address space, or one of wasmtime's own limits, such as on locals
            if self.tier is not self.native:
                raise
            self._leave_native(for_good=True)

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
            self._watch_or_rent(budget)
        is_losing = self.tier is self.native and self._native_gain < -FIRST_HEAT
        if is_losing and self._native_gain < -FIRST_HEAT - 2 * self._moving_cost():
            self._leave_native()

    # In the interpreter

    def _watch_or_rent(self, budget: int) -> None:
        """Step while looking for a way into compiled code; failing that, go on at full speed."""
        machine, entries = self.machine, self.tier.entries
        last_step = machine.steps + budget
        self._fell_out = False
        for _ in range(min(budget, WATCHED_STEPS)):
            pc = machine.pc
            if self._is_news or pc not in self.seen.visited:
                self.seen.note(machine)
            self._fresh.add(pc)
            self._interpret(1)
            if machine.pc in entries:
                return
            if machine.pc in self.flow.joins or machine.pc in self._resume_points:
                self._visits[machine.pc] = self._visits.get(machine.pc, 0) + 1
                if self._is_worth_compiling():
                    return
        # Once the rent would pay for what has been seen, keep watching until a cycle shows itself.
        self._survey_steps, self._is_news = self._survey_steps + WATCHED_STEPS, True
        owed = int((self._price() - self._heat) / self._step_rent())
        is_early = owed > 0 and self._eager_instructions <= 0
        if is_early or self._survey_steps > (HOT_VISITS + 1) * LARGEST_REGION:
            self._visits.clear()  # a cycle counts only if all of it was watched
            stretch = min(max(owed, LEAST_UNWATCHED), MOST_UNWATCHED)
            self._interpret(min(last_step - machine.steps, stretch))

    def _interpret(self, steps: int) -> None:
        interpret(self.machine, steps)
        self._heat += steps * self._step_rent()
        self._paid_outside += steps * INTERPRETED_STEP
        self._native_gain -= steps * NATIVE_CELLS_STEP

    def _step_rent(self) -> int:
        return INTERPRETED_STEP + NATIVE_CELLS_STEP * (self.tier is self.native)

    def _price(self) -> float:
        return self.tier.compile_cost(len(self._fresh))

    def _is_worth_compiling(self) -> bool:
        pc = self.machine.pc
        if self.tier is not self.native and self._banned_until.get(pc, 0) > self.machine.steps:
            return False
        if self._eager_instructions > 0:
            return pc in self.flow.joins or pc in self._resume_points
        return self._visits.get(pc, 0) >= HOT_VISITS and self._heat >= self._price()

    # Compiling

    def _compile(self, paid: float | None = None) -> Compiled:
        if self.tier not in (self.native, self._python):
            self.tier = self._go_native() or self._python_tier()
        tier, started = self.tier, perf_counter()
        allowance = int((self._heat if paid is None else paid) / tier.instruction_cost / 2) + 20
        if self._eager_instructions > 0:
            allowance = EAGER_ALLOWANCE
        region = Planner(
            self.lowering, self.flow, self.seen, self.refused, allowance, tier.inlining
        ).plan(self.alarm.check)
        code = Compiled(region, tier.translate(region), frozenset(self.seen.cautious))
        tier.entries.update(dict.fromkeys(region.entries, code))
        self.seen.visited |= region.covered
        self._eager_instructions -= len(region.covered) + EAGER_REGION
        # Odd shapes take far longer than their price, and the next purchase waits for that.
        self._heat = min(0, self._heat + (paid or 0) - (perf_counter() - started) * 1e9)
        self._survey_steps = 0
        self._visits.clear()
        self._fresh.clear()
        self._fell_out = False
        return code

    # In compiled code

    def _run(self, code: Compiled, budget: int) -> None:
        machine, tier = self.machine, self.tier
        size = len(code.region.covered)
        is_solvent = self._heat + code.waste >= 0 or self._eager_instructions > 0
        if is_solvent and code.waste > tier.compile_cost(size) * 2**code.generation / 4:
            tier.discard(code)
            self._compile(code.waste).generation = code.generation + 1
            return
        before = machine.steps
        reason, chores = tier.run(code, budget)
        steps = machine.steps - before
        self._is_news = reason not in (Reason.PAUSE, Reason.FULL, Reason.FAILS) or code.credit < 0
        self._fell_out = reason != Reason.PAUSE or not steps or machine.pc not in tier.entries
        if reason == Reason.MISS or (reason >= 0 and reason not in code.cautious):
            self._learn_from_exit(code, reason, steps)
        elif reason == Reason.LACKS or reason >= 0:
            self._resume_points.add(machine.pc + 1)

        spent = steps * tier.step_cost + chores * tier.chore_cost + tier.exit_cost
        if tier is self.native:
            spent += tier.upkeep()
            saved = steps * PYTHON_STEP + chores * PYTHON_CHORE + PYTHON_EXIT - spent
            self._native_gain = min(MOST_CREDIT, self._native_gain + saved)
        else:
            saved = steps * INTERPRETED_STEP + chores * tier.chore_cost - spent
            self._paid_outside += spent
        code.credit = min(MOST_CREDIT, code.credit + saved)
        # Patience covers compiling again, which may mend the exits.
        if tier is not self.native and code.credit < -tier.compile_cost(size):
            self._give_up(code)

    def _learn_from_exit(self, code: Compiled, reason: int, steps: int) -> None:
        code.waste += self.tier.exit_cost * 2
        if reason >= 0:
            self.seen.cautious.add(reason)
        elif not steps and self.machine.pc in code.region.entries and code.refusals < 8:
            code.refusals += 1
            pc, facts = self.machine.pc, present_facts(self.lowering, self.flow)
            self.refused[pc] = facts.meet(self.refused.get(pc, facts))

    def _give_up(self, code: Compiled) -> None:
        self.tier.discard(code)
        # Programs change their ways, so try again when the run is a few times as long.
        until = self.machine.steps * 4 + 100_000
        self._banned_until.update(dict.fromkeys(code.region.covered, until))

    # Between the compiled tiers

    def _moving_cost(self) -> float:
        return MOVED_CELL * sum(len(getattr(self.machine, a.name)) for a in self.lowering.arrays)

    def _python_tier(self) -> Tier:
        from tvm.jit.backends.python.host import PythonTier

        self._python = self._python or PythonTier(self.lowering)
        return self._python

    def _go_native(self) -> Tier | None:
        if self.machine.steps < self._native_from or self._paid_outside < self._moving_cost():
            return None
        try:
            from tvm.jit.backends.wasm.host import NativeTier

            self.native = self.native or NativeTier(self.lowering)
            self.native.state.move_in()
        except (MemoryError, ImportError, AttributeError):  # no room, no ctypes, or no such C API
            self._native_from, self._owes_note = UNREACHED, True
            return None
        self._heat = max(self._heat, self._paid_outside if self._python else 0)
        self._native_gain = 0
        return self.native

    def _leave_native(self, *, for_good: bool = False) -> None:
        self.park()
        self.tier, self._paid_outside = self._python_tier(), 0
        self._native_from = UNREACHED if for_good else self.machine.steps * 3
        self._owes_note = for_good
        if for_good:
            self.native = None
            gc.collect()  # gives its address space back

    def _give_note(self) -> None:
        if self._owes_note and perf_counter() - self._started > LONG_RUN_SECONDS:
            self._owes_note = False
            if show := self.machine.console.show_note:
                self.machine.console.flush()
                show(NO_NATIVE_CODE)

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
        self._banned_until.clear()
        self._heat, self._native_gain = max(self._heat, FIRST_HEAT), 0
        if self._native_from != UNREACHED:
            self._native_from = 0
