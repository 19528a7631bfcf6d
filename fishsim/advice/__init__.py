"""Fits and advice on real data."""
