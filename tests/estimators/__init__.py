"""Tests of fishsim.estimators."""
