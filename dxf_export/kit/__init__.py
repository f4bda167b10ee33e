"""The drafting kit that all sheets share."""
