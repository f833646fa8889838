"""When compiling pays. These tests need no machine and no compiler, since the policy sees numbers."""

from tvm.jit import policy
from tvm.jit.policy import Bans, CostModel, Placement, RegionStats, compile_cost

MILLISECOND, SECOND, HOUR = 1e6, 1e9, 3600e9
STEP = policy.INTERPRETER.step
HEAD, MIDDLE = 0, 5  # addresses in a loop
SMALL, LARGE = 10, 5000  # sizes of loops, in instructions


def new_model():
    return CostModel(program_size=LARGE, is_eager=False)


def sample_loop(model, size, turns=policy.HOT_VISITS):
    """Report some turns of a loop, as the interpreter does during a sample."""
    for _ in range(turns):
        for pc in range(size):
            model.record_step(pc)
        model.record_visit(HEAD)
        model.record_visit(MIDDLE, is_loop_head=False)
    return model


def interpret_until_next_sample(model):
    while steps := model.steps_until_next_sample(STEP):
        model.compile_budget += steps * STEP


def waste_until_recompiled(stats, model):
    while not stats.should_recompile(model):
        stats.time_wasted += MILLISECOND / 100
    return stats.time_wasted


# When to compile


def test_a_loop_that_has_gone_round_once_is_not_compiled():
    assert not sample_loop(new_model(), SMALL, turns=1).should_compile(HEAD)


def test_a_small_hot_loop_is_compiled_from_its_head_and_not_from_its_middle():
    model = sample_loop(new_model(), SMALL)
    assert model.should_compile(HEAD)
    assert not model.should_compile(MIDDLE)


def test_code_that_was_never_reached_is_not_compiled():
    assert not sample_loop(new_model(), SMALL, turns=100).should_compile(SMALL + 1)


def test_code_that_has_run_for_less_time_than_compiling_would_take_is_not_compiled():
    model = sample_loop(new_model(), LARGE)
    assert model.compile_budget < compile_cost(LARGE)
    assert not model.should_compile(HEAD)


def test_sampling_starts_again_when_code_has_run_for_as_long_as_compiling_would_take():
    model = sample_loop(new_model(), LARGE)
    interpret_until_next_sample(model)
    assert abs(model.compile_budget - compile_cost(LARGE)) < MILLISECOND


def test_a_large_loop_is_compiled_later_if_it_is_still_running():
    model = sample_loop(new_model(), LARGE)
    interpret_until_next_sample(model)
    assert not model.should_compile(HEAD)  # it may have ended meanwhile
    assert sample_loop(model, LARGE).should_compile(HEAD)


def test_code_without_a_loop_is_not_sampled_for_ever():
    model = new_model()
    model.record_step(0)
    assert model.steps_until_next_sample(STEP) == 0
    for _ in range(100_000):
        model.record_step(0)
    assert model.steps_until_next_sample(STEP) > 0


def test_a_slow_compilation_delays_the_next_one():
    after_quick, after_slow = new_model(), new_model()
    after_quick.record_compilation(SMALL, time_taken=MILLISECOND, time_wasted=0)
    after_slow.record_compilation(SMALL, time_taken=SECOND, time_wasted=0)
    assert sample_loop(after_quick, SMALL, turns=1000).should_compile(HEAD)
    assert not sample_loop(after_slow, SMALL, turns=1000).should_compile(HEAD)


def test_a_named_engine_compiles_at_first_sight_but_not_for_ever():
    model = CostModel(program_size=100, is_eager=True)
    for _ in range(policy.EAGER_REGIONS):
        assert model.should_compile(HEAD)
        model.record_compilation(4, time_taken=0, time_wasted=0)
    assert not model.should_compile(HEAD)


# When to compile again, and when to give up


def test_a_region_is_compiled_again_only_once_its_exits_have_wasted_time():
    stats = RegionStats(SMALL)
    assert not stats.should_recompile(new_model())
    stats.time_wasted = compile_cost(SMALL)
    assert stats.should_recompile(new_model())


def test_a_slow_compilation_also_delays_compiling_again():
    model, stats = new_model(), RegionStats(SMALL)
    model.record_compilation(SMALL, time_taken=SECOND, time_wasted=0)
    stats.time_wasted = compile_cost(SMALL)
    assert not stats.should_recompile(model)


def test_each_attempt_at_a_region_is_kept_about_twice_as_long_as_the_last():
    first, second, third = (
        waste_until_recompiled(RegionStats(SMALL, generation), new_model())
        for generation in range(3)
    )
    assert (round(second / first), round(third / second)) == (2, 2)


def test_a_region_is_not_given_up_for_a_small_loss():
    stats = RegionStats(SMALL)
    stats.record_saving(-compile_cost(SMALL) / 2)
    assert not stats.should_discard


def test_a_region_that_now_loses_time_is_given_up_however_much_it_once_saved():
    stats = RegionStats(SMALL)
    stats.record_saving(HOUR)
    stats.record_saving(-SECOND)
    assert stats.should_discard


def test_a_ban_covers_only_its_own_addresses_and_expires():
    bans = Bans()
    bans.add([3, 4], step=1_000_000)
    assert bans.is_banned(3, step=2_000_000)
    assert not bans.is_banned(5, step=2_000_000)
    assert not bans.is_banned(3, step=5_000_000)


# Where the cells are kept


def test_a_few_cells_move_into_native_memory_at_once():
    assert Placement(may_use_native=True).should_move_to_native(step=0, cells=1000)


def test_many_cells_move_only_in_a_long_run():
    placement = Placement(may_use_native=True)
    assert not placement.should_move_to_native(step=0, cells=50_000_000)
    placement.record_interpreted(1_000_000)
    assert placement.should_move_to_native(step=1_000_000, cells=50_000_000)


def test_cells_move_out_if_the_interpreter_does_most_of_the_work():
    placement = Placement(may_use_native=True)
    assert not placement.should_move_to_python(cells=1000)
    placement.record_interpreted(1_000_000)
    assert placement.should_move_to_python(cells=1000)


def test_a_reset_ends_a_delay():
    placement = Placement(may_use_native=True)
    placement.stay_out_until(1000)
    assert not placement.should_move_to_native(step=999, cells=0)
    placement.reset()
    assert placement.should_move_to_native(step=0, cells=0)


def test_a_reset_does_not_allow_native_code_where_it_is_impossible():
    placement = Placement(may_use_native=False)
    placement.reset()
    assert not placement.should_move_to_native(step=10**12, cells=0)
