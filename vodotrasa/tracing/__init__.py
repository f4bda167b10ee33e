"""Placing a scan of the town plan, and reading blocks and lines from it."""
