"""The feedback analysis of one scenario under one rule: the poles, and the runs that test them."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import cached_property
from typing import Any

from fishsim.errors import RunError
from fishsim.feedback.delay_limits import LONGEST_LAG, LONGEST_LOCK
from fishsim.feedback.fate import Outcome
from fishsim.feedback.noisy_runs import NoisyRun, long_run, short_run
from fishsim.feedback.quiet_runs import has_fits
from fishsim.feedback.ratchets import hidden_exponents
from fishsim.feedback.shocks import Shocks, shocks_survived
from fishsim.feedback.small_disturbances import SmallDisturbances
from fishsim.feedback.steady import NotLinear, plain_name
from fishsim.feedback.variances import noisy_inputs, predicted_sd

_RIPPLE = 0.02
_VARYING = ["ssb", "biomass", "catch"]
_FINDINGS = (
    *("rule", "outcome", "cycle", "collapse_year"),
    *("floor", "share_lost", "least_shock", "greatest_shock"),
    *("stable", "growth_per_year", "period_years", "damping", "gain_margin", "phase_margin"),
    *("max_stable_lag", "max_stable_lock", "ratchet", "sd", "simulated_sd"),
    *("problem", "equilibrium", "notes"),
)


class BaseFeedback(SmallDisturbances):
    """Each part is worked out when it is asked for."""

    @property
    def outcome(self) -> Outcome:
        """Where a run without noise goes from the start, after a small kick.

        It "settles", "cycles" or "collapses". With several stocks, this is the worst of theirs.
        """
        return "settles" if self._only_ripples else self._run.outcome

    @property
    def floor(self) -> float:
        """The share of unfished SSB below which a stock is lost: 0.1, or a lower limit for risk."""
        return self._run.floor

    @property
    def cycle(self) -> dict[str, Any] | None:
        """If it cycles: `ssb_low`, `ssb_high` and `period_years`, and of several stocks, which."""
        (stock, course), cast = self._run.worst, self._steady.cast
        if self.outcome != "cycles":
            return None
        whose = {"stock": cast.label(stock)} if len(cast.stocks) > 1 else {}
        low, high = course.ssb
        return {**whose, "ssb_low": low, "ssb_high": high, "period_years": course.period}

    @property
    def collapse_year(self) -> int | None:
        """If it collapses, the year in which SSB falls below the floor."""
        years = self._run.worst[1].falls_in
        return None if years is None else self._steady.start + years

    @property
    def share_lost(self) -> float:
        """The share of noisy replicates that fall below the floor within 50 years."""
        return self._short_run.share_lost

    @property
    def least_shock(self) -> float | None:
        """The least factor on the stock, in one year, that leaves SSB above the floor."""
        return self._shocks.least

    @property
    def greatest_shock(self) -> float | None:
        """The greatest such factor, if a year that is up to three times as good can be too much."""
        return self._shocks.greatest

    @cached_property
    def ratchet(self) -> dict[str, float] | None:
        """For a rule that builds on its last TAC, the `exponent` G of its hidden rule C ~ B^G."""
        if not (self._modes and self._modes.line and self._equilibrium):
            return None
        return hidden_exponents(self._equilibrium)

    @cached_property
    def sd(self) -> dict[str, float] | None:
        """The linear model's standard deviation of SSB, biomass and catch under the noise."""
        with suppress(NotLinear):
            if self.stable and self._model_is_noisy:
                found = predicted_sd(self._model, _VARYING)
                return found if all(map(math.isfinite, found.values())) else None
        return None

    @property
    def simulated_sd(self) -> dict[str, float] | None:
        """The same in years 101 to 300 of a noisy run, wherever there is an `sd` to compare."""
        if self.sd is None:
            return None
        run = self._long_run
        return {name: run.sd(name) for name in run.columns if plain_name(name) in _VARYING}

    def to_dict(self) -> dict[str, Any]:
        """Every finding, as plain data."""
        gains = self.stable_gains
        return {
            **{key: getattr(self, key) for key in _FINDINGS},
            "stable_gains": gains and [gain if gain < math.inf else None for gain in gains],
            "searched": {"lag": LONGEST_LAG, "lock": LONGEST_LOCK},
            "poles": [[pole.real, pole.imag] for pole in self.poles.tolist()],
            "elasticities": {loop: [e.real, e.imag] for loop, e in self.elasticities.items()},
            "loops": self._loop_rows,
            "opened": self._opened_rows,
        }

    @property
    def _model_is_noisy(self) -> bool:
        return self.scenario.noise and not self.problem and bool(noisy_inputs(self._model))

    @property
    def _is_fished(self) -> bool:
        steady = self.equilibrium or {}
        return any(plain_name(name) == "catch" and value > 1e-9 for name, value in steady.items())

    @property
    def _only_ripples(self) -> bool:
        """A rounded TAC may go to and fro between two steps, and the stock hardly with it."""
        found, course = self._equilibrium, self._run.worst[1]
        is_rounded = found is not None and found.cycle.is_smoothed and bool(self.stable)
        return is_rounded and course.outcome == "cycles" and course.swing < _RIPPLE

    @cached_property
    def _short_run(self) -> NoisyRun:
        return short_run(self.scenario, self.floor)

    @cached_property
    def _long_run(self) -> NoisyRun:
        return long_run(self.scenario, only=_VARYING, past=self._past)

    @cached_property
    def _shocks(self) -> Shocks:
        """From the equilibrium, or else from the run's end. With fits, from its start."""
        found = self._equilibrium
        if self.outcome == "collapses" and not (self.stable and self._is_fished):
            return Shocks()
        ended = None if has_fits(self._steady) else self._run.last_state
        opening = found.copies if found else ended
        try:
            return shocks_survived(self._steady, opening, self._run.cycle_years)
        except RunError as error:
            self.notes.append(f"Shocks could not be tried, as {error}")
            return Shocks()
