"""Running and saving leave a scenario what it was."""

import pandas as pd

import fishsim as fs


def test_running_never_alters_a_scenario(cod):
    before = cod.settings(complete=True)
    first = cod.run().timeseries
    cod.set({"manager.lock_years": 5, "assessor.sources.survey.cv": 0.1}).run()
    assert cod.settings(complete=True) == before
    pd.testing.assert_frame_equal(first, cod.run().timeseries, check_exact=True)


def test_a_variant_that_unsets_a_key_survives_saving(cod):
    scenario = cod.set({"variants.exact": {"assessor.cv": None}})
    assert fs.load(scenario.save("s.toml")).run().timeseries.equals(scenario.run().timeseries)
    assert scenario.run().timeseries.equals(
        cod.set({"assessor.cv": 0}).run(variants={"exact": {}}).timeseries
    )
