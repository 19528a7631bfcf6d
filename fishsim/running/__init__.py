"""Assembling a scenario, running it in blocks or by hand, and holding what came out."""
