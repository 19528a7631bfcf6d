"""The names that `fishsim` offers. Each is a promise, so the list is kept short."""

from fishsim.agents.assessor import Assessor
from fishsim.agents.fleet import Fleet
from fishsim.agents.manager import Manager
from fishsim.agents.messages import Landings, Logbook, Regulation, Signal, StockStatus
from fishsim.agents.phases import Phase
from fishsim.agents.stock import SchaeferStock, Stock
from fishsim.api import Feedback, Result, Scenario, load, open_result
from fishsim.engine.agent import Agent, at
from fishsim.engine.context import Context
from fishsim.engine.links import Link
from fishsim.engine.numbers import Number
from fishsim.engine.varying import PerReplicate
from fishsim.errors import FishsimError, InputError, RunError
from fishsim.fishery import Fishery
from fishsim.rules.data import Advice, Data
from fishsim.rules.rule import rule

__all__ = [
    "Advice",
    "Agent",
    "Assessor",
    "Context",
    "Data",
    "Feedback",
    "Fishery",
    "FishsimError",
    "Fleet",
    "InputError",
    "Landings",
    "Link",
    "Logbook",
    "Manager",
    "Number",
    "PerReplicate",
    "Phase",
    "Regulation",
    "Result",
    "RunError",
    "Scenario",
    "SchaeferStock",
    "Signal",
    "Stock",
    "StockStatus",
    "at",
    "load",
    "open_result",
    "rule",
]
