"""Foul sewers: the sewage that the town gives them."""
