"""Linearisation against reference values, closed forms and the full simulation."""

import runpy

import control
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

import fishsim as fs
from tests.feedback.scenarios import COD, pool, target_f
from tests.support import ROOT, column, grid, schaefer

FROZEN = COD.set({"fleet.capacity": 2000, "fleet.max_change": 0})
TIMINGS = [(1, 0), (1, 1), (1, 2), (1, 3), (3, 0), (4, 0), (5, 0)]
TABLE = {
    0.2: "0.9406 16.0,0.9657 15.3,1.0008 15.2,1.0308 15.8,0.9638 15.4,0.9778 15.3,0.9923 15.3",
    0.4: "0.9215 13.1,0.9882 12.3,1.0633 12.9,1.1034 14.2,0.9747 12.4,1.0083 12.3,1.0328 12.4",
}


def by_size(roots):
    roots = np.array([root for root in roots if abs(root) > 1e-7], dtype=complex)
    return roots[np.lexsort((-roots.imag.round(7), -np.abs(roots).round(7)))]


@pytest.mark.parametrize("f", TABLE)
@pytest.mark.parametrize("case", range(7))
def test_growth_and_period_of_mohns_cod(f, case):
    lock, lag = TIMINGS[case]
    for data_lag in {0, lag}:
        lags = {"assessor.data_lag": data_lag, "manager.management_lag": lag - data_lag}
        found = FROZEN.set({"manager.rule.f": f, "manager.lock_years": lock, **lags}).loops()
        assert f"{found.growth_per_year:.4f} {found.period_years:.1f}" == TABLE[f].split(",")[case]
        assert found.stable == (found.growth_per_year < 1)


@pytest.mark.parametrize(("f", "margin"), [(0.2, 6.05), (0.4, 3.09)])
def test_gain_margin_of_mohns_cod(f, margin):
    assert round(FROZEN.set({"manager.rule.f": f}).loops().gain_margin, 2) == margin


def test_longest_stable_lag_and_lock_agree_with_the_table():
    found = FROZEN.set({"manager.rule.f": 0.4, "assessor.data_lag": 0}).loops()
    assert (found.max_stable_lag, found.max_stable_lock) == (1, 3)


@pytest.mark.parametrize("u", [0.1, 0.2, 0.33])
@pytest.mark.parametrize("lag", range(5))
def test_schaefers_characteristic_equation(u, lag):
    coefficients = np.zeros(lag + 2)
    coefficients[:2] = 1, -(1 - 0.4 + 2 * u)
    coefficients[-1] += u
    found = schaefer({"manager.rule.f": u, "assessor.data_lag": lag}).loops()
    assert by_size(found.poles) == approx(by_size(np.roots(coefficients)), abs=1e-6)
    assert found.equilibrium["biomass"] == approx(1000 * (1 - u / 0.4))


def test_margins_of_a_delayed_integrator():
    """At MSY the loop is u / (z - 1), delayed by L years."""
    found = schaefer({"assessor.data_lag": 2}).loops()
    crossover = 2 * np.arcsin(0.2 / 2)
    assert found.gain_margin == approx(2 * np.sin(np.pi / 10) / 0.2, rel=1e-6)
    assert found.phase_margin == approx(90 - np.degrees(2.5 * crossover), rel=1e-6)
    assert found.max_stable_lag == 7
    z = np.exp(0.7j)
    assert found.open_loop()(z) == approx(0.2 / (z - 1) / z**2)


def test_too_little_gain_can_be_unstable_too():
    low, high = schaefer({"manager.rule.f": 0.3}).loops().stable_gains
    assert [low, high] == approx([0.2 / 0.3, 2.2 / 0.3], rel=1e-6)


def average_of_three(data):
    return 0.25 * data.biomass.last(3).mean()


def remembered_three(data):
    recent = [*data.memory.get("recent", [])[-2:], data.biomass.latest]
    data.memory["recent"] = recent
    return 0.25 * sum(recent) / len(recent)


@pytest.mark.parametrize("rule", [average_of_three, remembered_three])
def test_a_users_rule_that_averages_three_estimates(rule):
    found = schaefer({"manager.rule": rule, "assessor.data_lag": 1}).loops()
    expected = np.roots([1, -1.1, 0.25 / 3, 0.25 / 3, 0.25 / 3])
    assert by_size(found.poles) == approx(by_size(expected), abs=1e-6)


def test_a_rule_that_reads_one_old_year_or_a_fixed_reference():
    def old_year(data):
        return 0.05 * data.biomass.last(15).values[0]

    def against_history(data):
        return 50 * data.biomass.latest / data.biomass.before(data.start).last(5).mean()

    expected = by_size(np.roots([1, -0.7, *[0] * 13, 0.05]))
    assert by_size(schaefer({"manager.rule": old_year}).loops().poles) == approx(expected, abs=1e-6)
    assert schaefer({"manager.rule": against_history}).loops().poles == approx([0.7])


def test_frozen_and_book_keeping_states_are_no_poles():
    class Tally(fs.Agent):
        def begin(self, now):
            now.state.total = now.each(0)

        @fs.at(fs.Phase.RECORD, reads={"landings": fs.Landings})
        def add(self, now):
            now.state.total = now.state.total + now.read("landings").catch
            now.record(total=now.state.total)

    link = {"source": "stock.landings", "target": "tally.landings"}
    found = FROZEN.set({"agents.tally": Tally(), "links": [link]}).loops()
    assert found.poles[:6] == approx(FROZEN.loops().poles[:6])
    assert np.abs(found.poles).max() < 0.97
    assert np.abs(found.state_space().poles()).max() < 0.97


def test_an_investing_fleet_adds_its_own_pole():
    found = COD.loops()
    steady = found.equilibrium
    pole = 1 - 0.05 * np.sqrt(2 / np.pi) / 0.1 * 25_000 * steady["capacity"] / steady["cost"]
    assert np.abs(found.poles - pole).min() < 1e-6
    assert steady["profit"] == 0
    assert COD.set({"manager.rule": "open_access"}).loops().equilibrium["f"] == approx(
        1.7578, abs=5e-5
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"manager.max_tac": 100}, "kink"),
        ({"fleet.capacity": 0.2, "assessor.data_lag": 1}, "the TAC and capacity bind"),
        ({"manager.rule": {"kind": "hockey_stick", "f": 0.2, "trigger": 500}}, "kink"),
        ({"manager.rule": {"kind": "constant_catch", "catch": 120}}, "collapses"),
        ({"manager.rule": lambda d: 0.1 * d.ssb.mean()}, "whole history"),
        ({"manager.dates": [2025, 2030]}, "never repeat"),
    ],
)
def test_where_there_is_no_linear_model_it_says_why(changes, words):
    found = schaefer(changes).loops()
    assert words in found.problem
    assert (found.gain_margin, found.sd, found.elasticities) == (None, None, {})
    with pytest.raises(fs.FishsimError, match=words):
        found.state_space()


def test_the_loops_have_measured_signs():
    def signs(scenario):
        return dict(scenario.loops().loops[["name", "sign"]].to_numpy())

    assert signs(COD) == {
        "biological": "balancing",
        "economic": "balancing",
        "management": "balancing",
        "management via catch": "inactive",
    }
    rising_curve = {"stock.recruitment": {"kind": "beverton_holt", "a": 2, "k": 60}}
    assert signs(FROZEN.set(rising_curve))["biological"] == "reinforcing"
    assert signs(FROZEN)["economic"] == "inactive"
    perverse = schaefer({"manager.rule": lambda d: 80 - 0.02 * d.ssb.latest})
    assert signs(perverse)["management"] == "reinforcing"
    assert signs(schaefer({"manager.rule": lambda d: 20 + 0.5 * d.catch.latest})) == {
        "biological": "balancing",
        "management": "inactive",
        "management via catch": "reinforcing",
    }


def test_a_diagram_gives_a_loop_the_sign_of_the_route_that_the_rule_uses():
    on_the_catch = schaefer({"manager.rule": lambda d: 20 + 0.5 * d.catch.latest})
    assert on_the_catch.loops()._signs == {"biological": "balancing", "management": "reinforcing"}


@pytest.mark.parametrize("lag", [1, 5])
@pytest.mark.parametrize(("start", "below", "lock"), [(750, 520, 1), (490, 520, 1), (400, 450, 3)])
def test_a_lock_that_reviews_always_or_never_break_has_that_rules_poles(start, below, lock, lag):
    """The equilibrium is at 500, wherever the threshold lies from the start."""
    plain = pool(start, target_f(0.2), changes={"manager.management_lag": lag - 1})
    reviewed = plain.set({"manager.lock_years": 3, "manager.review_below": below}).loops()
    expected = plain.set({"manager.lock_years": lock}).loops()
    assert reviewed.growth_per_year == approx(expected.growth_per_year)
    assert reviewed.max_stable_lag == expected.max_stable_lag
    if lock == 3:
        assert reviewed.phase_margin == approx(expected.phase_margin) and expected.phase_margin
    else:
        assert reviewed.growth_per_year == approx(
            abs(np.roots([1, -1, *[0] * (lag - 1), 0.2])).max()
        )
        assert reviewed.gain_margin == approx(10 * np.sin(np.pi / (4 * lag + 2)), 1e-4)


def test_an_unfished_stock_whose_surplus_is_held_keeps_its_pole_at_1():
    opened = pool(750, lambda d: 0.7 * d.tac).loops().opened.set_index("opened")
    assert opened.growth_per_year["biological"] == approx(1) and not opened.stable["biological"]


def test_a_users_slow_record_is_brought_to_rest_and_a_running_total_is_left_out():
    class Clerk(fs.Agent):
        def begin(self, now):
            now.state.mean, now.state.total = now.each(0), now.each(0)
            now.state.odd, now.state.even = now.each(0), now.each(0)

        @fs.at(fs.Phase.RECORD, reads={"sales": fs.Logbook})
        def add(self, now):
            if sales := now.read("sales"):
                now.state.mean = 0.99 * now.state.mean + 0.01 * sales.catch
                now.state.total = now.state.total + sales.catch
                now.state.odd, now.state.even = now.state.even + sales.catch, now.state.odd
            now.record(mean=now.state.mean, total=now.state.total, odd=now.state.odd)

    link = fs.Link(source="fleet.logbook", target="clerk.sales")
    fishery = pool(750, target_f(0.2), changes={"agents.clerk": Clerk(), "links": [link]})
    steady = fishery.loops().equilibrium
    assert steady["clerk_mean"] == approx(100) and not {"clerk_total", "clerk_odd"} & set(steady)


def test_a_rule_that_is_phased_in_is_not_said_to_have_no_equilibrium():
    found = pool(750, lambda d: min(0.1 + 0.01 * (d.year - d.start), 0.2) * d.ssb.latest).loops()
    assert found.equilibrium["ssb"] == approx(500) and "change with the date" in found.problem


def test_opening_a_loop_equals_a_scenario_without_it():
    found = COD.loops()
    opened = found.opened.set_index("opened").growth_per_year
    fixed_catch = {"kind": "constant_catch", "catch": found.equilibrium["catch"]}
    fixed_recruits = {"kind": "constant", "number": found.equilibrium["recruits"]}
    assert opened["management"] == approx(
        COD.set({"manager.rule": fixed_catch}).loops().growth_per_year
    )
    assert opened["biological"] == approx(
        COD.set({"stock.recruitment": fixed_recruits}).loops().growth_per_year
    )
    assert opened["economic"] == approx(FROZEN.loops().growth_per_year)


def test_a_users_agent_is_part_of_the_loop():
    market = runpy.run_path(ROOT / "scenarios/custom_agent.py")["cod_with_market"]
    found = market.set({"manager.rule": "open_access"}).loops()
    # Beyond Fmax, a higher price brings more boats, less catch, and so a higher price still.
    assert found.loops.set_index("name").sign["market"] == "reinforcing"
    frame = (
        market.set({"manager.rule": "open_access", "noise": False})
        .run(years=600, replicates=1)
        .timeseries
    )
    assert found.equilibrium["capacity"] == approx(frame.capacity.iloc[-1], rel=1e-6)


@given(
    st.floats(0.15, 0.5),
    st.floats(0.15, 0.25),
    st.integers(0, 2),
    st.integers(0, 1),
    st.integers(1, 4),
    st.sampled_from([1, 2]),
)
def test_predicted_growth_matches_a_small_kick(
    f, mortality, data_lag, management_lag, lock, seasons
):
    timing = {"data_lag": data_lag}, {"management_lag": management_lag, "lock_years": lock}
    scenario = FROZEN.set(
        {"assessor": timing[0], "manager": timing[1], "manager.rule.f": f, "seasons": seasons}
    ).set({"stock.natural_mortality": mortality, "noise": False, "years": 96})
    found = scenario.loops()
    assume(found.growth_per_year < 1.1)
    # Seasons shift the equilibrium a little, so the kick is measured against an unkicked twin.
    assume(seasons == 1 or found.stable)
    settled = scenario.set({"stock.initial_f": f, "years": 96 + 240 * (seasons > 1)})
    fishery = settled.begin(replicates=2).step(240 * (seasons > 1))
    fishery.state("stock").numbers = fishery.state("stock").numbers * [1, 1 + 1e-7]
    ssb = grid(fishery.step(96).timeseries, "ssb")[-48::lock]
    swing = ssb[:, 1] - ssb[:, 0]
    # One oscillation obeys x[k + 2] = a x[k + 1] + b x[k], where -b is its growth squared.
    (_, b), *_ = np.linalg.lstsq(np.column_stack([swing[1:-1], swing[:-2]]), swing[2:])
    assert (-b) ** (0.5 / lock) == approx(found.growth_per_year, abs=3e-3)


@pytest.mark.parametrize("lock", [1, 3])
def test_the_state_space_predicts_a_good_year(lock):
    scenario = FROZEN.set({"stock.initial_f": 0.2, "manager.lock_years": lock, "noise": False})
    scenario = scenario.set({"years": 30, "replicates": 1})
    kicked = scenario.set({"stock.signal.series": [np.exp(1e-4)] + [1] * 29})
    system = scenario.loops().state_space("recruitment", "catch")
    kick = np.zeros((lock, 30 // lock))
    kick[0, 0] = 1
    predicted = control.forced_response(system, U=kick, squeeze=False).outputs.T.ravel()
    measured = (column(kicked, "catch") - column(scenario, "catch"))[:, 0] / 1e-4
    assert system.dt == lock
    assert measured == approx(predicted, abs=1e-3)


def test_observation_error_passes_straight_to_the_tac():
    system = schaefer().loops().state_space(["observation", "implementation"], ["tac", "catch"])
    assert system.input_labels == ["observation", "implementation"]
    assert np.asarray(system.D) == approx(np.array([[100, 0], [100, 100]]), abs=1e-5)


def test_a_long_lock_reports_the_period_that_shows():
    scenario = FROZEN.set(
        {"manager.lock_years": 12, "assessor.data_lag": 0, "stock.initial_f": 0.2}
    )
    fishery = scenario.set({"noise": False, "years": 480}).begin(replicates=1)
    fishery.state("stock").numbers = fishery.state("stock").numbers * (1 + 1e-7)
    found, ssb = scenario.loops(), fishery.step(480).timeseries.ssb.to_numpy()
    swing = (ssb - found.equilibrium["ssb"]) / found.growth_per_year ** np.arange(480)
    peak = np.argmax(np.abs(np.fft.rfft(swing, 9600))) / 9600
    assert found.period_years == approx(1 / peak, rel=0.01)


def test_dated_input_is_set_aside_with_a_note():
    found = COD.set({"stock.signal": {"period": 9, "amplitude": 0.5}}).loops()
    assert found.growth_per_year == approx(COD.loops().growth_per_year)
    assert "year to year: stock.signal.amplitude, stock.signal.period." in found.verdict


def test_with_every_loop_open_a_fixed_catch_is_stable_up_to_f_max():
    f_max = COD.reference_points().f_max.item()

    def at(f):
        loops = ["biological", "economic", "management"]
        return COD.set({"open_loops": loops, "stock.initial_f": f, "manager.rule.f": f}).loops()

    assert at(0.99 * f_max).stable
    assert "Every loop is open" in repr(at(1.01 * f_max))
