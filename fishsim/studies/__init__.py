"""Published studies, rerun through the ordinary agents. Each is a package with a `run`."""
