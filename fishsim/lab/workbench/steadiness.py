"""Which of several settings makes the steadiest start.

The feedback analysis takes seconds on a large model, so two short runs look first. They judge
only a clear case, and the analysis is asked when they find no stable setting.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import TypeVar

import numpy as np

from fishsim.api.scenario import Scenario
from fishsim.engine.settings import changed
from fishsim.errors import FishsimError
from fishsim.feedback.fate import GONE
from fishsim.feedback.headline import AT_RISK, in_a_word
from fishsim.feedback.noisy_runs import SHORT_YEARS, floor_of, long_run, short_run
from fishsim.feedback.quiet_runs import KICK, QuietRun
from fishsim.feedback.steady import without_disturbances
from fishsim.running.conditioning import median_of
from fishsim.scenario.base_scenario import BaseScenario

Key = TypeVar("Key")
STABLE, _AT_RISK, _MOSTLY_LOST = "Stable", "Stable, but at risk", "Stable, but mostly lost"
_COLLAPSES, _NO_VERDICT = "Collapses", "Cannot be judged"
_BEST_FIRST = (
    *(STABLE, _AT_RISK, "Stable, but depleted", _MOSTLY_LOST),
    *("Neutral", "Cycles", "Unstable", _COLLAPSES, _NO_VERDICT),
)
_FIRST_YEARS = 10
"""The kick itself would hide a faint swing that grows, so these are not measured."""
_STRETCH, _MOST_STRETCHES = 35, 5
_STILL, _FAINT = 1e-5, 0.05
"""Ranges of SSB over a stretch of years, as shares of its greatest value."""
_MOST_LOST = 0.5
_COSTLY_REPLICATES = 40


def steadiest(settings: Mapping[Key, Scenario]) -> tuple[Key, str]:
    """The first key with the best verdict that was found, and that verdict."""
    verdicts: dict[Key, str] = {}
    for judge in (quick_verdict, _full_verdict):
        for key, scenario in settings.items():
            if key not in verdicts and (verdict := judge(_without_fits(scenario))):
                verdicts[key] = verdict
                if verdict == STABLE:
                    return key, verdict
        if any(map(is_fit_to_start, verdicts.values())):
            break
    return best_of({key: verdicts[key] for key in settings if key in verdicts})


def best_of(verdicts: Mapping[Key, str]) -> tuple[Key, str]:
    return min(verdicts.items(), key=lambda pair: _BEST_FIRST.index(pair[1]))


def is_fit_to_start(verdict: str) -> bool:
    return verdict in (STABLE, _AT_RISK)


def quick_verdict(scenario: Scenario) -> str | None:
    """The analysis's first words, if it soon comes to rest after a kick or dies out."""
    with suppress(FishsimError):
        steady = median_of(without_disturbances(scenario)[0])
        floor = floor_of(steady)
        if (quiet := _without_noise(steady, floor)) != STABLE:
            return quiet
        lost = _share_lost(scenario, floor)
        if lost <= AT_RISK:
            return STABLE
        # Without noise, the analysis tells a fall on the way from a collapse.
        if scenario.noise:
            return _AT_RISK if lost < _MOST_LOST else _MOSTLY_LOST
    return None


def _without_noise(steady: BaseScenario, floor: float) -> str | None:
    run = QuietRun(steady, 1).run_on(_FIRST_YEARS + _STRETCH, np.array([[KICK]]))
    for _ in range(_MOST_STRETCHES - 1):
        records = run.run_on(_STRETCH).stocks.values()
        # As (stocks, the last two stretches, years).
        depletion = np.array([one["depletion"][-2 * _STRETCH :, 0] for one in records])
        depletion = depletion.reshape(-1, 2, _STRETCH)
        if not depletion[:, 1].min() >= floor:
            return _COLLAPSES if depletion[:, 1].max(axis=1).min() < GONE / 100 else None
        before, now = (np.ptp(depletion, axis=2) / depletion.max(axis=2)).T
        turns = np.count_nonzero(np.diff(np.sign(np.diff(depletion[:, 1]))), axis=1)
        # A drift, or a faint swing seen whole, need only shrink. Any other swing must halve.
        is_mild = (turns == 0) | ((turns > 2) & (now < _FAINT))
        fades = now <= np.maximum(before * np.where(is_mild, 0.9, 0.5), _STILL)
        if ((turns > 0) & ~fades).any():
            return None
        if fades.all() and now.max() < _FAINT:
            return STABLE
    return None


def _share_lost(scenario: Scenario, floor: float) -> float:
    """Conditioning makes each replicate costly, so that gets a few, at their medians."""
    if any(one.require for one in scenario.cast.histories.values()):
        return long_run(scenario, 0, SHORT_YEARS, _COSTLY_REPLICATES).share_lost
    return short_run(scenario, floor).share_lost


def _without_fits(scenario: Scenario) -> Scenario:
    """To judge a model that is refitted every year would take minutes, so the truth stands in."""
    cast = scenario.cast
    fitting = [name for name, assessor in cast.assessors.items() if assessor.estimator]
    keys = [
        f"{table}.estimator" for name in fitting for table in ("assessor", cast.billings[name].key)
    ]
    return Scenario(**changed(scenario.settings(), dict.fromkeys(keys))) if keys else scenario


def _full_verdict(scenario: Scenario) -> str:
    try:
        return in_a_word(scenario.loops())
    except FishsimError:
        return _NO_VERDICT
