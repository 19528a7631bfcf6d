"""Tests of fishsim.studies."""
