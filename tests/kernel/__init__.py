"""Tests of fishsim.kernel."""
