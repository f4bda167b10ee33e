"""Variants: project files beside each other, and their comparison."""
