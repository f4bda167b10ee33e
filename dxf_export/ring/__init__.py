"""The detailing of one ring, with its specification."""
