"""Growth, crowding and regions: the optional parts of an age-structured stock."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fishsim.engine.numbers import NonNegative, NonNegatives, Number, Numbers, Positive, Share
from fishsim.engine.parameters import REQUIRED, Parameters, setting
from fishsim.kernel.arrays import Array, Values


def by_age(values: Values | tuple[float, ...]) -> Array:
    """A list as a column of ages; a number, or one for each replicate, as a row."""
    return np.array(values)[:, None] if isinstance(values, tuple) else np.atleast_2d(values)


class Growth(Parameters):
    """Von Bertalanffy's length, l_inf (1 - exp(-k (age - t0))), and weight a x length^b."""

    ages: int = setting(REQUIRED, "The number of age classes.", ge=2, le=1000)
    l_inf: Positive = setting(REQUIRED, "The length that fish grow towards.", "length")
    k: Positive = setting(REQUIRED, "Rate of growth.", "per year")
    t0: Number = setting(0.0, "The age at which length would be zero.", "years")
    a: Positive = setting(REQUIRED, "Weight at length 1.", "biomass/number")
    b: Positive = setting(3.0, "Exponent of length in weight.")

    def length(self, age: Array) -> Array:
        return self.l_inf * -np.expm1(-self.k * np.maximum(age - self.t0, 0))

    def weight(self, length: Array) -> Array:
        return self.a * length**self.b


class MaturityOgive(Parameters):
    """The mature share is 1 / (1 + 19^((length_50 - length) / width))."""

    length_50: Positive = setting(REQUIRED, "Length at which half are mature.", "length")
    width: Positive = setting(REQUIRED, "Further length until 95% are mature.", "length")

    def share(self, length: Array) -> Array:
        return 1 / (1 + 19 ** np.minimum((self.length_50 - length) / self.width, 200))


class SizeMortality(Parameters):
    """M is natural_mortality x weight^exponent, so that small fish die faster."""

    exponent: Number = setting(REQUIRED, "Exponent of weight, usually near -0.3.")
    least_length: NonNegative = setting(0.0, "Shorter fish have the M of this length.", "length")


class WeightChange(Parameters):
    """Each year, weight = weights + slope x last year's biomass + a normal error."""

    slope: Numbers = setting(REQUIRED, "Change of each age's weight with biomass.")
    sd: NonNegatives | None = setting(None, "Standard deviation of each age's error.")
    floor: Positive = setting(REQUIRED, "The least weight.", "biomass/number")

    def weights(self, uncrowded: Array, biomass: Array, error: Values = 0.0) -> Array:
        weights = by_age(self.slope) * biomass + (uncrowded + error)
        return np.maximum(weights, self.floor, out=weights)


class RecruitCap(Parameters):
    """A ceiling on recruits. The first cap whose condition holds is the one that applies."""

    per_ssb: Positive = setting(REQUIRED, "Most recruits for a unit of SSB.", "numbers per biomass")
    below_biomass: Positive | None = setting(
        None, "Applies while last year's biomass is below this; unset, always.", "biomass"
    )


def most_per_ssb(caps: Sequence[RecruitCap], biomass: Values) -> Values:
    most: Values = 1e100
    for cap in reversed(caps):
        applies = cap.below_biomass is None or biomass < cap.below_biomass
        most = cap.per_ssb if applies is True else np.where(applies, cap.per_ssb, most)
    return most


class Region(Parameters):
    """Both kinds of weight are scaled to sum to 1."""

    recruits: Share = setting(1.0, "This region's weight in sharing out the recruits.")
    moves_to: dict[str, Share] = setting(
        {}, "Where its fish go each time they age: a weight for each region, this one too."
    )
