"""What is advice six months sooner worth? Cut the management lag, on the same random draws."""

import fishsim as fs

cod = fs.load("mohn-cod").set({"seasons": 2, "manager.rule.f": 0.3, "replicates": 300, "years": 60})
result = cod.run(vary={"manager.management_lag": [1, 0.5]})

gains = result.differences(
    baseline=1, statistics=["mean_catch", "catch_cv", "risk2", "mean_profit"]
)
print(gains[["statistic", "difference", "se", "distinct"]].to_string(index=False))
for lag in (1, 0.5):
    print(f"lag {lag}:", cod.set({"manager.management_lag": lag}).loops().verdict.splitlines()[0])
