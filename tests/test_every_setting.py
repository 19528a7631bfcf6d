"""Nudging any declared number changes the results of some scenario."""

import pytest

import fishsim as fs
from fishsim.engine.parameters import declared_keys
from fishsim.engine.settings import leaves
from tests.support import schaefer


def reads_everything(data):
    values = [data[name].last(4).mean() for name in data.series]
    return fs.Advice(f=0.3 + 0.01 * sum(value / (value + 50) for value in values))


ERROR = {"cv": 0.2, "autocorrelation": 0.3, "bias": 1.1, "mean_one": True}
LOG_ERROR = {"cv": 0, "log_sd": 0.1}
SOURCE = {**ERROR, "lag": 1, "first_year": 1987, "every": 2, "missing": [1995], "errors": [1.2] * 9}
COD = fs.load("mohn-cod").set({"replicates": 8, "years": 14})
BUSY = COD.set(
    {
        "stock.signal": {
            **ERROR,
            "period": 7,
            "amplitude": 0.3,
            "series": [1, 2] * 9,
            "first_year": 1989,
        },
        "fleet.implementation": ERROR,
        "assessor": {**ERROR, "interval": 1, "offset": 0},
        "assessor.sources": {"catch": SOURCE, "cpue": SOURCE, "survey": {**SOURCE, "q": 2}},
        "manager": {"rule": reads_everything, "lock_years": 3, "forecast": "over_lock"},
        "manager.mean_recruit_ages": 3,
        "manager.recruitment_years": 5,
        "manager.offset": 1,
        "manager.initial_tac": 40,
        "manager.review_below": 150,
        "manager.review_above": 200,
    }
)
SCENARIOS = [
    BUSY,
    COD.set({"manager": {"max_increase": 0.1, "max_decrease": 0.1, "min_tac": 27, "max_tac": 33}}),
    COD.set({"manager.dates": [1990, 1993], "assessor.dates": [1990, 1992], "seasons": 2}),
    COD.set({"stock.signal": LOG_ERROR, "assessor": LOG_ERROR, "fleet.implementation": LOG_ERROR}),
    COD.set({"open_loops": ["biological"], "stock.max_f": 0.3, "history.catch": [30, 40]}),
    COD.set({"stock.extinction_threshold": 200}),
    COD.set({"stock.recruitment": {"kind": "constant", "number": 60}}),
    COD.set({"stock.recruitment": {"kind": "ricker", "a": 1.5, "b": 0.005}}),
    COD.set(
        {"stock.recruitment": {"kind": "beverton_holt", "steepness": 0.7, "unfished_ssb": 500}}
    ),
    schaefer({"manager.rule": {"kind": "constant_catch", "catch": 50}}),
    schaefer({"manager.rule": {"kind": "constant_effort", "effort": 0.1}}),
    schaefer({"manager.rule": {"kind": "escapement", "escapement": 300, "share": 0.5}}),
    schaefer({"manager.rule": {"kind": "hockey_stick", "f": 0.2, "trigger": 600, "limit": 100}}),
]
# Words and switches, which other tests exercise by name.
NOT_NUMBERS = {"name", "description", "links", "agents", "rules", "open_loops"}


def nudges(value):
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, list):
        return [[nudge(item) for item in value] for nudge in (lambda v: v + 1, lambda v: v * 0.9)]
    return [value + 1, value - 1] if isinstance(value, int) else [value * 0.9, value + 1]


def numeric_settings(scenario):
    for key, value in leaves(scenario.settings(complete=True)):
        first = value[0] if isinstance(value, list) and value else value
        if isinstance(first, int | float):
            yield key, value


KEYS = sorted({key for scenario in SCENARIOS for key, _ in numeric_settings(scenario)})


def takes_effect(scenario, key, value):
    for nudged in nudges(value):
        try:
            changed = scenario.set({key: nudged}).run().timeseries
        except fs.InputError:
            continue
        if not changed.equals(scenario.run().timeseries):
            return True
    return False


@pytest.mark.parametrize("key", [key for key in KEYS if not key.endswith("assessor.estimate")])
def test_a_nudge_changes_the_results(key):
    if key.startswith("assessor.sources") and key.endswith("log_sd"):
        assert takes_effect(BUSY.set({key.replace("log_sd", "cv"): 0}), key, 0.2)
        return
    if key.endswith(".timing"):
        assert takes_effect(BUSY.set({"seasons": 20, "years": 3}), key, 0.5)
        return
    assert any(
        takes_effect(scenario, key, value)
        for scenario in SCENARIOS
        for name, value in numeric_settings(scenario)
        if name == key
    )


def test_no_declared_key_is_left_out():
    tried = {key for scenario in SCENARIOS for key, _ in leaves(scenario.settings(complete=True))}
    tables = {key.rpartition(".")[0] for key in tried}
    assert (
        set(declared_keys(fs.Scenario)) - tried - tables - NOT_NUMBERS - {"assessor.sources"}
        == set()
    )
