"""Placing a scan of the town plan."""
