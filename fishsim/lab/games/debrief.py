"""A finished game's TACs, set against the truth, in sentences."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fishsim.engine.formatting import counted, number
from fishsim.lab.games.game import Game

LARGE_CHANGE = 0.25
"""Of the TAC, as a share of the mean catch."""
_CLEAR_MOVE = 0.05
"""Of the stock, as a share of what it was."""
_NOTABLE = 0.1
"""The gap between catch and TAC that is worth a remark."""


@dataclass(frozen=True)
class Decision:
    year: int
    tac: float
    series: str
    data_year: float
    reading: float
    applies: float


@dataclass(frozen=True)
class Chase:
    """A large change that followed the data, though the stock had since gone the other way."""

    before: Decision
    decision: Decision
    stock_then: float
    stock_now: float


def debrief(game: Game) -> list[str]:
    return [*_old_data(game), *_hardest_year(game), *_locked_in(game), *_catch_and_tac(game)]


def chases(game: Game) -> list[Chase]:
    """The largest first."""
    truth, found = game.truth, []
    for before, decision in pairwise(_decisions(game)):
        if decision.applies > truth.dates[-1]:
            continue
        then, now = game.playback.stock_at([decision.data_year, decision.applies], game.column)
        change = decision.tac - before.tac
        if (
            abs(change) > LARGE_CHANGE * truth.columns["catch"].mean()
            and change * (decision.reading - before.reading) > 0
            and np.sign(change) * (then - now) > _CLEAR_MOVE * then
        ):
            found.append(Chase(before, decision, then, now))
    return sorted(found, key=lambda chase: -abs(chase.stock_now - chase.stock_then))


def _decisions(game: Game) -> Iterator[Decision]:
    """Those that had a sign of the stock to go by: the first series that the player was shown."""
    for turn, tac in enumerate(game.tacs):
        signs = {name: readings for name, readings in game.data_at(turn).items() if name != "catch"}
        for name, sign in list(signs.items())[:1]:
            if (known := np.flatnonzero(np.isfinite(sign.values))).size:
                latest = sign.years[known[-1]], sign.values[known[-1]]
                yield Decision(game.setup.year(turn), tac, name, *latest, game.setup.applies(turn))


def _old_data(game: Game) -> Iterator[str]:
    unit, decisions = game.setup.scenario.units.biomass, list(_decisions(game))
    if len(set(game.tacs)) == 1:
        yield "You never changed the TAC, so the loop was open: the data played no part."
    elif not decisions:
        return
    elif all(one.applies <= one.data_year for one in decisions):
        yield "You could not chase old data here, as each estimate was up to date."
    elif not (found := chases(game)):
        yield "You did not chase old data: no large change went against the stock's true course."
    else:
        worst = found[0]
        before, decision = worst.before, worst.decision
        did, had = ("raised", "fallen") if decision.tac > before.tac else ("cut", "risen")
        yield (
            f"You chased old data {'once' if len(found) == 1 else counted(len(found), 'time')}. "
            f"In {decision.year} you {did} the TAC from {number(before.tac)} to "
            f"{number(decision.tac)} {unit} on the data for {decision.data_year:g}. By the time "
            f"that it applied, the stock had {had} from {number(worst.stock_then)} to "
            f"{number(worst.stock_now)} {unit}."
        )


def _hardest_year(game: Game) -> Iterator[str]:
    truth, rival = game.truth, game.setup.rival
    own, rivals = (
        one.columns["catch"] / np.maximum(one.columns["biomass"], 1e-100) for one in (truth, rival)
    )
    if own.max() > 0:
        year = truth.years[own.round(2).argmax()]
        yield (
            f"You fished hardest in {year}, when the catch was {own.max():.0%} of the true stock. "
            f"For the rule it was at most {rivals.max():.0%}.{_misled_in(year, game)}"
        )


def _misled_in(year: int, game: Game) -> str:
    """A TAC that stays high on an old estimate is no chase, but does as much harm."""
    behind = [one for one in _decisions(game) if one.applies <= year]
    if not behind or (decision := behind[-1]).series != "ssb" or decision.data_year >= year:
        return ""
    then, now = game.playback.stock_at([decision.data_year, year], game.column)
    if min(decision.reading, then) < (1 + LARGE_CHANGE) * now:
        return ""
    unit = game.setup.scenario.units.biomass
    return (
        f" You set that TAC on an estimate of {number(decision.reading)} {unit} for "
        f"{decision.data_year:g}, and by {year} the stock had fallen to {number(now)} {unit}."
    )


def _locked_in(game: Game) -> Iterator[str]:
    setup, at_turns = game.setup, game.truth.stock[:: game.setup.lock]
    falls = -np.diff(at_turns)
    if setup.lock > 1 and falls.max(initial=0) > 0:
        turn, unit = int(falls.argmax()), setup.scenario.units.biomass
        yield (
            f"While your TAC of {setup.year(turn)} was locked at {number(game.tacs[turn])} {unit}, "
            f"the stock fell from {number(at_turns[turn])} to {number(at_turns[turn + 1])} {unit}."
        )


def _catch_and_tac(game: Game) -> Iterator[str]:
    columns, unit = game.truth.columns, game.setup.scenario.units.biomass
    catch, tac = columns["catch"], columns.get("tac", columns["catch"])
    if (over := catch > (1 + _NOTABLE) * tac).any():
        worst = int(np.where(over, catch - tac, 0).argmax())
        yield (
            f"The catch was over a tenth above your TAC in {counted(int(over.sum()), 'year')}. "
            f"In {game.truth.years[worst]} it was {number(catch[worst])} {unit}, against a TAC of "
            f"{number(tac[worst])}."
        )
    if (short := catch < (1 - _NOTABLE) * tac).any():
        yield (
            "The catch fell over a tenth short of your TAC in "
            f"{counted(int(short.sum()), 'year')}, first in {game.truth.years[short.argmax()]}."
        )
