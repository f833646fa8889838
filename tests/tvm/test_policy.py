"""When compiling pays, with no machine and no compiler."""

from tvm.jit import policy
from tvm.jit.policy import Account, Bans, Rent, Residence, price


def surveyed(instructions, turns):
    rent = Rent(instructions, is_eager=False)
    for _ in range(turns):
        for pc in range(instructions):
            rent.watch(pc)
        rent.visit(0)
    return rent


def test_a_loop_is_bought_once_it_is_hot():
    assert not surveyed(10, policy.HOT_VISITS - 1).would_buy(0)
    assert surveyed(10, policy.HOT_VISITS).would_buy(0)
    assert not surveyed(10, policy.HOT_VISITS).would_buy(5)


def test_a_loop_s_head_is_hot_before_its_middle():
    rent = Rent(10, is_eager=False)
    for _ in range(policy.HOT_VISITS):
        rent.visit(5, is_loop_head=False)
        rent.visit(0)
    assert (rent.would_buy(0), rent.would_buy(5)) == (True, False)


def test_a_large_loop_is_rented_until_the_rent_has_paid_for_it():
    rent, rented = surveyed(5000, policy.HOT_VISITS), 0
    assert not rent.would_buy(0)
    while steps := rent.look_away(250):
        rent.heat += steps * 250
        rented += steps
    paid = policy.FIRST_HEAT + policy.HOT_VISITS * 5000 * policy.WATCHED_STEP + rented * 250
    assert 0 <= paid - price(5000) < policy.LEAST_UNWATCHED * 250
    assert not rent.would_buy(0)  # it must be seen to go round again
    for _ in range(policy.HOT_VISITS):
        rent.visit(0)
    assert rent.would_buy(0)


def test_code_without_a_cycle_is_not_watched_for_ever():
    rent = Rent(1, is_eager=False)
    for _ in range(policy.LONGEST_SURVEY):
        rent.watch(0)
    assert rent.look_away(250) == 0
    rent.watch(0)
    assert rent.look_away(250) > 0


def test_a_purchase_that_cost_more_than_its_price_delays_the_next():
    rent = Rent(10, is_eager=False)
    rent.buy(10, cost=policy.FIRST_HEAT + 7, wasted=0)
    assert rent.heat == -7
    account = Account(10)
    account.waste = price(10)
    assert account.is_worth_redoing(rent)
    rent.heat = -price(10) - 1
    assert not account.is_worth_redoing(rent)


def test_compiling_at_first_sight_comes_to_an_end():
    rent = Rent(100, is_eager=True)
    for _ in range(policy.EAGER_REGIONS):
        assert rent.would_buy(0)
        rent.buy(4, cost=0, wasted=0)
    assert not rent.would_buy(0)


def test_each_attempt_at_a_region_must_waste_twice_as_much_as_the_last():
    rent = Rent(1, is_eager=False)
    accounts = [Account(10, generation) for generation in range(4)]
    for account in accounts:
        account.waste = price(10) * 0.75
    assert [account.is_worth_redoing(rent) for account in accounts] == [True, True, False, False]


def test_old_savings_do_not_excuse_losses_for_ever():
    account = Account(10)
    account.save(1e15)
    account.save(-policy.MOST_CREDIT - price(10))
    assert not account.is_hopeless
    account.save(-1)
    assert account.is_hopeless


def test_a_ban_ends():
    bans = Bans()
    bans.add([3, 4], step=1_000_000)
    assert bans.holds(3, 2_000_000)
    assert not bans.holds(5, 2_000_000)
    assert not bans.holds(3, 5_000_000)


def test_many_cells_move_only_when_that_is_paid_for():
    residence, cells = Residence(may_move_in=True), 50_000_000
    assert residence.should_move_in(0, 1000)
    assert not residence.should_move_in(0, cells)
    residence.interpreted(cells * policy.MOVED_CELL // 250)
    assert residence.should_move_in(0, cells)
    assert residence.should_move_out(1000)


def test_a_debugger_forgets_a_delay_but_not_a_lack():
    delayed, lacking = Residence(may_move_in=True), Residence(may_move_in=False)
    delayed.stay_out_until(1000)
    assert not delayed.should_move_in(999, 0)
    for residence in (delayed, lacking):
        residence.forget()
    assert delayed.should_move_in(0, 0)
    assert not lacking.should_move_in(10**12, 0)
