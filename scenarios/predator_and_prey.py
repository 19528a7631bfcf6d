"""Cod eat herring. Fishing the cod harder leaves more herring to catch."""

import fishsim as fs


class Predation(fs.Agent):
    appetite: fs.Number = 0.0004

    @fs.at(
        fs.Phase.OBSERVE,
        reads={"predator": fs.StockStatus},
        sends={"mortality": fs.Signal},
    )
    def hunt(self, now: fs.Context) -> None:
        now.send("mortality", fs.Signal(self.appetite * now.read("predator").biomass))


sea = fs.Scenario(
    name="predator-and-prey",
    stock={"kind": "schaefer", "initial_f": 0.1, "signal": {"log_sd": 0.03}},
    stocks={"cod": {"r": 0.3, "K": 1000}, "herring": {"r": 0.8, "K": 5000}},
    fleets={"trawlers": {"on": {"cod": {}}}, "seiners": {"on": {"herring": {}}}},
    manager={"rule": {"kind": "target_f"}},
    managers={"cod": {"rule.f": 0.1}, "herring": {"rule.f": 0.2}},
    agents={"predation": Predation()},
    links=[
        fs.Link(source="cod.status", target="predation.predator"),
        fs.Link(source="predation.mortality", target="herring.mortality"),
    ],
)

if __name__ == "__main__":
    result = sea.run(vary={"managers.cod.rule.f": [0.05, 0.1, 0.2]})
    print(result.summary(["mean_catch", "final_depletion"]).round(2).to_string(index=False))
