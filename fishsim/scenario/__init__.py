"""Declaring a fishery, and checking it as a whole."""
