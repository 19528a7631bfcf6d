"""Geromont and Butterworth's (2014) rules for data-poor stocks.

Five families, and their 23 members under the published names. The reference catch and the
reference level of the index or length come from before management starts, and never move.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from pydantic import create_model

from fishsim.engine.numbers import NonNegative, Positive, Share
from fishsim.engine.parameters import setting
from fishsim.errors import InputError
from fishsim.kernel.arrays import Array, Values
from fishsim.rules.data import Data
from fishsim.rules.rule import Rule


class AverageCatch(Rule):
    """A fixed share of the mean catch before management."""

    kind = "average_catch"
    fraction: NonNegative = setting(1.0, "TAC* as a share of the reference catch.")
    catch_years: int = setting(5, "The reference catch is the mean of so many years.", ge=1)

    @property
    def needs(self) -> tuple[str, ...]:
        return ("catch",)

    def __call__(self, data: Data) -> Values:
        return self._starting_tac(data)

    def _reference_catch(self, data: Data) -> Array:
        return data.frozen("reference catch", data.catch.before(data.start).last(self.catch_years))

    def _starting_tac(self, data: Data) -> Array:
        return data.note(
            "TAC* = fraction x reference catch", self.fraction * self._reference_catch(data)
        )

    def _previous_tac(self, data: Data) -> Array:
        if isinstance(data.first_decision, np.ndarray):
            return np.where(data.first_decision, self._starting_tac(data), data.tac)
        if data.first_decision:
            return data.note(
                "first decision, so the previous TAC is TAC*", self._starting_tac(data)
            )
        return data.note("previous TAC", data.tac)


class _OnSeries(AverageCatch):
    series: str = setting("index", "The series that the rule follows.")
    recent_years: int = setting(5, "How many of the latest years it reads.", ge=1)

    @property
    def needs(self) -> tuple[str, ...]:
        return ("catch", self.series)


class _OnLevel(_OnSeries):
    reference_years: int = setting(10, "The reference level is the mean of so many years.", ge=1)

    def _level(self, data: Data) -> Array:
        series = data[self.series]
        reference = data.frozen(
            "reference level", series.before(data.start).last(self.reference_years)
        )
        recent = data.mean_of("recent level", series.last(self.recent_years))
        return data.note("x = recent level / reference level", recent / reference)


class LengthStep(_OnLevel):
    """Step the TAC down or up when mean length leaves a band."""

    kind = "length_step"
    starting_keys = ("fraction",)
    series: str = setting("mean_length", "The series that the rule follows.")
    step: Share = setting(0.05, "One step, as a share of the reference catch.")
    two_down_below: Positive = setting(0.96, "Two steps down when x is below this.")
    down_below: Positive = setting(0.98, "One step down when x is below this.")
    up_above: Positive = setting(1.05, "One step up when x is above this.")

    def check(self) -> None:
        self.check_order("two_down_below", "down_below")
        self.check_order("down_below", "up_above")

    def __call__(self, data: Data) -> Values:
        x = self._level(data)
        steps = 1.0 * (x > self.up_above) - (x < self.down_below) - (x < self.two_down_below)
        change = data.note("steps", steps) * self.step * self._reference_catch(data)
        return np.maximum(self._previous_tac(data) + change, 0)


class IndexTarget(_OnLevel):
    """Scale the TAC by how the index stands against a target."""

    kind = "index_target"
    target: Positive = setting(1.5, "The x at which the TAC is TAC*.")
    threshold: Positive = setting(0.8, "The x at which the TAC is half of TAC*.")

    def check(self) -> None:
        self.check_order("threshold", "target")
        if self.threshold == self.target:
            raise InputError("must be below target.", "threshold")

    def __call__(self, data: Data) -> Values:
        x, low = self._level(data), self.threshold
        above = data.note("x is at or above the threshold, on the straight branch", x >= low)
        factor = np.where(above, 1 + (x - low) / (self.target - low), (x / low) ** 2)
        full = self._starting_tac(data)
        tac: Array = full * data.note("share of TAC* at this x", 0.5 * factor)
        return tac if np.isfinite(x).all() else np.where(np.isfinite(x), tac, data.tac)


class LengthTarget(IndexTarget):
    """Scale the TAC by how mean length stands against a target."""

    kind = "length_target"
    series: str = setting("mean_length", "The series that the rule follows.")
    target: Positive = setting(1.05, "The x at which the TAC is TAC*.")
    threshold: Positive = setting(0.9, "The x at which the TAC is half of TAC*.")


class IndexSlope(_OnSeries):
    """Move the TAC with the recent trend of the index."""

    kind = "index_slope"
    starting_keys = ("fraction", "catch_years")
    gain: NonNegative = setting(0.4, "Lambda: change of the TAC for a unit of slope.")
    recent_years: int = setting(5, "How many of the latest years it reads.", ge=2)

    def __call__(self, data: Data) -> Values:
        recent = data[self.series].last(self.recent_years)
        # Only a stock that is gone has an index of zero, and it then has no trend.
        logs = recent.log(zeros_as_gaps=True)
        slope = np.nan_to_num(data.known(recent, logs.slope(), least=2))
        data.note(f"slope of the log of {recent.span}", slope)
        return np.maximum(self._previous_tac(data) * (1 + self.gain * slope), 0)


def _publish(prefix: str, family: type[Rule], first: int = 1, **values: tuple[float, ...]) -> None:
    """Make a rule for each member of a family, whose defaults are the published values."""
    for number, row in enumerate(zip(*values.values(), strict=True), first):
        name, fields = f"{prefix}{number}", dict[str, Any]()
        for key, value in zip(values, row, strict=True):
            declared = family.model_fields[key]
            fields[key] = (
                declared.rebuild_annotation(),
                setting(float(value), declared.description or ""),
            )
        given = ", ".join(f"{key} {value:g}" for key, value in zip(values, row, strict=True))
        member = create_model(
            name,
            __base__=family,
            __module__=__name__,
            __doc__=f"{family.kind} with {given}.",
            **fields,
        )
        member.kind = name
        Rule.kinds[name] = globals()[name] = member


_publish("CC", AverageCatch, first=0, fraction=(0, 1, 0.9, 0.8, 0.7, 0.6))
_publish("LstepCC", LengthStep, fraction=(1, 0.9, 0.8, 0.7, 0.6))
_publish("Ltarget", LengthTarget, target=(1.05, 1.1, 1.15, 1.15), fraction=(1, 1, 1, 0.8))
_publish("Islope", IndexSlope, gain=(0.4, 0.4, 0.4, 0.2), fraction=(0.8, 0.7, 0.6, 0.6))
_publish("Itarget", IndexTarget, target=(1.5, 2, 2.5, 2.5), fraction=(1, 1, 1, 0.7))
