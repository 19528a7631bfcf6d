"""Who stands where in the diagram of a larger cast: a row for each management loop."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from fishsim.plots.diagram_parts import Edge, roles_in
from fishsim.scenario.cast import ROLES

if TYPE_CHECKING:
    import networkx as nx

Group = tuple[str, ...]
"""The agents in one box: a single one, or fleets that are regulated alike."""
Route = tuple[str, str]
"""The roles of a sender and a receiver."""

COLUMNS = ("stock", "assessor", "manager", "fleet")
FORWARD = (("stock", "assessor"), ("assessor", "manager"), ("manager", "fleet"))
BACK = (("fleet", "assessor"), ("fleet", "stock"), ("stock", "fleet"))
_BY_STOCK = ("regulation", "landings", "price")
_TO_ITSELF = (("stock", "stock"), ("fleet", "fleet"))


@dataclass
class Row:
    boxes: dict[str, Group]
    """By role. A stock that nobody fishes has its row to itself."""
    links: dict[Route, list[Edge]] = field(default_factory=dict)


@dataclass
class Layout:
    rows: list[Row]
    outsiders: list[str]
    """The environment, and the user's agents."""
    detours: dict[tuple[Group, Group], list[Edge]]
    """The links that no row has a place for, by their senders and receivers."""


def lay_out(whole: nx.MultiDiGraph[str]) -> Layout:
    """Side links are left out, and so is a helper that has no others."""
    graph = whole.copy()
    aside = [edge for edge, data in whole.edges.items() if data["aside"]]
    graph.remove_edges_from(aside)
    helpers = [name for name in whole if whole.degree(name) and not graph.degree(name)]
    graph.remove_nodes_from(helpers)
    rows = list(_rows(graph))
    groups = {name: group for row in rows for group in row.boxes.values() for name in group}
    detours: dict[tuple[Group, Group], list[Edge]] = {}
    for sender, receiver, data in graph.edges(data=True):
        route = graph.nodes[sender]["role"], graph.nodes[receiver]["role"]
        # The row shows the stock, so a mixed fleet's ports need not name it.
        port = data["port"].partition("_")[0] if route[1] == "fleet" else data["port"]
        edge = {**data, "sender": sender, "port": port if port in _BY_STOCK else data["port"]}
        if row := _row_for(rows, route, sender, receiver):
            row.links.setdefault(route, []).append(edge)
        else:
            ends = groups.get(sender, (sender,)), groups.get(receiver, (receiver,))
            detours.setdefault(ends, []).append(edge)
    return Layout(rows, [name for name in graph if name not in groups], detours)


def _row_for(rows: list[Row], route: Route, sender: str, receiver: str) -> Row | None:
    if route not in (*FORWARD, *BACK) and not (route in _TO_ITSELF and sender == receiver):
        return None
    hearing = [row for row in rows if receiver in row.boxes.get(route[1], ())]
    found = [row for row in hearing if sender in row.boxes.get(route[0], ())]
    if route == ("fleet", "assessor"):
        # The logbooks of other Managers' fleets share an arrow with those of the row's own.
        found += [row for row in hearing if "fleet" in row.boxes]
    return next(iter(found), None)


def _rows(graph: nx.MultiDiGraph[str]) -> Iterator[Row]:
    cast = {role: [n for n, own in roles_in(graph).items() if own == role] for role in ROLES}
    alike: dict[frozenset[str], list[str]] = {}
    for fleet in cast["fleet"]:
        dealings = frozenset(graph.pred[fleet]) & {*cast["stock"], *cast["manager"]}
        alike.setdefault(dealings, []).append(fleet)
    last: Group = ()
    for stock in cast["stock"]:
        assessors, managers = (
            [name for name in cast[role] if graph.nodes[name].get("stock") == stock]
            for role in ("assessor", "manager")
        )
        fleets = [tuple(g) for g in alike.values() if stock in {*graph.pred[g[0]], *graph[g[0]]}]
        # A fleet on several stocks is one tall box if its rows meet.
        fleets.sort(key=lambda g: (g != last, len(set(graph[g[0]]) & set(cast["stock"]))))
        last = fleets[-1] if fleets else last
        chains = [(_heard_by(graph, fleet[0], managers), fleet) for fleet in fleets]
        chains += [((one,), ()) for one in managers if all((one,) != own for own, _ in chains)]
        rows = [
            ((stock,), manager and _heard_by(graph, manager[0], assessors), manager, fleet)
            for manager, fleet in chains
        ]
        unheard = [one for one in assessors if all((one,) != row[1] for row in rows)]
        rows += [((stock,), (one,), (), fleets[-1] if fleets else ()) for one in unheard]
        for boxes in rows or [((stock,), (), (), ())]:
            yield Row({role: box for role, box in zip(COLUMNS, boxes, strict=True) if box})


def _heard_by(graph: nx.MultiDiGraph[str], agent: str, among: list[str]) -> Group:
    """The one that sends to `agent`: directly, or else through an agent of the user's."""
    senders = list(graph.pred[agent])
    senders += [
        n for one in senders if graph.nodes[one]["role"] not in ROLES for n in graph.pred[one]
    ]
    return tuple([name for name in senders if name in among][:1])
