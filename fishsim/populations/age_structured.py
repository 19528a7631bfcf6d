"""The parameters of an age-structured population."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, InstanceOf

from fishsim.engine.clock import Clock
from fishsim.engine.numbers import Duration, NonNegatives, Positive, Range, Shares
from fishsim.engine.parameters import REQUIRED, Parameters, setting
from fishsim.errors import InputError
from fishsim.kernel.arrays import Array, Values
from fishsim.populations.age_dynamics import AgeDynamics
from fishsim.populations.catch_equations import CatchEquation
from fishsim.populations.dynamics import Gear
from fishsim.populations.recruitment import Constant, Recruitment

Mortality = Annotated[Values | tuple[float, ...], Range(0.001, 50, listed=True)]


class AgeStructured(Parameters):
    natural_mortality: Mortality = setting(
        REQUIRED, "Instantaneous natural mortality M: one number, or one for each age.", "per year"
    )
    weights: NonNegatives = setting(REQUIRED, "Weight of one fish at each age.", "biomass/number")
    maturity: Shares = setting(REQUIRED, "Share of each age that spawns.")
    first_age: Duration = setting(1, "Age of the recruits, and so their delay.", "years")
    plus_group: bool = setting(True, "The last age holds all older fish; if false, they die.")
    recruitment: Annotated[InstanceOf[Recruitment], BeforeValidator(Recruitment.build)] = setting(
        REQUIRED, "The stock-recruit curve."
    )
    open_loop_recruits: Positive | None = setting(
        None, "Recruits while the biological loop is open; unset, they stay as at start.", "numbers"
    )
    max_f: Positive = setting(5.0, "The most F that a fleet can exert.", "per year")

    @property
    def ages(self) -> int:
        return len(self.weights)

    def check(self) -> None:
        super().check()
        if self.ages < 2:
            raise InputError("needs at least two ages. For none, use kind = 'schaefer'.", "weights")
        self.check_by_age("maturity", self.maturity)
        self.check_by_age("natural_mortality", self.natural_mortality)
        if not np.dot(self.weights, self.maturity) > 0:
            raise InputError("no age both spawns and has weight. Raise one above 0.", "maturity")
        if self.first_age == 0 and self.maturity[0] > 0:
            raise InputError(
                "recruits of age 0 arrive after spawning, so the first value must be 0.", "maturity"
            )

    def check_by_age(self, key: str, values: object) -> None:
        if isinstance(values, tuple) and len(values) != self.ages:
            raise InputError(
                f"has {len(values)} values, but stock.weights has {self.ages}. "
                "Give one value for each age.",
                key,
            )

    def dynamics(self, clock: Clock, gears: Sequence[Gear], loop_open: bool = False) -> AgeDynamics:
        recruitment = self.recruitment
        if loop_open and self.open_loop_recruits is not None:
            recruitment = Constant.model_construct(number=self.open_loop_recruits)
        mortality = by_age(self.natural_mortality) * np.ones((self.ages, 1))
        return AgeDynamics(
            seasons=clock.seasons,
            period=clock.seasons,
            gears=gears,
            max_f=self.max_f,
            weights=by_age(self.weights),
            maturity=by_age(self.maturity),
            plus_group=self.plus_group,
            recruitment=recruitment,
            equation=CatchEquation(mortality / clock.seasons),
        )


def by_age(values: Values | tuple[float, ...]) -> Array:
    """A list as a column of ages; a number, or one for each replicate, as a row."""
    return np.array(values)[:, None] if isinstance(values, tuple) else np.atleast_2d(values)
