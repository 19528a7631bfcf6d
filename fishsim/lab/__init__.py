"""The classroom pages that `fishsim lab` serves. Nothing here is public."""
