"""Is the short cut, truth times an error, a fair stand-in for refitting a model every year?"""

import fishsim as fs

refitted = fs.fit("simulated-fishery").scenario(replicates=200).with_rules(["forty_ten"])
result = refitted.run(
    variants={
        "refit every year": {},
        "short cut": {"assessor.estimator": None, "assessor.cv": 0.15},
        "short cut, errors persist": {
            "assessor.estimator": None,
            "assessor.cv": 0.15,
            "assessor.autocorrelation": 0.8,
        },
    }
)

print(result)
print("Failed fits:", (result.events["event"] == "fit failed").sum())
