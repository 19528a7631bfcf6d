"""Running experiments, and measuring how the rules did."""
