"""The wiring as a networkx graph, and the feedback loops in it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import chain, count, groupby
from typing import TYPE_CHECKING

from fishsim.engine.agent import Agent
from fishsim.engine.links import Link, SideLink
from fishsim.engine.wiring import Wiring

if TYPE_CHECKING:
    import networkx as nx

Cycle = tuple[Link, ...]


@dataclass(frozen=True)
class Loop:
    """A closed chain of links. Cycles that share a named link are routes of one `family`."""

    name: str
    family: str
    links: Cycle
    all_links: frozenset[Link]
    """Also those of the same cycle through other agents of the same role."""
    opens_at: frozenset[Link]

    @property
    def delay(self) -> float:
        """The sum of the links' delays, in years."""
        return sum(link.delay for link in self.links)

    @property
    def path(self) -> str:
        agents = [agent for agent, _ in groupby(link.sender for link in self.links)]
        if len(agents) > 1 and agents[-1] == agents[0]:
            agents.pop()
        return " -> ".join([*agents, agents[0]])

    def __repr__(self) -> str:
        return f"Loop({self.name}: {self.path}, delay {self.delay:g})"


def find_loops(wiring: Wiring) -> list[Loop]:
    roles = {name: agent.role or name for name, agent in wiring.agents.items()}

    def by_role(cycle: Cycle) -> frozenset[tuple[str, ...]]:
        return frozenset((roles[k.sender], k.signal, roles[k.receiver], k.port) for k in cycle)

    families: dict[str, dict[object, list[Cycle]]] = {}
    for cycle in _cycles(wiring):
        link = _naming_link(cycle, wiring)
        routes = families.setdefault(link.loop or link.sender, {})
        routes.setdefault(by_role(cycle), []).append(cycle)
    loops: list[Loop] = []
    for family, routes in families.items():
        main = next(iter(routes.values()))[0]
        for alike in routes.values():
            name = family if alike[0] is main else f"{family} via {_detour(alike[0], main, wiring)}"
            taken = {loop.name for loop in loops}
            name = next(
                n for n in chain([name], (f"{name} ({i})" for i in count(2))) if n not in taken
            )
            all_links = frozenset(link for cycle in alike for link in cycle)
            opens_at = frozenset(_naming_link(cycle, wiring) for cycle in alike)
            loops.append(Loop(name, family, alike[0], all_links, opens_at))
    return loops


def is_among(family: str, names: Collection[str]) -> bool:
    """A name such as "management" stands for "management.north" and all its like."""
    return family in names or family.partition(".")[0] in names


def links_to_hold(wiring: Wiring, families: Collection[str]) -> set[Link]:
    """The links at which the named loops open."""
    loops = find_loops(wiring) if families else []
    return {link for loop in loops if is_among(loop.family, families) for link in loop.opens_at}


def build_graph(wiring: Wiring, opened: Collection[str] = ()) -> nx.MultiDiGraph[str]:
    """Agents as nodes and links as edges; `graph.graph["loops"]` maps names to loops."""
    import networkx as nx

    loops = find_loops(wiring)
    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    graph.graph["loops"] = {loop.name: loop for loop in loops}
    for name, agent in wiring.agents.items():
        graph.add_node(name, role=agent.role or name)
    cut = links_to_hold(wiring, opened)
    for link in wiring.links:
        graph.add_edge(
            link.sender,
            link.receiver,
            key=link.label,
            signal=link.signal,
            port=link.port,
            delay=link.delay,
            lost=link.lost,
            late=link.late,
            loops=list(dict.fromkeys(loop.family for loop in loops if link in loop.all_links)),
            open=link in cut,
            aside=isinstance(link, SideLink),
        )
    return graph


def _cycles(wiring: Wiring) -> list[Cycle]:
    """The cycles that visit no agent twice, each starting from its first-declared link.

    One agent without a role may lie both on the way out and on the way back, as one between a
    predator and its prey does. Those cycles come first.

    The search is written out because networkx would first list every combination of loops
    that meet at one agent, and with a dozen agents those run into the millions.
    """
    links = [link for link in wiring.links if not isinstance(link, SideLink)]
    go_betweens = {
        name
        for name, agent in wiring.agents.items()
        if type(agent).kinds is Agent.kinds and not agent.role
    }

    def place(agent: str, activity: str) -> tuple[str, str]:
        return agent, "" if wiring.agents[agent].state_joins_activities else activity

    starts = [place(link.sender, wiring.senders[link.source].activity.name) for link in links]
    ends = [
        {
            place(task.agent, task.activity.name)
            for task in wiring.tasks_of[link.receiver]
            if link.port in task.activity.reads
        }
        for link in links
    ]

    following = [
        [
            index
            for index, start in enumerate(starts)
            if start in end
            and wiring.agents[link.receiver].passes_on(link.port, links[index].signal)
        ]
        for link, end in zip(links, ends, strict=True)
    ]

    def extend(path: list[int]) -> Iterator[list[int]]:
        if path[0] in following[path[-1]]:
            yield path
        visited = {starts[index] for index in path}
        for index in following[path[-1]]:
            if index > path[0] and (starts[index] not in visited or may_return(path, index)):
                yield from extend([*path, index])

    def returns(path: list[int]) -> bool:
        return len({starts[index] for index in path}) < len(path)

    def may_return(path: list[int], index: int) -> bool:
        between = links[index].sender in go_betweens and index not in path and not returns(path)
        return between and all(links[i].sender != links[i].receiver for i in (*path, index))

    found = (cycle for first in range(len(links)) for cycle in extend([first]))
    cycles = sorted(found, key=lambda cycle: (not returns(cycle), cycle))
    return [tuple(links[index] for index in cycle) for cycle in cycles]


def _naming_link(cycle: Cycle, wiring: Wiring) -> Link:
    """The link that names the cycle and opens it: the last declared of those with a name."""
    # By identity, since comparing two links' settings is slow.
    candidates = set(map(id, [link for link in cycle if link.loop] or cycle))
    return next(link for link in reversed(wiring.links) if id(link) in candidates)


def _detour(route: Cycle, main: Cycle, wiring: Wiring) -> str:
    """What sets a route apart: the agents that only it visits, or else its first own port."""
    usual = {link.sender for link in main}
    agents = [k.sender for k in route if k.sender not in usual and not wiring.agents[k.sender].role]
    ports = [link.port for link in route if link.port not in {other.port for other in main}]
    return ", ".join(dict.fromkeys([*ports[:1], *agents])) or route[-1].port
