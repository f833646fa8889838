"""Decides when the JIT should compile, from addresses, counts of steps, and costs in nanoseconds.

There are three *tiers*, or ways to run a program. From slowest to fastest, they are the
interpreter, generated Python, and native code. A *region* is the code that is compiled together. It
*exits* when it hands control back to the interpreter. A *cell* holds one of the program's values.

Nobody knows how much longer a loop will run. So it is compiled once the time already spent on it
is as long as compiling would take. At worst, the loop then takes about twice as long as if we had
known the future. (Textbooks call this the ski rental problem.) In the same way, compiled code is
given up once its exits have cost more than it has saved.

- `CostModel` says when to compile.
- `RegionStats` says when to compile a region again, and when to give it up.
- `Bans` remembers what was given up.
- `Placement` chooses between the Python tier and the native tier.

Compiling takes about as long for both of those tiers. So the Python tier is used only if the native
tier is missing, has been given up, or would have to copy too many cells into its own memory.
"""

from __future__ import annotations

from tvm.base.startup import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Iterable


class Speed:
    """What a tier spends on one step, on one unit of overhead, and on one entry and exit.

    Overhead is work that takes time but is not a step, such as a call to Python. Compiled code
    counts it in a variable; see lowering/builder.py.
    """

    def __init__(self, step: float, overhead: float, exit: float) -> None:
        self.step = step
        self.overhead = overhead
        self.exit = exit

    def cost(self, steps: int, overhead: int) -> float:
        """The time that it takes to enter the tier, do this work, and leave."""
        return steps * self.step + overhead * self.overhead + self.exit


# Rough costs, measured with benchmarks/. Only their ratios matter.
INTERPRETER = Speed(step=250, overhead=40, exit=0)
PYTHON = Speed(step=20, overhead=40, exit=12_000)
NATIVE = Speed(step=0.5, overhead=200, exit=60_000)
NATIVE_CELLS_STEP_COST = 2000  # added to an interpreted step while the cells are in native memory
SAMPLED_STEP_COST = 2000  # added to an interpreted step that is sampled
MOVED_CELL_COST = 5  # of moving one cell into native memory, or out of it
REGION_COST = 2_000_000  # of compiling a region, however small
INSTRUCTION_COST = 50_000  # of compiling each of its instructions
STARTUP_COST = 15_000_000  # what the run has cost when the JIT starts, including its import
# Savings are counted only up to this. Otherwise code that was useful long ago would be kept for a
# long time after it had begun to lose time.
MAX_TIME_SAVED = 20_000_000

HOT_VISITS = 3  # an address is hot once a sample has reached it this often
LONGEST_SAMPLE = 48_000  # steps; enough to go round the largest region until it is hot
MIN_STEPS_BETWEEN_SAMPLES = 3000
MAX_STEPS_BETWEEN_SAMPLES = 50_000
MIN_UNSEEN = 20  # instructions; so that a short branch that has not run yet is compiled too

# With --engine python or --engine native, the JIT is eager: it does not wait for code to be hot.
# It stops being eager when it has compiled this many instructions:
#     the size of the program + EAGER_REGIONS * EAGER_REGION_SIZE
EAGER_REGIONS = 25
EAGER_REGION_SIZE = 400  # each region counts for this much, besides its own instructions
EAGER_MAX_UNSEEN = 2000  # see CostModel.max_unseen

NEVER = 1 << 62  # a step that no run reaches


def compile_cost(instructions: int) -> float:
    """The expected time to compile a region of this size."""
    return REGION_COST + INSTRUCTION_COST * instructions


class CostModel:
    """Decides when to compile, from the time spent interpreting since the last compilation.

    From time to time the interpreter takes a sample: it goes one step at a time, and reports each
    address. The sample shows which code is hot, and how large that code is.
    """

    def __init__(self, program_size: int, *, is_eager: bool) -> None:
        # The time that may be spent on compiling. Interpreting adds to it.
        self.compile_budget = float(STARTUP_COST)
        self._eager_instructions = 0  # how many may still be compiled at first sight
        if is_eager:
            self._eager_instructions = program_size + EAGER_REGIONS * EAGER_REGION_SIZE
        self._sampled_addresses: set[int] = set()
        self._sampled_steps = 0
        self._visits: dict[int, float] = {}

    @property
    def is_eager(self) -> bool:
        """Whether code is still compiled at first sight."""
        return self._eager_instructions > 0

    def record_step(self, pc: int) -> None:
        """Count one sampled step, of the instruction at `pc`."""
        self._sampled_addresses.add(pc)
        self._sampled_steps += 1
        self.compile_budget += SAMPLED_STEP_COST

    def record_visit(self, pc: int, *, is_loop_head: bool = True) -> None:
        """Count an arrival at an address where a region may begin.

        A loop gives better code if it is compiled from its head (its first instruction). So an
        arrival anywhere else counts for less, and the head becomes hot first.
        """
        self._visits[pc] = self._visits.get(pc, 0) + (1 if is_loop_head else 0.25)

    def should_compile(self, pc: int) -> bool:
        """Whether to compile from `pc` now: it is hot, and the budget covers the sampled code."""
        if self.is_eager:
            return True
        is_hot = self._visits.get(pc, 0) >= HOT_VISITS
        return is_hot and self.compile_budget >= compile_cost(len(self._sampled_addresses))

    def steps_until_next_sample(self, step_cost: float) -> int:
        """How many steps to interpret at full speed, which is about until the budget is enough.

        If it is enough already, the answer is 0: the sample goes on until it has found a loop.
        """
        missing_time = compile_cost(len(self._sampled_addresses)) - self.compile_budget
        missing_steps = int(missing_time / step_cost)
        can_compile = missing_steps <= 0 or self.is_eager
        if can_compile and self._sampled_steps <= LONGEST_SAMPLE:
            return 0
        self._visits.clear()  # a loop counts only if one sample has seen all of it
        return min(max(missing_steps, MIN_STEPS_BETWEEN_SAMPLES), MAX_STEPS_BETWEEN_SAMPLES)

    def max_unseen(self, time_wasted: float) -> int:
        """How many instructions that were never seen to run may be compiled with the rest.

        `time_wasted` is that of the region which is being replaced, or 0 for a new region.
        """
        if self.is_eager:
            return EAGER_MAX_UNSEEN
        available = time_wasted if time_wasted else self.compile_budget
        affordable = available / INSTRUCTION_COST
        return MIN_UNSEEN + int(affordable / 2)  # only half, because they may never run

    def record_compilation(self, instructions: int, time_taken: float, time_wasted: float) -> None:
        """Use up the budget on a region that has just been compiled, and start a new sample."""
        self._eager_instructions -= instructions + EAGER_REGION_SIZE
        # An unusual region can take far longer than expected. The budget is then negative, which
        # delays the next compilation.
        self.compile_budget = min(0, self.compile_budget + time_wasted - time_taken)
        self._sampled_steps = 0
        self._visits.clear()
        self._sampled_addresses.clear()


class RegionStats:
    """The time that one compiled region has saved and wasted, which decides if it is kept."""

    def __init__(self, instructions: int, generation: int = 0) -> None:
        self.compile_cost = compile_cost(instructions)
        self.generation = generation  # how many earlier attempts it has replaced
        self.time_saved = 0.0  # compared with the tier below
        self.time_wasted = 0.0  # on exits that compiling again could remove

    def record_saving(self, time: float) -> None:
        """Add what one run of the region has saved. A loss is a negative saving."""
        self.time_saved = min(MAX_TIME_SAVED, self.time_saved + time)

    def should_recompile(self, model: CostModel) -> bool:
        """Whether its exits have wasted enough time to compile it again.

        The limit starts at a quarter of the cost of compiling. It doubles after each attempt, so
        there are few attempts.
        """
        is_in_budget = model.is_eager or model.compile_budget + self.time_wasted >= 0
        limit = self.compile_cost / 4 * 2.0**self.generation
        return is_in_budget and self.time_wasted > limit

    @property
    def should_discard(self) -> bool:
        """Whether it has lost so much time that the tier below should run this code.

        Some loss is allowed, so that there is time to compile it again, which may help.
        """
        return self.time_saved < -self.compile_cost


class Bans:
    """Addresses that are not compiled for now, because compiling them did not pay.

    A ban expires, since a program's behaviour changes.
    """

    def __init__(self) -> None:
        self._until: dict[int, int] = {}  # for each address, the step at which its ban ends

    def add(self, addresses: Iterable[int], step: int) -> None:
        """Ban the addresses until the run is a few times as long as it is at `step`."""
        self._until.update(dict.fromkeys(addresses, step * 4 + 100_000))

    def is_banned(self, pc: int, step: int) -> bool:
        """Whether a ban on `pc` is in force at this step of the run."""
        return self._until.get(pc, 0) > step


class Placement:
    """Decides where the machine's cells are kept: in Python's lists, or in native memory.

    Native code needs them in native memory. But moving them takes time, and the interpreter is
    much slower while they are there. To *move in* is to copy them into native memory, and to *move
    out* is to copy them back.
    """

    def __init__(self, *, may_use_native: bool) -> None:
        self.earliest_step = 0 if may_use_native else NEVER  # at which they may move in
        self.time_outside = 2.0 * STARTUP_COST  # spent outside native code
        self.time_saved = 0.0  # compared with the Python tier, since moving in

    def record_interpreted(self, steps: int) -> None:
        """Count interpreted steps: a reason to move in or, if the cells are in, to move out."""
        self.time_outside += steps * INTERPRETER.step
        self.time_saved -= steps * NATIVE_CELLS_STEP_COST

    def record_saving(self, time: float) -> None:
        """Add what one run of native code has saved. A loss is a negative saving."""
        self.time_saved = min(MAX_TIME_SAVED, self.time_saved + time)

    def should_move_to_native(self, step: int, cells: int) -> bool:
        """Whether to move this many cells into native memory now.

        The time spent outside native code must be at least the time that the move would take.
        """
        return step >= self.earliest_step and self.time_outside >= cells * MOVED_CELL_COST

    def should_move_to_python(self, cells: int) -> bool:
        """Whether native memory has lost more time than moving out and in again would take."""
        return self.time_saved < -STARTUP_COST - 2 * cells * MOVED_CELL_COST

    def stay_out_until(self, step: int) -> None:
        """Forbid moving in before this step, which may be NEVER."""
        self.earliest_step = step
        self.time_outside = 0

    def reset(self) -> None:
        """Forget past losses and delays. If native code is impossible, it stays so."""
        self.time_saved = 0
        if self.earliest_step != NEVER:
            self.earliest_step = 0
