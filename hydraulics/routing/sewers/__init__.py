"""A sewer's layout, levels and stations, chosen together. `proposal` tells the steps."""
