"""Graphs from lines as people draw them."""
