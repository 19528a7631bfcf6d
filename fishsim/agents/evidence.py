"""What a Manager puts before its rule: the data, and a forecast from its beliefs."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from fishsim.agents.manager_settings import ManagerNow, ManagerSettings
from fishsim.agents.messages import Assessment, Regulation
from fishsim.kernel.arrays import Array, Values, all_true
from fishsim.populations.age_dynamics import AgeDynamics
from fishsim.populations.dynamics import Demand, Dynamics, Gear
from fishsim.rules.data import Data, Memory
from fishsim.rules.forecast import Forecast, Picture
from fishsim.rules.series import NoDataYet, Series


def data_for(now: ManagerNow, manager: ManagerSettings) -> Data:
    assessment: Assessment | None = now.read("assessment")
    if assessment is None:
        raise NoDataYet("no assessment has arrived")
    decided, series = now.state.decided, assessment.series
    if now.brief.rivals:
        own = series.get(now.brief.own_catch, series["catch"])
        series = {"total_catch": series["catch"], **series, "catch": own}
    estimated = "ssb" in assessment.series
    return Data(
        series=series,
        year=now.date,
        applies=now.clock.date(now.step + now.plan.lag),
        start=now.clock.start,
        tac=_last_tac(now, manager, assessment),
        first_decision=not decided if isinstance(decided, bool) else ~decided,
        memory=Memory(now.state.memory),
        cache=now.cache,
        forecast=partial(_forecast, now, manager, assessment) if estimated else None,
    )


def remember_tac(now: ManagerNow, regulation: Regulation) -> None:
    """Forecasts need the TACs that have been in force since the latest estimate."""
    assessment, tacs, tac = now.read("assessment"), now.state.tacs, regulation.tac
    if regulation.undecided is not False:
        tac = np.where(regulation.undecided, np.inf, tac)
    if assessment.estimate is not None:
        since = assessment.estimate.step
    else:
        since = 0 if "ssb" in assessment.series else now.step
    outdated = max(sum(applies <= since for applies, _ in tacs) - 1, 0)
    now.state.tacs = (*tacs[outdated:], (now.step + now.plan.lag, tac))


def _last_tac(now: ManagerNow, manager: ManagerSettings, assessment: Assessment) -> Array:
    last = now.state.regulation
    tac = manager.initial_tac if last is None else last.tac
    if last is not None and last.undecided is not False:
        tac = np.where(last.undecided, np.inf, last.tac)
    if tac is None or not all_true(np.isfinite(tac)):
        catch = assessment.series.get(now.brief.own_catch)
        known = np.inf if tac is None else tac
        latest = catch.latest if catch else np.nan
        tac = np.where(np.isfinite(known), known, latest)
    view: Array = now.each(tac).view()
    view.setflags(write=False)
    return view


def _forecast(now: ManagerNow, manager: ManagerSettings, assessment: Assessment) -> Forecast:
    if (estimate := assessment.estimate) is None:
        raise NoDataYet("there is no estimate yet")

    def model_at(step: int) -> Dynamics:
        model = estimate.model or now.brief_at(step).model
        return model.flat if manager.flat_selectivity and isinstance(model, AgeDynamics) else model

    model, plan, picture = model_at(now.step), now.plan, estimate
    if manager.forecast != "none" and estimate.leads_to is not None:
        picture = replace(estimate, step=0, shape=estimate.leads_to)
    projected = range(picture.step, now.step + plan.lag) if manager.forecast != "none" else ()
    following = plan.decisions.next_after(now.step) if manager.forecast == "over_lock" else None
    since = range(picture.step - picture.step % model.period, now.step) if projected else ()
    recruits = _recruits(now, assessment, estimate) if model.has_recruits else None
    steps = following - now.step if following else now.clock.seasons
    like = model.gears[0] if estimate.model or manager.flat_selectivity else None
    rivals = partial(_rivals, now, assessment, like)
    # Within one year, a pool yields the same to an F whatever others take.
    competes = now.brief.rivals and (model.has_recruits or steps > now.clock.seasons)
    return Forecast(
        picture,
        model,
        [_removal(now, assessment, step) for step in projected],
        steps,
        recruits and recruits.last(manager.recruitment_years),
        manager.mean_recruit_ages,
        {step: then for step in since if (then := model_at(step)) is not model},
        {step: rivals(step) for step in projected} if now.brief.rivals else {},
        rivals(now.step + plan.lag) if competes else (),
    )


def _recruits(now: ManagerNow, assessment: Assessment, estimate: Picture) -> Series:
    """Year classes that were worked back from given numbers are no evidence of the future."""
    if estimate.leads_to is not None:
        opening = estimate.leads_to[:, 0].sum(axis=0) * estimate.scale
        return Series("recruits", (now.clock.start,), (opening,))
    recruits = assessment.series["recruits"]
    return recruits.between(now.clock.start, np.inf) if now.brief.past_is_worked_back else recruits


def _removal(now: ManagerNow, assessment: Assessment, step: int) -> Values:
    return _likely_catch(now, assessment.series.get(now.brief.own_catch), step, _tac_at(now, step))


def _rivals(now: ManagerNow, assessment: Assessment, like: Gear | None, step: int) -> list[Demand]:
    """What other Managers' fleets take in a step. `like` stands in for all their gears."""
    demands = []
    for name, gears in now.brief.rivals.items():
        catch = _likely_catch(now, assessment.series.get(name), step, []) / now.clock.seasons
        demands += [Demand(catch * gear.share, np.inf, like or gear) for gear in gears]
    return demands


def _likely_catch(now: ManagerNow, catch: Series | None, step: int, tacs: list[Values]) -> Values:
    """The catch of a step's year if it is known, else the TAC, else the latest catch."""
    year = now.clock.year(step)
    guesses = [*catch.between(year, year).rows, *tacs, catch.latest] if catch else tacs
    likely: Values = np.nan
    for guess in (*guesses, 0.0):
        likely = np.where(np.isfinite(likely), likely, guess)
        if np.isfinite(likely).all():
            break
    return likely


def _tac_at(now: ManagerNow, step: int) -> list[Values]:
    return [tac for applies, tac in now.state.tacs[::-1] if applies <= step][:1]
