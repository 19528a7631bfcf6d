"""The clock, agents, links and random streams. Nothing here knows what is being simulated."""
