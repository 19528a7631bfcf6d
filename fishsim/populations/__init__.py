"""Population models: what a Stock is made of, and what a forecast projects."""
