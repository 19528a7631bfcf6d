"""Long runs at many target Fs, side by side in one batch and on the same random draws."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from fishsim.engine.parameters import replaced
from fishsim.engine.recorder import Recorder
from fishsim.engine.streams import Streams
from fishsim.kernel.arrays import Array
from fishsim.running.assembly import run_past
from fishsim.running.conditioning import conditioned_streams
from fishsim.running.jobs import batch_width
from fishsim.scenario.base_scenario import BaseScenario

Row = dict[str, float]


class Sweep:
    def __init__(
        self, scenario: BaseScenario, pooled_years: int, blim: float, report: Callable[[int], None]
    ) -> None:
        """`report` hears how many targets have been done."""
        self._scenario, self._pooled_years = scenario, pooled_years
        self._blim, self._report = blim, report
        width, everyone = batch_width(scenario), np.arange(scenario.replicates)
        self._at_once = max(width // len(everyone), 1)
        blocks = np.array_split(everyone, -(-len(everyone) // width))
        self._blocks = [conditioned_streams(scenario, block) for block in blocks]

    def rows(self, targets: Array) -> Iterator[Row]:
        """For each target, statistics of the last years of all replicates."""
        for some in np.array_split(targets, -(-len(targets) // self._at_once)):
            pooled = np.concatenate([self._run(some, block) for block in self._blocks], axis=-1)
            for f, (ssb, catch, landings) in zip(some, pooled, strict=True):
                yield {
                    "f": float(f),
                    **_spread("landings", landings),
                    "mean_landings": float(landings.mean()),
                    "catch": float(np.median(catch)),
                    **_spread("ssb", ssb),
                    "risk": float((ssb < self._blim).mean()),
                }
            self._report(len(some))

    def _run(self, targets: Array, block: Streams) -> Array:
        """SSB, catch and landings, as (targets, 3, years, replicates)."""
        scenario, each = self._scenario, len(block.replicates)
        manager = replaced(scenario.manager, "rule.f", np.repeat(targets, each))
        side_by_side = scenario.model_copy(update={"manager": manager})
        simulation = run_past(side_by_side, block.repeated(len(targets)), recorded=())
        seasons, cast = scenario.seasons, scenario.cast
        steps = range((scenario.years - self._pooled_years) * seasons, scenario.years * seasons)
        simulation.recorder = recorder = Recorder(steps, len(targets) * each)
        simulation.advance_to(steps.stop)
        simulation.close()
        (stock,), columns = (cast.stock_of[name] for name in cast.managers), recorder.columns
        catch = columns[stock, "catch"]
        landings = catch - sum(columns.get((fleet, "discards"), 0.0) for fleet in cast.fleets)
        shape = self._pooled_years, seasons, len(targets), each
        yearly = [amount.reshape(shape).sum(axis=1) for amount in (catch, landings)]
        pooled = np.array([columns[stock, "ssb"].reshape(shape)[:, 0], *yearly])
        return np.moveaxis(pooled, 2, 0)


def _spread(name: str, values: Array) -> Row:
    low, median, high = np.percentile(values, [5, 50, 95]).tolist()
    return {f"{name}_p05": low, name: median, f"{name}_p95": high}
