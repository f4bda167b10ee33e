"""DXF drawings: their features, their levels, and the drawing as the base of the plan."""
