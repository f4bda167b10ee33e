"""Detailing of the water network: Water networks course text, 6.1, 6.5 and 6.6.

In the order of the work: `lays` finds the mains' levels, `sites` places the valves and
hydrants, `assembly` joins the `parts` at each site, `chambers` and `precast` put a well round them,
and `masses` weighs them for the specification. `design` runs these steps.
"""
