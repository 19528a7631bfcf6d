"""Runs agents as simpy processes, and copies and restores them between steps."""

from __future__ import annotations

from collections.abc import Callable, Collection, Generator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from traceback import walk_tb
from typing import Any

import numpy as np
import simpy
from simpy.events import NORMAL

from fishsim.engine.channel import Channel, Risks, as_the_first_met_it
from fishsim.engine.context import Context
from fishsim.engine.eras import Era, begun_by
from fishsim.engine.links import Link
from fishsim.engine.mail import Mail, Message, repeated
from fishsim.engine.recorder import Recorder
from fishsim.engine.state import undeclared
from fishsim.engine.streams import Streams
from fishsim.engine.trees import copy_of
from fishsim.errors import FishsimError, InputError, RunError
from fishsim.kernel.arrays import Array

# simpy breaks ties by when an event was scheduled, so every kind of event gets its own rank.
_PAUSE, _DELIVERY = 2, 3


def _rank(position: int) -> int:
    """Activities take every other rank, which leaves room to pause before any of them."""
    return _DELIVERY + 2 + 2 * position


@dataclass
class Snapshot:
    """Everything that changes during a run, as it stood at the opening of `step`."""

    step: int
    states: dict[str, Any]
    mail: dict[str, Mail]


class _RankedEnvironment(simpy.Environment):
    """Its timeouts fall at a given step, and at a given rank within it."""

    rank: Any = None

    def moment(self, step: int, rank: int) -> simpy.Event:
        self.rank = rank
        return simpy.Timeout(self, step - self.now)

    def schedule(self, event: simpy.Event, priority: Any = NORMAL, delay: float = 0) -> None:
        rank, self.rank = self.rank or priority, None
        simpy.Environment.schedule(self, event, rank, delay)


class Simulation:
    """One batch of replicates on one clock. Call `begin` or `restore`, then `advance_to`."""

    def __init__(self, eras: Sequence[Era], streams: Streams, held: Collection[Link] = ()) -> None:
        self.eras, self.streams = eras, streams
        self.wiring = wiring = eras[0].wiring
        self.clock = streams.clock
        self.step = 0
        self.recorder = Recorder(range(0), len(streams.replicates))
        self.trace: list[tuple[Link, Message]] | None = None
        self.channels = {
            link.label: Channel(
                link,
                self.clock.steps(link.delay, f"links ({link.label})"),
                wiring.runs_backward(link),
                link in held,
            )
            for link in wiring.links
        }
        self.contexts = {name: Context(name, self) for name in wiring.agents}
        for channel in self.channels.values():
            self.contexts[channel.link.sender].outputs[channel.link.signal][1].append(channel)
            self.contexts[channel.link.receiver].inputs[channel.link.port].append(channel)
        self._risky = {k.label for era in eras for k in era.wiring.links if k.is_unreliable}
        self._employ(eras[:1])

    def begin(self, step: int) -> None:
        """Start afresh at `step`, as the first era's agents would."""
        self.adopt(Snapshot(step, {}, {}))
        later = self.past
        if len(later) > 1:
            self._employ(self.eras[:1])
        for name, agent in self.wiring.agents.items():
            try:
                agent.begin(self.contexts[name])
            except Exception as error:
                raise self._blame(name, error) from error.__cause__ or error
        if len(later) > 1:
            self._employ(later)

    def snapshot(self) -> Snapshot:
        return copy_of(self.live_state())

    def live_state(self) -> Snapshot:
        """The state itself, which changes as the run goes on."""
        states = {name: context.state for name, context in self.contexts.items()}
        mail = {label: channel.mail for label, channel in self.channels.items()}
        return Snapshot(self.step, states, mail)

    def restore(self, snapshot: Snapshot) -> None:
        """Continue from a snapshot, which stays as it is."""
        self.adopt(copy_of(snapshot))

    def adopt(self, snapshot: Snapshot) -> None:
        """Take a snapshot over. Generators hold no state, so they are simply made anew."""
        self.step = snapshot.step
        self._env = _RankedEnvironment(self.step)
        if len(begun := begun_by(self.eras, self.step)) != len(self.past):
            self._employ(begun)
        for label, channel in self.channels.items():
            channel.mail = snapshot.mail.get(label, Mail())
            for message in channel.mail.in_flight:
                self._env.moment(message.arrives, _DELIVERY).callbacks.append(channel.deliver)
        for name, context in self.contexts.items():
            known = name in snapshot.states
            context.state = snapshot.states[name] if known else self.wiring.agents[name].State()
            context.step, context.cache = self.step, {}
            self._env.process(self._live(name))

    def advance_to(self, step: int, before_phase: int | None = None) -> None:
        """Run until `step` is about to open; or into it as far as a phase."""
        for revised in [int(era.since) for era in self.eras if self.step < era.since <= step]:
            self._run_until(revised, _PAUSE)
            self.adopt(self.live_state())
        rank = _PAUSE
        if before_phase is not None:
            earlier = sum(task.activity.phase < before_phase for task in self.wiring.order)
            rank = _rank(earlier) - 1
        self._run_until(step, rank)
        for name, agent in self.wiring.agents.items():
            # A subclass that keeps its parent's State may add to it freely.
            if "State" in vars(type(agent)) and (slip := undeclared(self.contexts[name].state)):
                raise RunError(f"{name} failed: {slip}")

    def _run_until(self, step: int, rank: int) -> None:
        try:
            self._env.run(self._env.moment(step, rank))
        except FishsimError as error:
            # simpy raises a copy, with the real error as its cause.
            original = error.__cause__ or error
            raise original from original.__cause__
        self.step = step

    def close(self) -> None:
        """Let go of the run's arrays now. They hang in cycles, which Python frees only rarely."""
        for channel in self.channels.values():
            channel.mail = Mail()
        for context in self.contexts.values():
            vars(context).clear()
        vars(self).clear()

    def post(
        self,
        channel: Channel,
        payload: Any,
        about: int,
        now: int,
        at_once: bool,
        only: Array | bool,
    ) -> None:
        mail = channel.mail
        if channel.held and now >= 0 and not at_once:
            if mail.last_sent is None:
                return
            payload = repeated(mail.last_sent.payload, payload)
        if only is False and mail.last_sent and not (channel.risks and channel.risks.differ):
            # No news leaves the reader with what it has, however a tap has changed that.
            payload = repeated(mail.last_sent.payload, payload)
        elif channel.tap:
            payload = channel.tap(payload)
        due, earliest = about + channel.delay, now + channel.backward
        arrives = now if at_once else due if due > earliest else earliest
        message = Message(payload, about, now, arrives)
        if channel.risks:
            self._post_at_risk(channel, message, only, at_once)
            return
        if arrives == now:
            mail.latest = message
        else:
            mail.in_flight += (message,)
            self._env.moment(arrives, _DELIVERY).callbacks.append(channel.deliver)
        if self.trace is not None and np.ravel(only)[0]:
            self.trace.append((channel.link, message))

    def _post_at_risk(
        self, channel: Channel, message: Message, only: Array | bool, at_once: bool
    ) -> None:
        assert channel.risks is not None
        mail = channel.mail
        is_safe = at_once or (channel.held and channel.risks.differ)
        deliveries = [message] if is_safe else [*channel.risks.deliveries(message, mail, only)]
        for one in deliveries:
            mail.in_flight = tuple(sorted((*mail.in_flight, one), key=attrgetter("arrives")))
            if one.arrives == one.sent:
                channel.deliver()
            else:
                self._env.moment(one.arrives, _DELIVERY).callbacks.append(channel.deliver)
        if self.trace is not None and np.ravel(only)[0]:
            self.trace.append((channel.link, as_the_first_met_it(message, deliveries)))

    def _employ(self, past: Sequence[Era]) -> None:
        self.past, self.wiring = past, past[-1].wiring
        for link in self.wiring.links if self._risky else ():
            if link.label in self._risky:
                self.channels[link.label].risks = Risks(link, self.streams)
        for name, context in self.contexts.items():
            agent = self.wiring.agents[name]
            context.brief, context.role = past[-1].briefs.get(name), agent.draws_as(name)
            try:
                context.plan = agent.plan(context)
            except InputError as error:
                raise error.under(name) from None

    def _live(self, name: str) -> Generator[simpy.Event, None, None]:
        """An agent's process: wake for each of its activities, step after step."""
        now, env, schedule = self.contexts[name], self._env, simpy.Environment.schedule
        turns, step = self._turns(name), now.step
        # One event is scheduled again and again, because this is the engine's hottest path.
        yield (alarm := env.event().succeed())
        while True:
            for rank, acts in turns:
                alarm.callbacks = []
                schedule(env, alarm, rank, step - env.now)
                yield alarm
                now.step = step
                try:
                    for act in acts:
                        act(now)
                except Exception as error:
                    raise self._blame(name, error) from error.__cause__ or error
            step += 1

    def _turns(self, name: str) -> list[tuple[Any, list[Callable[[Context], None]]]]:
        """Each rank at which an agent wakes, with the activities that follow one another there."""
        turns: list[tuple[Any, list[Callable[[Context], None]]]] = []
        following = None
        for task in self.wiring.tasks_of[name]:
            position, phase = self.wiring.position[task], task.activity.phase
            if (position, phase) != following:
                turns.append((_rank(position), []))
            turns[-1][1].append(getattr(self.wiring.agents[name], task.activity.name))
            following = position + 1, phase
        return turns

    def _blame(self, name: str, error: Exception) -> FishsimError:
        if isinstance(error, InputError):
            return error.under(name)
        problem = error if isinstance(error, RunError) else f"{type(error).__name__}: {error}"
        place = "" if isinstance(error, RunError) else _place_in(self.wiring.agents[name], error)
        return RunError(f"{name} failed in {self.contexts[name].date:g}{place}: {problem}")


def _place_in(agent: object, error: Exception) -> str:
    """The line of the agent's own module that led to the error."""
    lines = [
        f", at line {line} of {Path(frame.f_code.co_filename).name}"
        for frame, line in walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__") == type(agent).__module__
    ]
    return lines[-1] if lines else ""
