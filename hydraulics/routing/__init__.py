"""Routes proposed along the streets."""
