"""What a sewer costs to build, by the editable table `sewer_costs`."""

from __future__ import annotations

import numpy as np

from hydraulics.arrays import Floats
from hydraulics.inputs.norms import Norms


class Costs:
    def __init__(self, norms: Norms) -> None:
        self._rows = {item: norms["sewer_costs"].where(item=item) for item in ("pipe", "manhole")}
        self._station = norms["lift_costs"].rows[0]

    def of(self, item: str, diameter_m: float, depths_m: Floats | float) -> Floats:
        """A metre of pipe, or one manhole."""
        depths, cost = np.maximum(depths_m, 0.0), np.zeros(())
        for number, row in enumerate(self._rows[item][::-1]):
            own = row["fixed"] + row["by_d2"] * diameter_m**2
            own = own + (row["by_dh"] * diameter_m + row["by_h2"] * depths) * depths
            cost = np.where(depths <= row["depth_m"] + 1e-9, own, cost) if number else own
        return np.asarray(cost)

    def station(self, flow_ls: float) -> float:
        """Level beyond the flow at which the formula would turn down."""
        row = self._station
        if row["by_q2"] < 0:
            flow_ls = min(flow_ls, -row["by_q"] / (2 * row["by_q2"]))
        return float(row["fixed"] + row["by_q"] * flow_ls + row["by_q2"] * flow_ls**2)

    def pumping(self, mean_ls: float, head_m: float) -> float:
        """The energy of a station's life. It weighs routes, and is no part of the building cost."""
        return float(self._station["by_lift"] * mean_ls * head_m)
