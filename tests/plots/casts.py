"""Small fisheries with several of each agent, for the tests of all that shows them."""

from functools import cache

import fishsim as fs

SMALL = {"years": 6, "replicates": 4}
PRODUCTION = {"kind": "schaefer", "r": 0.4, "initial_f": 0.1, "signal": {"log_sd": 0.05}}


@cache
def shipped(name):
    return fs.load(name).set(SMALL)


@cache
def three_stocks():
    """Herring dwarfs cod, nobody fishes seals, and only the trawl is mixed."""
    return fs.Scenario(
        name="three",
        stock=PRODUCTION,
        stocks={"cod": {"K": 1000}, "herring": {"K": 500_000}, "seal": {"K": 20, "initial_f": 0}},
        fleets={
            "trawl": {"on": {"cod": {}, "herring": {"share": 0.6}}},
            "seine": {"on": {"herring": {"share": 0.4}}},
        },
        assessor={"cv": 0.1},
        manager={"rule": {"kind": "target_f", "f": 0.1}},
        rules={"low": {"rule.f": 0.05}, "high": {"rule.f": 0.2}},
        **SMALL,
    )


@cache
def two_assessors():
    return fs.Scenario(
        stock={**PRODUCTION, "K": 1000},
        assessors={"ignored": {"data_lag": 1}, "heard": {"data_lag": 3}},
        manager={"rule": {"kind": "target_f", "f": 0.1}, "assessor": "heard"},
        **SMALL,
    )


class Lobby(fs.Agent):
    @fs.at(
        fs.Phase.DECIDE,
        reads={"proposal": fs.Regulation, "prey": fs.StockStatus},
        sends={"ruling": fs.Regulation},
    )
    def relay(self, now):
        now.send("ruling", now.read("proposal"))


@cache
def lobbied():
    """An agent of the user's stands between one Manager and its fleet."""
    links = {
        "south_manager.regulation": "lobby.proposal",
        "stock.status": "lobby.prey",
        "lobby.ruling": "south.regulation",
    }
    return shipped("shared-stock").set(
        {
            "agents": {"lobby": Lobby()},
            "links": [fs.Link(source=source, target=target) for source, target in links.items()],
        }
    )
