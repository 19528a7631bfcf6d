"""Population arithmetic in plain numpy. Arrays end with the replicate axis."""
