"""Feedback analysis of the real agents. `Scenario.loops()` is the place to start."""

from fishsim.feedback.curves import equilibrium_curves
from fishsim.feedback.excursions import risk
from fishsim.feedback.maps import stability_map
from fishsim.feedback.sensitivities import sensitivity
from fishsim.feedback.spectra import spectrum

__all__ = ["equilibrium_curves", "risk", "sensitivity", "spectrum", "stability_map"]
