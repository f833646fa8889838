"""When compiling pays. There are only numbers here: addresses, steps, and costs in nanoseconds.

The rule is to rent until the rent would have bought: code is compiled once the time spent on it
would have paid for that, and given up once its exits have cost more than it has saved. Both back
ends compile at about one speed, so the Python tier serves only where the native one is missing,
has been given up, or would have too many cells to move.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable


class Speed:
    """What a tier spends on a step, on a chore (see builder.py), and on one entry and exit."""

    def __init__(self, step: float, chore: float, exit: float) -> None:
        self.step = step
        self.chore = chore
        self.exit = exit

    def cost(self, steps: int, chores: int) -> float:
        return steps * self.step + chores * self.chore + self.exit


# Rough costs, measured with benchmarks/. Only their ratios matter.
INTERPRETER = Speed(250, 40, 0)
PYTHON = Speed(20, 40, 12_000)
NATIVE = Speed(0.5, 200, 60_000)
NATIVE_CELLS_STEP = 2000  # what the interpreter spends more, when the cells are in native memory
WATCHED_STEP = 2000  # and when it notes what it sees
MOVED_CELL = 5
REGION_COST, INSTRUCTION_COST = 2_000_000, 50_000  # of compiling one
FIRST_HEAT = 15_000_000  # what the run has cost by now, importing the JIT included
MOST_CREDIT = 20_000_000

HOT_VISITS = 3
LONGEST_SURVEY = 48_000  # steps; enough to go round the largest region until it is hot
LEAST_UNWATCHED, MOST_UNWATCHED = 3000, 50_000
# With --engine, code is compiled at first sight, up to the program's size and some regions more.
EAGER_REGION, EAGER_REGIONS, EAGER_ALLOWANCE = 400, 25, 2000
NEVER = 1 << 62


def price(instructions: int) -> float:
    return REGION_COST + INSTRUCTION_COST * instructions


class Rent:
    """What interpreting has cost since the last purchase, and which code that should buy."""

    def __init__(self, program_size: int, *, is_eager: bool) -> None:
        self.heat = float(FIRST_HEAT)
        self._eager_instructions = program_size + EAGER_REGIONS * EAGER_REGION if is_eager else 0
        self._watched: set[int] = set()
        self._survey_steps = 0
        self._visits: dict[int, float] = {}

    @property
    def is_eager(self) -> bool:
        return self._eager_instructions > 0

    def watch(self, pc: int) -> None:
        self._watched.add(pc)
        self._survey_steps += 1
        self.heat += WATCHED_STEP

    def visit(self, pc: int, *, is_loop_head: bool = True) -> None:
        """A loop that is compiled from its middle gets a worse shape, so its head warms first."""
        self._visits[pc] = self._visits.get(pc, 0) + (1 if is_loop_head else 0.25)

    def would_buy(self, pc: int) -> bool:
        is_hot = self._visits.get(pc, 0) >= HOT_VISITS
        return self.is_eager or (is_hot and self.heat >= price(len(self._watched)))

    def look_away(self, step_cost: float) -> int:
        """Steps to go unwatched: none once the rent is paid, until a cycle has shown itself."""
        owed = int((price(len(self._watched)) - self.heat) / step_cost)
        if (owed <= 0 or self.is_eager) and self._survey_steps <= LONGEST_SURVEY:
            return 0
        self._visits.clear()  # a cycle counts only if all of it was watched
        return min(max(owed, LEAST_UNWATCHED), MOST_UNWATCHED)

    def allowance(self, wasted: float) -> int:
        """How many instructions that were never seen to run may be compiled with the rest."""
        if self.is_eager:
            return EAGER_ALLOWANCE
        return int((wasted or self.heat) / INSTRUCTION_COST / 2) + 20

    def buy(self, instructions: int, cost: float, wasted: float) -> None:
        self._eager_instructions -= instructions + EAGER_REGION
        # Odd shapes take far longer than their price, and the next purchase waits for that.
        self.heat = min(0, self.heat + wasted - cost)
        self._survey_steps = 0
        self._visits.clear()
        self._watched.clear()


class Account:
    """What one compiled region has saved and wasted."""

    def __init__(self, instructions: int, generation: int = 0) -> None:
        self.price = price(instructions)
        self.generation = generation  # how many earlier attempts it has replaced
        self.credit = 0.0  # time saved over the tier below
        self.waste = 0.0  # time lost to exits that compiling again could remove

    def save(self, time: float) -> None:
        self.credit = min(MOST_CREDIT, self.credit + time)

    def is_worth_redoing(self, rent: Rent) -> bool:
        is_solvent = rent.is_eager or rent.heat + self.waste >= 0
        return is_solvent and self.waste > self.price * (1 << self.generation) / 4

    @property
    def is_hopeless(self) -> bool:
        return self.credit < -self.price  # patience covers compiling again, which may mend it


class Bans:
    """Code that was given up. Programs change their ways, so it is for a few times the run."""

    def __init__(self) -> None:
        self._until: dict[int, int] = {}

    def add(self, addresses: Iterable[int], step: int) -> None:
        self._until.update(dict.fromkeys(addresses, step * 4 + 100_000))

    def holds(self, pc: int, step: int) -> bool:
        return self._until.get(pc, 0) > step


class Residence:
    """Whether the machine's cells are better off in native memory."""

    def __init__(self, *, may_move_in: bool) -> None:
        self.earliest_step = 0 if may_move_in else NEVER
        self.paid_outside = 2.0 * FIRST_HEAT
        self.gain = 0.0  # over the Python tier, since moving in

    def interpreted(self, steps: int) -> None:
        self.paid_outside += steps * INTERPRETER.step
        self.gain -= steps * NATIVE_CELLS_STEP

    def save(self, time: float) -> None:
        self.gain = min(MOST_CREDIT, self.gain + time)

    def should_move_in(self, step: int, cells: int) -> bool:
        return step >= self.earliest_step and self.paid_outside >= cells * MOVED_CELL

    def should_move_out(self, cells: int) -> bool:
        return self.gain < -FIRST_HEAT - 2 * cells * MOVED_CELL

    def stay_out_until(self, step: int) -> None:
        self.earliest_step, self.paid_outside = step, 0

    def forget(self) -> None:
        self.gain = 0
        if self.earliest_step != NEVER:
            self.earliest_step = 0
