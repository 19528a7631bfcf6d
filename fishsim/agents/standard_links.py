"""How the standard agents are wired. Every lag of the fishery is a delay here."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

from fishsim.agents.assessor import Assessor
from fishsim.agents.fleet import Fleet
from fishsim.agents.manager import Manager
from fishsim.agents.stock import BaseStock, Stock
from fishsim.engine.links import Link
from fishsim.kernel.arrays import is_zero


def standard_links(
    stock: BaseStock,
    fleets: Mapping[str, Fleet],
    assessor: Assessor,
    manager: Manager,
    seasons: int,
) -> list[Link]:
    links = [_link("stock.spawners", "stock.spawners", stock.spawning_lead, "biological")]
    if isinstance(stock, Stock) and stock.feels_density:
        links.append(_link("stock.density", "stock.density", 1, "density"))
    if not is_zero(stock.signal.environment_effect):
        links.append(_link("environment.conditions", "stock.environment"))
    for name, fleet in fleets.items():
        if fleet.invests:
            links.append(_link(f"{name}.capacity", f"{name}.capacity", 1, "economic"))
    if assessor.sees_the_stock:
        links.append(_link("stock.status", "assessor.estimate", assessor.data_lag))
    # Catch goes last, so that the management loop's main route is through another source.
    for name, source in sorted(assessor.sources.items(), key=lambda item: item[0] == "catch"):
        role, _, port = source.port.partition(".")
        delay = source.delay(assessor.data_lag, seasons)
        for sender in (getattr(source, "fleets", ()) or fleets) if role == "fleet" else [role]:
            links.append(_link(f"{sender}.{port}", f"assessor.{name}", delay))
    links.append(_link("assessor.assessment", "manager.assessment"))
    for name in fleets:
        links += [
            _link("manager.regulation", f"{name}.regulation", manager.management_lag, "management"),
            _link(f"{name}.effort", "stock.effort"),
            _link("stock.landings", f"{name}.landings"),
        ]
    return links


def rewired(standard: list[Link], own: Sequence[Link], agents: Collection[str]) -> list[Link]:
    """A user's link replaces the standard ones to its target, and keeps their lag and their loop.

    Any other loop through one of the user's `agents` is called after that agent.
    """
    by_target = {link.target: link for link in standard}
    added = []
    for link in own:
        delay, loop = link.delay, link.loop
        if replaced := by_target.get(link.target):
            delay, loop = delay + replaced.delay, loop or replaced.loop
        loop = loop or (link.sender if link.sender in agents else None)
        added.append(link.model_copy(update={"delay": delay, "loop": loop}))
    targets = {link.target for link in own}
    return [link for link in standard if link.target not in targets] + added


@lru_cache(maxsize=1024, typed=True)
def _link(source: str, target: str, delay: float = 0, loop: str | None = None) -> Link:
    return Link(source=source, target=target, delay=delay, loop=loop)
