"""How results answer a small change in a setting."""

import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from tests.feedback.scenarios import COD
from tests.support import schaefer


def test_sensitivity_of_mohns_cod_and_of_schaefer():
    change = fs.feedback.sensitivity(
        COD, ["manager.rule.f"], ["biomass", "ssb", "profit"]
    ).relative_change
    assert change.tolist() == approx([-0.015, -0.026, np.nan], abs=5e-4, nan_ok=True)
    for at in ("equilibrium", "run"):
        table = fs.feedback.sensitivity(schaefer(), ["stock.K"], ["catch"], at=at)
        assert table.relative_change.item() == approx(0.1)
    with pytest.raises(fs.InputError, match=r"Did you mean 'stock\.K'"):
        fs.feedback.sensitivity(schaefer(), ["stock.k"])


@pytest.mark.parametrize(
    "others", [{"variants": {"large": {"stock.K": 2000}}}, {"vary": {"stock.K": [2000, 4000]}}]
)
def test_risk_and_sensitivity_are_of_the_scenario_as_it_stands(others):
    scenario = schaefer(others)
    assert fs.feedback.risk(scenario, f=[0.2]).mean_catch[0] == approx(100)
    table = fs.feedback.sensitivity(scenario, ["stock.r"], ["catch", "mean_catch"], at="run")
    assert table.before.tolist() == approx([100, 100])
