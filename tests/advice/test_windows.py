"""A rule with no data in its window gives no advice, and old data are said to be old."""

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from fishsim.rules.consult import consult
from fishsim.rules.rule import Rule
from fishsim.rules.series import NoDataYet, Series
from tests.files.tables.samples import CATCH, INDEX, YEARS, with_catch, write
from tests.support import grid, schaefer

ON_WINDOWS = ["Itarget1", "Islope1", "japan_trend"]


@pytest.mark.parametrize("rule", [*ON_WINDOWS, "Ltarget1", "LstepCC1"])
def test_advice_on_an_empty_window_is_refused(rule):
    file = with_catch(("Index", INDEX[:6]), ("Mean length", INDEX[:6] + 30))
    with pytest.raises(fs.InputError, match=f"'{rule}' has no data in its window.* to 2012"):
        fs.advise(file, rule)


def test_one_value_gives_a_level_but_no_slope():
    file = with_catch(("Index", INDEX[:8]))
    assert "latest index is of 2008, 5 years before" in fs.advise(file, "Itarget1").warnings[0]
    with pytest.raises(fs.InputError, match="under 2 values of index 2008 to 2012"):
        fs.advise(file, "Islope1")


def test_old_catches_are_refused_or_said_to_be_old():
    file = write(("Year", YEARS), ("Catch", CATCH[:6]), ("Index", INDEX))
    assert "latest catch is of 2006, 8 years before" in fs.advise(file, "latest_catch").warnings[0]
    for rule in ("CC1", "recent_catch", "japan_2020"):
        with pytest.raises(fs.InputError, match="no values of catch"):
            fs.advise(file, rule)


def test_a_catch_that_is_not_yet_in_does_not_shorten_the_window():
    file = write(("Year", YEARS), ("Catch", CATCH[:-1]), ("Index", INDEX))
    assert fs.advise(file, "CC1").tac == approx(CATCH[-6:-1].mean())


def test_only_the_series_that_a_rule_reads_are_said_to_be_old():
    file = with_catch(("Index", INDEX[:9]))
    assert fs.advise(file, "CC1").warnings == []
    assert "latest catch is of 2012" in fs.advise(file, "CC1", year=2016).warnings[0]
    for rule in ("IRate", "japan_2020", "forty_ten", lambda data: data.index.latest):
        assert "latest index is of 2009" in fs.advise(file, rule).warnings[-1]


@pytest.mark.parametrize("rule", ON_WINDOWS)
def test_in_a_run_an_empty_window_is_logged_and_changes_nothing(rule):
    survey = {"kind": "survey", "cv": 0.2, "missing": list(range(2027, 2035))}
    result = schaefer({"assessor.sources.index": survey, "manager.rule": rule}).run()
    waited = result.events.query("event == 'no data yet'").year.to_numpy(dtype=int)
    assert set(range(2031, 2035)) <= set(waited) <= set(range(2028, 2036))
    tac = grid(result.timeseries, "tac")[:, 0]
    assert tac[waited - 2025] == approx(tac[waited[0] - 2026])
    assert tac[-1] != tac[waited[0] - 2026]


def decision(*indices):
    years = tuple(YEARS.tolist())
    columns = {"index": np.transpose(indices), "catch": np.transpose([CATCH] * len(indices))}
    series = {name: Series(name, years, tuple(rows)) for name, rows in columns.items()}
    return fs.Data(series, 2013, 2013, 2008, np.full(len(indices), 77.0), False)


@pytest.mark.parametrize("name", [*ON_WINDOWS, "japan_2020", "IRate"])
def test_a_replicate_waits_whatever_the_others_have(name):
    rule, empty = Rule.build(name), np.full(12, np.nan)
    together = consult(rule, decision(INDEX, empty))
    assert (list(together.waiting), together.faults) == ([1], {})
    assert together.advice.tac == approx([*consult(rule, decision(INDEX)).advice.tac, 77])
    with pytest.raises(NoDataYet) as alone:
        consult(rule, decision(empty))
    assert str(alone.value) == together.waiting[1]
