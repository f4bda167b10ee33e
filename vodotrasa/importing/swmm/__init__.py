"""SWMM input files."""
