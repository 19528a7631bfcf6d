"""Turning a target F into a TAC, from an estimate that may be out of date."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from fishsim.kernel.arrays import Array, Values
from fishsim.populations.age_dynamics import AgeDynamics
from fishsim.populations.dynamics import Dynamics, Harvest
from fishsim.rules.series import Series

Method = Literal["none", "to_start", "over_lock"]


@dataclass
class Picture:
    """The Assessor's picture of the stock at the opening of `step`, and its model of it."""

    step: int
    model: Dynamics
    shape: Array
    scale: Values
    """The estimated numbers are `shape` times `scale`, worked out only if they are needed."""
    weights: Array | None = None


@dataclass
class Forecast:
    estimate: Picture
    removals: list[Values]
    """The annual rate of catch in each step that the estimate is projected through."""
    steps: int
    """The steps over which the catch at F is averaged."""
    recruits: Series | None = None
    mean_recruit_ages: int = 0

    def catch_at(self, f: Values) -> Array:
        """The annual catch that `f` is expected to take."""
        estimate = self.estimate
        model, weights, step = estimate.model, estimate.weights, estimate.step
        if self.steps == 1 and not (self.removals or self.mean_recruit_ages) and model.has_recruits:
            catch = model.fish_at(estimate.shape, f, weights).catch
            return catch * (estimate.scale * model.seasons)
        mean = self.recruits.geometric_mean() if self.recruits else None

        def next_opening(harvest: Harvest, step: int) -> Array:
            numbers = model.after(harvest, step)
            if (step + 1) % model.period:
                return numbers
            return model.recruit(numbers, model.expected_recruits(numbers, mean))

        numbers = model.scaled(estimate.shape, estimate.scale)
        if self.mean_recruit_ages and isinstance(model, AgeDynamics) and mean is not None:
            numbers = model.with_mean_recruits(numbers, self.mean_recruit_ages, mean, f)
        for removal in self.removals:
            numbers = next_opening(model.fish_for(numbers, removal, weights), step)
            step += 1
        harvest = model.fish_at(numbers, f, weights)
        total = harvest.catch
        for earlier in range(step, step + self.steps - 1):
            harvest = model.fish_at(next_opening(harvest, earlier), f, weights)
            total = total + harvest.catch
        return total * (model.seasons / self.steps)
