"""The command trace, on seasons and several fleets."""

from pytest import approx

import fishsim as fs


def test_trace_and_loops_work_on_a_seasonal_scenario_with_several_fleets(cli):
    printed = cli("trace", "bentley-adam", "--rule", "IRate", "--years", 1, "--out", "out").out
    assert sum(line.startswith("2015.25   manager") for line in printed.splitlines()) == 12
    skipjack = fs.load("bentley-adam").only("IRate")
    found = skipjack.loops()
    frame = skipjack.set({"noise": False}).run(replicates=1, years=60).timeseries
    assert found.stable
    assert found.equilibrium["ssb"] == approx(frame.ssb.iloc[-1], rel=1e-6)
    gap = (frame.ssb - found.equilibrium["ssb"]).abs().to_numpy()
    assert (gap[30:40].max() / gap[10:20].max()) ** (1 / 20) == approx(
        found.growth_per_year, abs=0.06
    )
    assert found.loops.set_index("name").sign["management via index"] == "balancing"


def test_a_trace_shows_each_fleet_its_own_catch_and_an_idle_fleet_stays_in_port():
    fishery = fs.load("bentley-adam").begin(replicates=1, trace=True).step()
    messages = fishery.messages
    assert not messages.duplicated().any()
    landings = messages.query("message == 'landings' and receiver != 'assessor'").content
    catches = landings.str.removeprefix("catch ").astype(float)
    assert catches.sum() == approx(fishery.timeseries.catch.item(), rel=1e-3)
    assert ((catches == 0) | (catches > 1e-9)).all()
    assert (catches == 0).any()
