"""What does one more year of lag cost, at equal risk? Tune F for each lag, and compare."""

import fishsim as fs

cod = fs.load("mohn-cod").set({"years": 40, "replicates": 300})

for lag in range(4):
    late = cod.set({"assessor.data_lag": lag})
    tuned = late.tune({"manager.rule.f": (0.05, 1.0)}, subject_to="risk2 <= 0.05")
    f, catch = tuned.best["manager.rule.f"], tuned.fresh["mean_catch"]
    print(f"lag {lag}: F = {f:.2f}, catch {catch:.1f} kt, risk {tuned.fresh['risk2']:.2f}")
