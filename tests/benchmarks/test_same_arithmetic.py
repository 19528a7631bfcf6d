"""A bare loop is a fair yardstick only if, given the same draws, it gives the same numbers."""

import numpy as np
from pytest import approx

from fishsim.engine.streams import Streams
from tests.benchmarks import bare_cod
from tests.support import grid


def draws_of(scenario):
    streams = Streams(scenario.seed, np.arange(scenario.replicates), scenario.clock)
    return lambda source, step, count: streams.normal(source, step)


def test_cod(cod):
    scenario = cod.set({"years": 60, "fleet.capacity": 200})
    frame = scenario.run().timeseries
    frame["bound"] = frame.bound.cat.codes
    (bare,) = bare_cod.run(scenario, 6, 60, normal=draws_of(scenario))
    assert set(frame.bound) == {0, 3}
    for name, values in bare.items():
        assert grid(frame, name) == approx(values, rel=1e-8), name
