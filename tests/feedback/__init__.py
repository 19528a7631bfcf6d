"""Tests of fishsim.feedback."""
