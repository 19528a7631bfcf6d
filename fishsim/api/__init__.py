"""The objects that users hold.

Their methods reach into the rooms that draw and write, and import those only when called.
"""
