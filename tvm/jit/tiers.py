"""Chooses which tier runs next, and what to compile.

The rule is to rent until the rent would have bought: code is compiled once the time spent on it
would have paid for that, and given up once its exits have cost more than it has saved.
"""

from __future__ import annotations

from time import perf_counter

from tvm.interpreter import interpret
from tvm.jit.backends import handover
from tvm.jit.backends.handover import Compiled, Tier
from tvm.jit.backends.python.host import PythonTier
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

# Costs in nanoseconds, like those of `Tier`.
INTERPRETED_STEP = 250
INTERPRETED_NATIVE_STEP = 2000  # when the cells are in native memory
MOVED_CELL = 15
MOST_CREDIT = 20_000_000
# A run that has lasted this share of the native tier's price is taken to be a long one.
NATIVE_DEPOSIT = 0.3

WATCHED_STEPS = 100
LEAST_UNWATCHED, MOST_UNWATCHED = 3000, 50_000
HOT_VISITS = 3
EAGER_REGIONS = 24  # with --engine, this many are compiled at first sight
EAGER_ALLOWANCE = 2000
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
        self.python = PythonTier(self.lowering)
        self.native: NativeTier | None = None
        self.tier: Tier = self.python
        engine = machine.options.engine
        self._may_go_native = engine != "python"
        self._eager_regions = 0 if engine == "auto" else EAGER_REGIONS
        self._heat = float(machine.steps * INTERPRETED_STEP)  # rent paid since the last purchase
        self._visits: dict[int, int] = {}
        self._fresh: set[int] = set()  # instructions watched since the last purchase
        self._resume_points = {machine.pc}
        self._survey_steps = 0
        self._fell_out = False
        self._started = perf_counter()
        self._owes_note = False  # that there is no native code, though it was wanted
        if engine == "native":
            self._go_native()

    def advance(self, budget: int) -> None:
        if self._owes_note and perf_counter() - self._started > LONG_RUN_SECONDS:
            self._owes_note = False
            if show := self.machine.console.show_note:
                self.machine.console.flush()
                show(NO_NATIVE_CODE)
        code = self.tier.entries.get(self.machine.pc)
        if code and not self._fell_out and budget > code.region.overrun:
            self._run(code, budget)
        elif code is None and self._is_worth_compiling():
            # Both back ends compile at about one speed, so a large region skips the Python tier.
            is_large = self._price() > 2 * handover.NATIVE_START + self._moving_cost()
            if is_large and self.tier is self.python and self._is_native_open():
                self._go_native()
            self._compile()
        else:
            self._watch_or_rent(budget)

    # In the interpreter

    def _watch_or_rent(self, budget: int) -> None:
        """Step while looking for a way into compiled code; failing that, go on at full speed."""
        machine, entries = self.machine, self.tier.entries
        last_step = machine.steps + budget
        self._fell_out = False
        for _ in range(min(budget, WATCHED_STEPS)):
            pc = machine.pc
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
        self._survey_steps += WATCHED_STEPS
        owed = int((self._price() - self._heat) / self._step_rent())
        if owed > 0 or self._survey_steps > (HOT_VISITS + 1) * LARGEST_REGION:
            self._visits.clear()  # a cycle counts only if all of it was watched
            stretch = min(max(owed, LEAST_UNWATCHED), MOST_UNWATCHED)
            self._interpret(min(last_step - machine.steps, stretch))
        if self.tier is self.native and self._heat > self._price() + self._moving_cost() * 2:
            self._leave_native()

    def _interpret(self, steps: int) -> None:
        self.machine.pause_at = self.machine.steps + steps
        self.alarm.check()
        interpret(self.machine)
        self._heat += steps * self._step_rent()

    def _step_rent(self) -> int:
        return INTERPRETED_STEP if self.tier is self.python else INTERPRETED_NATIVE_STEP

    def _price(self) -> float:
        return self.tier.compile_cost(len(self._fresh))

    def _is_worth_compiling(self) -> bool:
        pc = self.machine.pc
        if self.tier.is_banned(pc):
            return False
        if self._eager_regions:
            return pc in self.flow.joins or pc in self._resume_points
        return self._visits.get(pc, 0) >= HOT_VISITS and self._heat >= self._price()

    # Compiling

    def _compile(self, paid: float | None = None) -> Compiled | None:
        tier = self.tier
        allowance = int((self._heat if paid is None else paid) / tier.instruction_cost / 2) + 20
        if self._eager_regions:
            self._eager_regions -= 1
            allowance = EAGER_ALLOWANCE
        region = Planner(
            self.lowering, self.flow, self.seen, self.refused, allowance, tier.inlining
        ).plan(self.alarm.check)
        function = tier.translate(region)
        if function is None:  # only the native tier can fail
            self._may_go_native, self._owes_note = False, True
            self._leave_native()
            return None
        code = Compiled(region, function, frozenset(self.seen.cautious))
        tier.entries.update(dict.fromkeys(region.entries, code))
        self.seen.visited |= region.covered
        self._heat = self._survey_steps = 0
        self._visits.clear()
        self._fresh.clear()
        self._fell_out = False
        return code

    # In compiled code

    def _run(self, code: Compiled, budget: int) -> None:
        machine, tier = self.machine, self.tier
        size = len(code.region.covered)
        if code.waste > tier.compile_cost(size) * 2**code.generation / 4:
            tier.discard(code)
            if replacement := self._compile(code.waste):
                replacement.generation = code.generation + 1
            return
        if code.promise > 0 and self._is_native_open() and self._promote(code):
            return
        before = machine.steps
        reason, chores = tier.run(code, budget)
        steps = machine.steps - before
        self._fell_out = reason != Reason.PAUSE or not steps or machine.pc not in tier.entries
        if reason == Reason.MISS or (reason >= 0 and reason not in code.cautious):
            self._learn_from_exit(code, reason, steps)
        elif reason == Reason.LACKS or reason >= 0:
            self._resume_points.add(machine.pc + 1)

        spent = steps * tier.step_cost + chores * tier.chore_cost + tier.exit_cost
        if tier is self.python:
            saved = steps * INTERPRETED_STEP + chores * tier.chore_cost - spent
            native = chores * handover.NATIVE_CHORE + handover.NATIVE_EXIT * self._fell_out
            code.promise = max(0, code.promise + spent - native)
        else:
            saved = steps * self.python.step_cost + self.python.exit_cost - spent
        code.credit = min(MOST_CREDIT, code.credit + saved)
        if code.credit < 0 and code.credit < -self._patience(code):
            self._give_up(code)

    def _learn_from_exit(self, code: Compiled, reason: int, steps: int) -> None:
        code.waste += self.tier.exit_cost * 2
        if reason >= 0:
            self.seen.cautious.add(reason)
        elif not steps and self.machine.pc in code.region.entries and code.refusals < 8:
            code.refusals += 1
            pc, facts = self.machine.pc, present_facts(self.lowering, self.flow)
            self.refused[pc] = facts.meet(self.refused.get(pc, facts))

    def _patience(self, code: Compiled) -> float:
        """How far into debt code may go. It covers compiling again, which may mend the exits."""
        moving = self._moving_cost() if self.tier is self.native else 0
        return self.tier.compile_cost(len(code.region.covered)) + moving

    def _give_up(self, code: Compiled) -> None:
        self.tier.discard(code)
        # Programs change their ways, so try again when the run is a few times as long.
        until = self.machine.steps * 4 + 100_000
        self.tier.banned_until.update(dict.fromkeys(code.region.covered, until))
        if self.tier is self.native:
            self._leave_native()

    # Between the compiled tiers

    def _moving_cost(self) -> float:
        return MOVED_CELL * sum(len(getattr(self.machine, a.name)) for a in self.lowering.arrays)

    def _is_native_open(self) -> bool:
        return self._may_go_native and not (self.native and self.native.is_banned(self.machine.pc))

    def _promote(self, code: Compiled) -> bool:
        pc, native = self.machine.pc, self.native
        price = self._moving_cost() + (0 if native else handover.NATIVE_START)
        if not (native and pc in native.entries):
            price += handover.NATIVE_INSTRUCTION * len(code.region.covered)
        if code.promise < price * NATIVE_DEPOSIT:
            return False
        code.promise = 0
        if self._go_native() and pc not in self.tier.entries:
            self._compile(price / 2)
        return True

    def _go_native(self) -> bool:
        if self.native is None:
            from tvm.jit.backends.wasm.host import open_native_tier

            self.native = open_native_tier(self.lowering)
        if self.native and self.native.move_in():
            self.tier = self.native
        else:
            self._may_go_native, self._owes_note = False, True
        return self._may_go_native

    def _leave_native(self) -> None:
        if self.native:
            self.native.move_out()
        self.tier = self.python
