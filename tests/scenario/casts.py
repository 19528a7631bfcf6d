"""Casts of several agents, without random error."""

import fishsim as fs
from fishsim.engine.settings import changed
from tests.agents.fisheries import SELECTIVITY, aged


def build(settings, changes):
    bare = {"start": 2000, "years": 10, "replicates": 1, "assessor": {"data_lag": 0}}
    return fs.Scenario(**changed(changed(bare, settings), changes or {}))


def shared(changes=None):
    """Two Managers, each with its own Assessor and fleet, take 10% each of a stock at 500."""
    settings = {
        "stock": {"kind": "schaefer", "r": 0.4, "K": 1000, "initial_f": 0.2},
        "fleets": {"near": {}, "far": {}},
        "assessors": {"north": {}, "south": {}},
        "manager.rule": {"kind": "target_f", "f": 0.1},
        "managers": {"north": {"fleets": ["near"]}, "south": {"fleets": ["far"]}},
    }
    return build(settings, changes)


def mixed(changes=None):
    """One fleet takes cod and haddock."""
    settings = {
        "stock": {"kind": "schaefer", "initial_f": 0.1},
        "stocks": {"cod": {"r": 0.3, "K": 1000}, "haddock": {"r": 0.6, "K": 2000}},
        "fleet.on": {"cod": {"catchability": 0.0008}, "haddock": {"catchability": 0.001}},
        "manager.rule.kind": "target_f",
        "managers": {"cod": {"rule": {"f": 0.15}}, "haddock": {"rule": {"f": 0.3}}},
    }
    return build(settings, changes)


def mixed_by_age(changes=None):
    """Two mixed fleets compete for two stocks with ages."""
    gears = {"trawl": (SELECTIVITY, 0.6, 1.0, 2.0), "line": ([0, 0, 0.5, 1, 1], 0.4, 1.5, 0.7)}
    fleets = {
        name: {
            "selectivity": gear,
            "share": share,
            "on": {"cod": {"catchability": cod}, "haddock": {"catchability": haddock}},
        }
        for name, (gear, share, cod, haddock) in gears.items()
    }
    settings = {
        "stock": aged().stock.settings(),
        "stocks": {"cod": {}, "haddock": {"natural_mortality": 0.3}},
        "fleets": fleets,
        "manager.rule": {"kind": "target_f", "f": 0.3},
    }
    return build(settings, changes)


def last_year(scenario):
    return scenario.run().timeseries.groupby("stock", observed=True).last()
