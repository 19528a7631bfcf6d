"""The race for fish, catching up within a year, and boats that take time to build."""

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from tests.agents.fisheries import aged
from tests.support import column, schaefer

RACE = {
    "seasons": 50,
    "years": 2,
    "fleet": {"pace": "race", "catchability": 0.001, "capacity": 1000},
}
LAGGED = {**RACE, "manager.closure_lag": 0.06}
CLOSURE = {"source": "manager.closure", "target": "fleet.closure"}
HALVES = {"a": {"share": 0.5}, "b": {"share": 0.5}}
MONEY = {"fleet.price": 1000, "fleet.fixed_cost": 100, "fleet.variable_cost": 100}


def first_year(scenario):
    return scenario.run().timeseries.iloc[0]


@pytest.mark.parametrize(("lag", "catch", "season"), [(0, 100, 0.2), (0.06, 130, 0.26)])
def test_the_catch_overshoots_by_what_is_taken_during_the_lag(lag, catch, season):
    year = first_year(schaefer({**RACE, "manager.closure_lag": lag}))
    assert (year.catch, year.season_length) == approx((catch, season))
    assert (year.bound, year.shortfall) == ("tac", 0)


@pytest.mark.parametrize(
    ("lag", "expected"),
    [
        (0, [800.0, 0.250, 500.0, 100.0]),
        (0.04, [747.7, 0.307, 425.2, 97.76]),
        (0.08, [673.5, 0.377, 365.3, 92.74]),
    ],
)
def test_the_fleet_grows_until_its_profit_is_gone(lag, expected):
    growing = {"fleet.capacity": 600, "fleet.max_change": 0.1, "years": 50}
    last = (
        schaefer({**RACE, **MONEY, **growing, "manager.closure_lag": lag}).run().timeseries.iloc[-1]
    )
    assert last[["capacity", "season_length", "biomass", "catch"]].tolist() == approx(
        expected, rel=0.01
    )


@pytest.mark.parametrize("make", [schaefer, aged])
def test_max_f_limits_the_year_and_not_each_step(make):
    fast = {**RACE, "fleet.capacity": 20_000, "stock.max_f": 0.5}
    assert first_year(make(fast)).catch == approx(first_year(make(fast)).tac)
    assert first_year(make({**fast, "manager.closure_lag": 0.1})).f == approx(0.5)


@pytest.mark.parametrize(("lag", "total"), [(0, 100), (0.06, 127)])
def test_racers_share_one_tac_by_their_speed(lag, total):
    fleets = {"fast": {"capacity": 700, "share": 0.5}, "slow": {"capacity": 200, "share": 0.5}}
    result = schaefer({**RACE, "manager.closure_lag": lag}).set({"fleets": fleets}).run()
    first = result.table("fleets").query("year == 2025")
    assert first.catch.tolist() == approx([total * 7 / 9, total * 2 / 9])
    assert first.shortfall.tolist() == [0, 0]


def test_a_fleet_that_keeps_an_even_pace_keeps_its_share():
    fleets = {"derby": {"share": 0.6}, "steady": {"share": 0.4, "pace": "even"}}
    result = schaefer({**RACE, "manager.closure_lag": 0.02}).set({"fleets": fleets}).run()
    assert result.table("fleets").query("year == 2025").catch.tolist() == approx([70, 40])


def test_a_fleet_that_is_too_small_fishes_all_year_and_a_tac_of_zero_opens_no_season():
    small = first_year(schaefer({**RACE, "fleet.capacity": 150, "manager.closure_lag": 0.1}))
    assert (small.season_length, small.shortfall, small.bound) == (
        approx(1),
        approx(25),
        "capacity",
    )
    closed = first_year(schaefer({**RACE, "manager.rule.f": 0, "manager.closure_lag": 0.1}))
    assert (closed.season_length, closed.catch) == (0, 0)


def test_the_closure_is_a_loop_and_the_derbys_season_shrinks():
    derby = fs.load("derby").only().set({"noise": False, "replicates": 1, "years": 12})
    loop = derby.graph().graph["loops"]["closure"]
    assert (loop.path, loop.delay) == (
        "fleet -> stock -> fleet -> manager -> fleet",
        approx(1 / 12),
    )
    assert (np.diff(column(derby, "season_length")[:, 0]) < 0).all()


def test_a_closure_that_never_comes_lets_the_fleet_fish_on():
    unheard = schaefer({**LAGGED, "fleet.capacity": 500, "links": [{**CLOSURE, "lost": 1}]})
    assert first_year(unheard).f == approx(0.5)


def test_a_race_is_compared_with_an_even_pace():
    rules = {"race": {}, "even": {"fleet.pace": "even"}}
    lengths = schaefer(RACE).run(rules=rules).summary(["season_length"]).season_length
    assert lengths.tolist() == approx([0.2, np.nan], nan_ok=True)


class Iced(fs.Fleet):
    def most_effort(self, now, capacity):
        return capacity * (now.season >= 2)


@pytest.mark.parametrize(
    ("pace", "capacity", "catch"), [("even", 1, 50), ("catch_up", 1, 100), ("catch_up", 0.3, 75)]
)
def test_quota_that_a_season_leaves_may_be_taken_later(pace, capacity, catch):
    year = first_year(schaefer({"seasons": 4, "fleet": Iced(pace=pace, capacity=capacity)}))
    assert (year.catch, year.shortfall) == approx((catch, 100 - catch))


@pytest.mark.parametrize(
    ("lag", "growth", "period"),
    [
        (0, 0.93797, 22.01),
        (1, 0.97827, 22.90),
        (2, 1.00785, 24.71),
        (3, 1.0275, 26.97),
        (4, 1.04017, 29.47),
    ],
)
def test_time_to_build_unsettles_open_access(lag, growth, period):
    fleet = {"catchability": 0.001, "price": 1000, "fixed_cost": 200, "variable_cost": 300}
    fleet |= {"max_change": 0.05, "capacity": 150, "investment_lag": lag}
    scenario = schaefer({"manager.rule": "open_access", "fleet": fleet, "stock.initial_f": 0.15})
    found = scenario.loops()
    assert found.growth_per_year == approx(growth, abs=2e-4)
    assert found.period_years == approx(period, abs=0.05)
    assert np.flatnonzero(column(scenario, "capacity")[:, 0] != 150)[0] == 1 + lag


def test_any_series_may_set_off_a_review():
    survey = {"assessor.sources.survey": {"errors": [1, 1, 0.5]}, "stock.initial_f": 0.1}
    review = {"manager": {"lock_years": 5, "review_on": "survey", "review_below": 400}}
    result = schaefer({**survey, **review, "years": 5}).run()
    assert result.events[["year", "event"]].to_numpy().tolist() == [[2027, "emergency review"]]
    assert result.timeseries.tac.diff().ne(0).tolist() == [True, False, True, False, False]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({**RACE, "manager.closure_lag": 0.05}, "closure_lag: .* Set seasons = 100"),
        ({**RACE, "fleet.capacity": None}, "capacity: is missing"),
        ({"seasons": 4, "manager.closure_lag": 0.25}, "no fleet races"),
        ({**RACE, "links": [{**CLOSURE, "lost": 0.5}]}, "links.1: has no effect.*closure_lag"),
        ({**RACE, "open_loops": ["closure"]}, "open_loops: has no effect"),
        ({**LAGGED, "links": [{**CLOSURE, "delay": 0.1}]}, "cannot delay a closure"),
        ({**LAGGED, "manager.control": "f"}, "closure_lag: has no effect where no TAC"),
        ({**RACE, "fleets": HALVES, "manager.banking": 0.1}, "race for one TAC"),
        ({"fleet.pace": "catch_up"}, "in a year of one step"),
        ({**RACE, **MONEY, "fleet.investment_lag": 1}, "while capacity is frozen"),
        ({**RACE, **MONEY, "fleet.max_change": 0.1, "fleet.investment_lag": 0.25}, "seasons = 100"),
        ({"manager.review_on": "catch"}, "without review_below"),
        ({"manager": {"lock_years": 3, "review_on": "cach", "review_above": 1}}, "mean 'catch'"),
    ],
)
def test_timing_that_cannot_be_is_refused_with_the_cure(changes, message):
    with pytest.raises(fs.InputError, match=message):
        schaefer(changes)


def test_without_a_tac_the_pace_changes_nothing():
    def under(pace):
        return schaefer(
            {"seasons": 4, "manager.control": "f", "fleet": Iced(pace=pace, capacity=1)}
        )

    assert under("catch_up").run().timeseries.equals(under("even").run().timeseries)
