"""What a fishery does with a small disturbance. Each part is worked out when asked for."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fishsim.engine.graph import Loop, find_loops, is_among
from fishsim.errors import RunError
from fishsim.feedback.delay_limits import DelayLimits
from fishsim.feedback.elasticities import elasticities_of
from fishsim.feedback.equilibrium import Equilibrium
from fishsim.feedback.fate import KickedRun
from fishsim.feedback.linear_model import LinearModel, linear_model
from fishsim.feedback.linearising import linearised
from fishsim.feedback.margins import Margins, carries_feedback, margins_of
from fishsim.feedback.measured_growth import growth_after_a_kick
from fishsim.feedback.modes import Modes, modes_at, modes_of
from fishsim.feedback.quiet_past import QuietPast
from fishsim.feedback.resting_point import is_met, resting_point
from fishsim.feedback.signs import loop_gains, sign_of
from fishsim.feedback.steady import NotLinear, has_users_code, without_disturbances
from fishsim.kernel.arrays import Array
from fishsim.running.conditioning import median_of
from fishsim.scenario.base_scenario import BaseScenario

if TYPE_CHECKING:
    import control
    import pandas as pd

_YEARS_ON_A_KINK = 800


class SmallDisturbances:
    """Where there is no linear model, `problem` says why, and growth is measured if it can be."""

    def __init__(
        self, scenario: BaseScenario, rule: str | None = None, *, _known: QuietPast | None = None
    ) -> None:
        self.rule = rule or scenario.rule_names[0]
        self.scenario = scenario.only(rule)
        steady, self.notes = without_disturbances(self.scenario)
        self._steady = median_of(steady)
        # A user's agent may keep a state that cannot be widened, and must still get its run.
        can_share = steady.history is not None and not has_users_code(steady.cast)
        self._past = past = QuietPast(self._steady, _known) if can_share else None
        self._run = KickedRun(self._steady, past)
        self._equilibrium: Equilibrium | None = None
        self._modes: Modes | None = None
        self._refusal: NotLinear | None = None
        try:
            self._equilibrium = resting_point(self._steady, self._run, past)
            self._modes = modes_at(self._equilibrium, _YEARS_ON_A_KINK)
            self._refusal = self._modes.measured_because
        except NotLinear as refusal:
            self._refusal = refusal
        except RunError as error:
            if self._run.first_failure and self._run.outcome != "collapses":
                raise
            self._refusal = NotLinear("failed", f"No equilibrium could be analysed, as {error}")
        if self._modes is None and self._run.outcome == "settles":
            self._modes = Modes(np.array([growth_after_a_kick(self._run)]), None, self._refusal)

    @property
    def problem(self) -> str | None:
        """Why there is no linear model; None if there is one."""
        return str(self._refusal) if self._refusal else None

    @property
    def stable(self) -> bool | None:
        """Whether every small disturbance dies away."""
        return self._modes.stable if self._modes else None

    @property
    def growth_per_year(self) -> float | None:
        """The factor by which a small disturbance grows each year, in the long run."""
        return self._modes.growth if self._modes else None

    @property
    def period_years(self) -> float | None:
        """The period of that disturbance; None if it does not swing."""
        return self._modes.period if self._modes else None

    @property
    def damping(self) -> float | None:
        """The damping ratio of that disturbance: 0 never fades, and below 0 it grows."""
        return self._modes.damping if self._modes else None

    @property
    def poles(self) -> Array:
        """Complex growth factors per year, largest first, without those at zero or a ratchet's."""
        return self._modes.poles if self._modes and not self._refusal else np.array([], complex)

    @property
    def equilibrium(self) -> dict[str, float] | None:
        """Each recorded quantity at the equilibrium, or if there is none, its mean in a long run.

        With several stocks, each name ends with its stock's, as in "ssb.cod". What an agent of
        yours records is left out if no rest is found for it, as for a running total.
        """
        if self._equilibrium:
            return dict(self._equilibrium.values)
        return self._run.final_values if self._run.outcome != "collapses" else None

    @property
    def gain_margin(self) -> float | None:
        """The factor on the TAC's deviations at which stability is lost."""
        return self._margins.gain

    @property
    def stable_gains(self) -> tuple[float, float] | None:
        """The least and the greatest such factor that is stable. Too little can be unstable too."""
        return self._margins.stable_gains

    @property
    def phase_margin(self) -> float | None:
        """In degrees. None if the loop is unstable, or if its gain never passes 1."""
        return self._margins.phase_degrees

    @property
    def max_stable_lag(self) -> int | None:
        """The longest time from data to regulation before the first that is not stable.

        With several Managers, it is the longest that all of them could have at once.
        """
        return self._limits.lag if self._limits else None

    @property
    def max_stable_lock(self) -> int | None:
        """The longest lock before the first that is not stable."""
        return self._limits.lock if self._limits else None

    @cached_property
    def elasticities(self) -> dict[str, complex]:
        """By loop, d ln(leading pole) / d ln(that loop's gain). A positive real part feeds it."""
        if not len(self.poles) or not self._equilibrium:
            return {}
        return elasticities_of(complex(self.poles[0]), self._equilibrium, self._closed_families)

    @property
    def loops(self) -> pd.DataFrame:
        """Each cycle's name, path, delay in years, and measured gain and sign."""
        import pandas as pd

        return pd.DataFrame(self._loop_rows)

    @property
    def opened(self) -> pd.DataFrame:
        """What holding each loop's signal at its equilibrium value does to stability."""
        import pandas as pd

        columns = ["opened", "stable", "growth_per_year", "period_years"]
        return pd.DataFrame(self._opened_rows, columns=columns)

    def state_space(
        self, inputs: str | Sequence[str] = "recruitment", outputs: str | Sequence[str] = "ssb"
    ) -> control.StateSpace:
        """The closed loop as a python-control system.

        Inputs are log deviations: "recruitment", "observation", "implementation", "regulation"
        or a data source's name. Outputs are deviations of `timeseries` columns. Under a lock a
        step is the whole cycle, and each signal has an entry for each of its years.
        """
        names = ([given] if isinstance(given, str) else given for given in (inputs, outputs))
        return self._model.between(*names).state_space()

    def open_loop(self) -> control.StateSpace:
        """The loop cut at the TAC link, for negative feedback, as a python-control system."""
        return self._open_loop().state_space()

    def _open_loop(self) -> LinearModel:
        if self._loop is None:
            raise self._cut[1] or NotLinear(
                "no feedback", "The regulation does not respond to the stock, so there is no loop."
            )
        return self._loop

    def _let_go(self) -> None:
        """Free the wide batches now. They are made again if they are needed."""
        if self._equilibrium:
            self._equilibrium.cycle.close()

    @cached_property
    def _model(self) -> LinearModel:
        if self._refusal or not self._equilibrium:
            raise self._refusal or AssertionError
        return linear_model(self._equilibrium)

    @cached_property
    def _cut(self) -> tuple[LinearModel | None, NotLinear | None]:
        """The loop cut at the regulation if it carries anything, or why it cannot be cut."""
        try:
            loop = self._model.cut_at_regulation()
        except NotLinear as refusal:
            return None, refusal
        return loop if carries_feedback(loop) else None, None

    @property
    def _loop(self) -> LinearModel | None:
        return self._cut[0]

    @cached_property
    def _margins(self) -> Margins:
        return margins_of(self._loop) if self._loop else Margins()

    @cached_property
    def _limits(self) -> DelayLimits | None:
        """None unless the regulation responds to the stock."""
        active = [
            loop
            for loop, row in zip(self._cycles, self._loop_rows, strict=True)
            if is_among(loop.family, ["management"]) and row["gain"]
        ]
        if not self._equilibrium or not (self._loop or (active and self._cut[1])):
            return None
        return DelayLimits(self._steady, self._equilibrium, bool(self.stable), active)

    @property
    def _rests_at_equilibrium(self) -> bool:
        """Whether the kicked run settles at the point that is analysed."""
        found = self._equilibrium
        return self._run.outcome == "settles" and (not found or is_met(found, self._run))

    @property
    def _closed_families(self) -> list[str]:
        families = dict.fromkeys(loop.family for loop in self._cycles)
        return [family for family in families if not is_among(family, self._steady.open_loops)]

    @cached_property
    def _cycles(self) -> list[Loop]:
        return find_loops(self._steady.wiring())

    @cached_property
    def _loop_rows(self) -> list[dict[str, Any]]:
        gains: Sequence[float | None] = [None] * len(self._cycles)
        if self._equilibrium:
            gains = loop_gains(self._equilibrium, self._cycles)
        rows = []
        for loop, gain in zip(self._cycles, gains, strict=True):
            sign = "unknown" if gain is None else sign_of(gain)
            if is_among(loop.family, self._steady.open_loops):
                sign, gain = "open", None
            row = {"name": loop.name, "path": loop.path, "delay": loop.delay, "sign": sign}
            rows.append({**row, "gain": 0.0 if sign == "inactive" else gain})
        return rows

    @property
    def _signs(self) -> dict[str, str]:
        """By family: the sign of its first route that is at work, as that of the data in use."""
        signs: dict[str, str] = {}
        for loop, row in zip(self._cycles, self._loop_rows, strict=True):
            if row["sign"] != "unknown" and signs.get(loop.family, "inactive") == "inactive":
                signs[loop.family] = row["sign"]
        return signs

    @cached_property
    def _opened_rows(self) -> list[dict[str, Any]]:
        if not self._modes or not self._equilibrium or self._refusal:
            return []
        rows = [_row("none", self._modes)]
        cycle, point = self._equilibrium.cycle, self._equilibrium.point
        for family in self._closed_families:
            rows.append(_row(family, modes_of(*linearised(cycle, point, opened=[family]), cycle)))
        return rows


def _row(opened: str, modes: Modes) -> dict[str, Any]:
    return {
        "opened": opened,
        "stable": modes.stable,
        "growth_per_year": modes.growth,
        "period_years": modes.period,
    }
