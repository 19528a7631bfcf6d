"""Estimating the stock from data: for a user's file, and for the Assessor inside the loop."""
