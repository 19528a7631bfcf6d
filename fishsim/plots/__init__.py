"""Figures. Each function takes `ax` and returns what it drew."""

from fishsim.plots.comparison import intervals, kobe, performance_table, rule_shapes, tradeoff
from fishsim.plots.diagram import loop_diagram
from fishsim.plots.feedback import equilibrium_curves, risk, sensitivity, spectrum, stability_map
from fishsim.plots.linear import bode, impulse, nyquist, poles
from fishsim.plots.messages import timeline
from fishsim.plots.ribbons import trajectories

__all__ = [
    "bode",
    "equilibrium_curves",
    "impulse",
    "intervals",
    "kobe",
    "loop_diagram",
    "nyquist",
    "performance_table",
    "poles",
    "risk",
    "rule_shapes",
    "sensitivity",
    "spectrum",
    "stability_map",
    "timeline",
    "tradeoff",
    "trajectories",
]
