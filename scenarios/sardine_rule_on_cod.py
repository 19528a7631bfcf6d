"""The sardine study's environment-based rule, on cod whose recruitment fails in warm regimes."""

import fishsim as fs

stick = {"f": 0.5, "trigger": 150, "limit": 30}
cod = fs.load("mohn-cod").set(
    {
        "environment": fs.Environment(
            sd=0.3, regimes=[{"shift": -0.4}, {"shift": 0.4}], switch_probability=0.05
        ),
        "stock.signal.environment_effect": -1.0,
        "assessor.sources.environment": {"lag": 0},
        "rules": {
            "constant F": {"rule.f": 0.5},
            "hockey stick": {"rule": {"kind": "hockey_stick", **stick}},
            "environment-based": {"rule": {"kind": "environment_based", "bad_above": 0, **stick}},
        },
    }
)

print(cod.run(replicates=300, years=60))
