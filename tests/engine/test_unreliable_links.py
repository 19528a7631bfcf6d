"""Links that lose messages or deliver them late, for each replicate on its own."""

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import fishsim as fs
from tests.agents.fisheries import aged
from tests.support import column, schaefer


class Calendar(fs.Agent):
    @fs.at(fs.Phase.OPEN, sends={"year": fs.Signal})
    def tell(self, now):
        now.send("year", fs.Signal(float(now.year)))


class Reader(fs.Agent):
    @fs.at(fs.Phase.RECORD, reads={"year": fs.Signal})
    def note(self, now):
        now.record(age=now.year - now.read("year").value if now.read("year") else np.nan)


def ages(changes=None, **risks):
    """How old the latest message is, by year and replicate."""
    link = fs.Link(source="calendar.year", target="reader.year", **risks)
    agents = {"agents": {"calendar": Calendar(), "reader": Reader()}, "links": [link]}
    return column(
        schaefer({**agents, "replicates": 2000, "years": 30, **(changes or {})}), "reader_age"
    )


def shares(age):
    return np.bincount(age[10:].astype(int).ravel(), minlength=3)[:3] / age[10:].size


def test_the_age_of_the_latest_message_is_geometric_where_some_are_lost():
    assert shares(ages(lost=0.3)) == approx([0.7, 0.21, 0.063], abs=0.01)


def test_a_late_message_that_is_overtaken_is_ignored():
    age = ages(late=[0.5, 0.3, 0.2])
    assert shares(age) == approx([0.5, 0.5 * 0.8, 0.5 * 0.2], abs=0.01)
    assert np.diff(age, axis=0).max() == 1


def test_more_risk_loses_the_same_messages_and_some_more():
    assert (ages(lost=0.5) >= ages(lost=0.3)).all()


def test_without_noise_nothing_is_lost_and_the_delay_is_the_median():
    quiet = {"noise": False, "replicates": 1}
    assert ages(quiet, lost=0.9, late=[0.3, 0.3, 0.4])[5:] == approx(1)


@pytest.mark.parametrize("forecast", ["none", "over_lock"])
def test_a_certain_further_year_is_one_more_year_of_lag(forecast):
    noisy = {"replicates": 5, "assessor.cv": 0.2, "manager.forecast": forecast}
    late = aged({**noisy, "manager.management_lag": 1, "manager.late": [0, 1]})
    longer = aged({**noisy, "manager.management_lag": 2})
    assert_frame_equal(late.run().timeseries, longer.run().timeseries, check_exact=True)
    assert late.loops().verdict == longer.loops().verdict
    limits = [schaefer(one).loops().max_stable_lag for one in ({"manager.late": [0, 1]}, {})]
    assert limits == [7, 7]


@pytest.mark.parametrize(
    ("changes", "spread", "catch_spread", "catch", "lost"),
    [
        ({}, 66.0, 21.96, 94.78, 0),
        ({"assessor.missed": 0.3}, 74.6, 22.63, 94.46, 0.004),
        ({"assessor.missed": 0.5}, 90.1, 23.95, 93.72, 0.055),
        ({"manager.late": [0.5, 0.3, 0.2]}, 74.6, 22.64, 94.46, 0),
        ({"manager.late": [0, 1]}, 71.4, 22.37, 94.58, 0),
    ],
)
def test_missed_assessments_and_late_decisions_meet_the_reference(
    changes, spread, catch_spread, catch, lost
):
    steady = {"stock.initial_f": 0.16, "manager.rule.f": 0.16, "years": 400, "replicates": 5000}
    errors = {"stock.signal.log_sd": 0.05, "assessor": {"data_lag": 1, "log_sd": 0.2}}
    late = schaefer({**steady, **errors, **changes}).run().timeseries.query("year >= 2125")
    found = [late.biomass.std(), late.catch.std(), late.catch.mean()]
    assert found == approx([spread, catch_spread, catch], rel=0.05 if lost else 0.02)
    share = (late.groupby("replicate").biomass.min() < 100).mean()
    # Two samples of 5,000 differ by this much at 3 standard errors.
    assert share == approx(lost, abs=3 * np.sqrt(2 * lost / 5000) + 2e-4)


PAIR = {"fleets": {"a": {"share": 0.25}, "b": {"share": 0.75}}}
LOGBOOK = {"source": "b.logbook", "target": "assessor.catch"}
FITTED = {"assessor.estimator.kind": "production", "assessor.sources.index.kind": "survey"}
ASTRAY = {"lost": 0.3, "late": [0.5, 0.5]}


@pytest.mark.parametrize(
    "changes",
    [
        {"assessor.missed": 0.5},
        {"links": [{"source": "assessor.assessment", "target": "manager.assessment", **ASTRAY}]},
        {"links": [{"source": "stock.status", "target": "assessor.estimate", **ASTRAY}]},
        {"links": [{"source": "fleet.logbook", "target": "assessor.catch", **ASTRAY}]},
    ],
)
def test_a_forecast_projects_from_each_replicates_own_latest_estimate(changes):
    exact = {"stock.initial_f": 0.3, "assessor.data_lag": 1, "manager.forecast": "to_start"}
    scenario = schaefer({**exact, **changes, "replicates": 50})
    f, biomass = column(scenario, "f"), column(scenario, "biomass")
    # A replicate that missed the very first assessment has none to act on.
    acted = np.isclose(f[0], 0.2)
    assert acted.any() and np.ptp(biomass[:, acted]) > 100
    assert f[:, acted] == approx(0.2)


def test_a_rule_reads_its_window_from_the_assessment_that_it_has():
    def age_and_count(data):
        return (
            np.full(len(data.tac), 10 * (data.year - data.ssb.years[-1])) + data.ssb.last(3).count()
        )

    tac = column(
        schaefer({"manager.rule": age_and_count, "assessor.missed": 0.5, "replicates": 99}), "tac"
    )
    assert {3, 13, 23} <= set(tac[-1]) and (tac[-1] % 10 == 3).sum() >= 98


def test_a_lost_datum_stays_a_gap_and_a_late_one_is_filled_in():
    def gaps(**risks):
        link = {"source": "stock.status", "target": "assessor.survey", **risks}
        surveyed = {"assessor.sources.survey": {}, "links": [link], "replicates": 3000}
        series = schaefer(surveyed).begin().step(8).state("assessor").series["survey"]
        return np.isnan(series.last(3).values).mean(axis=1)

    assert gaps(lost=0.3) == approx([0.3] * 3, abs=0.03)
    assert gaps(late=[0.6, 0.4]) == approx([0, 0, 0.4], abs=0.03)


def test_a_late_decision_is_late_for_all_fleets():
    fleets = {"fleets": {"a": {"share": 0.5}, "b": {"share": 0.5}}, "assessor.cv": 0.3}
    table = schaefer({**fleets, "manager.late": [0.5, 0.5], "replicates": 9}).run().table("fleets")
    assert table.query("fleet == 'a'").tac.tolist() == table.query("fleet == 'b'").tac.tolist()


def test_any_one_link_may_be_given_again_and_a_tiny_risk_changes_nothing():
    race = {"seasons": 4, "years": 3, "fleet.pace": "race", "fleet.capacity": 0.3, "replicates": 3}
    for lag in (0, 0.25):
        plain = schaefer(
            {**PAIR, **race, "manager.closure_lag": lag, "manager.rule": "latest_catch"}
        )
        expected = plain.run().timeseries
        for link in plain.wiring().links:
            if lag or link.port not in ("progress", "closure"):
                again = {"source": link.source, "target": link.target, "lost": 1e-12}
                assert_frame_equal(plain.set({"links": [again]}).run().timeseries, expected)
                assert (
                    plain.set({"links": [again | {"lost": 0.5}]}).run().timeseries.f.notna().all()
                )


def test_a_change_may_begin_and_end_the_risk():
    spell = {"year": 2028, "years": 2, "set": {"assessor.missed": 1}}
    tac = column(schaefer({"stock.initial_f": 0.3, "changes": [spell]}), "tac")[:7, 0]
    assert (np.diff(tac) == 0).tolist() == [False, False, True, True, False, False]


def test_a_trace_shows_what_was_lost_and_what_was_late():
    risky = schaefer({"assessor.missed": 0.5, "manager.late": [0.5, 0.5], "years": 20})
    messages = risky.begin(trace=True).step(20).messages
    lost, late = (messages[messages.fate == fate] for fate in ("lost", "late"))
    assert set(lost.message) == {"assessment"} and lost.applies.isna().all()
    assert set(late.message) == {"regulation"} and (late.applies == late.sent + 1).all()
    labels = [text.get_text() for text in fs.plots.timeline(messages).texts]
    assert (labels.count("lost"), labels.count("late")) == (len(lost), len(late))


def test_the_feedback_analysis_says_which_delay_it_took():
    found = schaefer({"assessor.missed": 0.3, "manager.late": [0.2, 0.2, 0.6]}).loops()
    assert "30% are lost, which only the runs with noise allow for" in found.verdict
    assert "the median, a 2-year delay" in found.verdict
    certain = schaefer({"manager.management_lag": 2}).loops()
    assert found.growth_per_year == approx(certain.growth_per_year)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"manager.late": [0.5, 0.3]}, "manager.late: the chances add up to 0.8. Make them"),
        ({"manager.late": 0.5}, "must be a list"),
        ({"assessor.missed": 30}, "at most 1"),
        ({**PAIR, "links": [{**LOGBOOK, "late": [0.2, 0.8]}]}, "differ in their usual delay"),
        ({**PAIR, **FITTED, "links": [{**LOGBOOK, "lost": 0.1}]}, "no fit can bridge"),
    ],
)
def test_chances_that_make_no_sense_are_refused(changes, message):
    with pytest.raises(fs.InputError, match=message):
        schaefer(changes)


@pytest.mark.parametrize("first", [None, 90])
def test_the_season_of_a_fleets_error_does_not_depend_on_who_else_has_heard(first):
    timing = {"seasons": 2, "manager.management_lag": 0.5, "manager.initial_tac": first}
    risks = {"assessor.missed": 0.7, "fleet.implementation.cv": 0.2, "replicates": 8, "years": 5}
    scenario = schaefer(timing | risks)
    alone = [scenario.begin(replicates=[i]).step(5).timeseries.catch for i in range(8)]
    assert np.transpose(alone) == approx(column(scenario, "catch"))
