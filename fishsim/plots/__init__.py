"""Figures. Each function takes `ax` and returns what it drew."""

from fishsim.plots.diagram import loop_diagram
from fishsim.plots.messages import timeline
from fishsim.plots.ribbons import trajectories

__all__ = ["loop_diagram", "timeline", "trajectories"]
