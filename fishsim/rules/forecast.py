"""Turning a target F into a TAC, from an estimate that may be out of date."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from fishsim.kernel.arrays import Array, Values
from fishsim.populations.age_dynamics import AgeDynamics
from fishsim.populations.dynamics import Demand, Dynamics, Harvest
from fishsim.rules.series import Series

Method = Literal["none", "to_start", "over_lock"]


@dataclass
class Picture:
    """The Assessor's picture of the stock at the opening of `step`."""

    step: int
    model: Dynamics | None
    """An estimator's own. Without one, the Manager goes by its beliefs."""
    shape: Array
    scale: Values
    """The estimated numbers are `shape` times `scale`, worked out only if they are needed."""
    weights: Array | None = None
    leads_to: Array | None = None
    """The shape at `start`, where it is known and `step` is earlier."""


@dataclass
class Forecast:
    estimate: Picture
    model: Dynamics
    removals: list[Values]
    """The annual rate of catch in each step that the estimate is projected through."""
    steps: int
    """The steps over which the catch at F is averaged."""
    recruits: Series | None = None
    mean_recruit_ages: int = 0
    earlier_models: Mapping[int, Dynamics] = field(default_factory=dict)
    """By step, where the biology has since changed."""
    earlier_rivals: Mapping[int, Sequence[Demand]] = field(default_factory=dict)
    """By step, what other Managers' fleets take beside the `removals`."""
    rivals: Sequence[Demand] = ()
    """What they take in each step while the TAC holds."""

    def catch_at(self, f: Values) -> Array:
        """The TAC whose catch is expected to bring about `f`."""
        estimate = self.estimate
        model, weights, step = self.model, estimate.weights, estimate.step
        in_proportion = not (self.removals or self.mean_recruit_ages or self.rivals)
        if self.steps == 1 and in_proportion and model.has_recruits:
            catch = model.fish_at(estimate.shape, f, weights).catch
            return catch * (estimate.scale * (model.seasons / model.total_share))
        mean = self.recruits.geometric_mean() if self.recruits else None

        def model_at(when: int) -> Dynamics:
            return self.earlier_models.get(when, model)

        def next_opening(harvest: Harvest, step: int) -> Array:
            numbers, then = model_at(step).after(harvest, step), model_at(step + 1)
            if (step + 1) % model.period:
                return numbers
            return then.recruit(numbers, then.expected_recruits(numbers, mean))

        numbers = model_at(step - step % model.period).scaled(estimate.shape, estimate.scale)
        if self.mean_recruit_ages and isinstance(model, AgeDynamics) and mean is not None:
            numbers = model.with_mean_recruits(numbers, self.mean_recruit_ages, mean, f)
        for removal in self.removals:
            beside = self.earlier_rivals.get(step, ())
            numbers = next_opening(model_at(step).fish_for(numbers, removal, weights, beside), step)
            step += 1
        harvest = model.fish_at(numbers, f, weights, self.rivals)
        total = self._own(harvest)
        for earlier in range(step, step + self.steps - 1):
            harvest = model.fish_at(next_opening(harvest, earlier), f, weights, self.rivals)
            total = total + self._own(harvest)
        return total * (model.seasons / self.steps / model.total_share)

    def _own(self, harvest: Harvest) -> Array:
        first, *others = harvest.takes[: len(self.model.gears)]
        return sum((take.catch for take in others), first.catch)
