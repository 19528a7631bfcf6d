"""Harvest rules, the data that they read, and the forecasts that turn an F into a TAC."""

# Importing a module of rules is what makes their names known.
from fishsim.rules import basic

__all__ = ["basic"]
