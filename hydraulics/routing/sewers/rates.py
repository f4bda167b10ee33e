"""Rough sizes and prices by flow, quick enough to weigh thousands of layouts."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from hydraulics.gravity.channel import Channel
from hydraulics.gravity.costs import Costs
from hydraulics.gravity.depths import connection_depth_m, least_depth_m
from hydraulics.gravity.pressure import pressure_main
from hydraulics.routing.sewers.loads import Loads

DEPTH_STEP_M = 0.1

_STEPS_IN_A_DOUBLING = 6
_USUAL_MAIN_M = 1000.0
_LARGEST_PRICED_LS = 950.0  # where the formula for a station stops rising; a storm far passes it
_DEEPEST_PRICED_M = 40.0


@dataclass(frozen=True, slots=True)
class Rate:
    slope: float  # the flattest that any size allows
    depth_m: float  # of its invert where blocks join it on level ground
    metre_costs: list[float]  # with the manholes, by depth in steps of DEPTH_STEP_M
    station_cost: float
    head_cost: float  # of a metre of head, over the years
    main_metre_cost: float
    main_gradient: float


class Rates:
    def __init__(self, loads: Loads) -> None:
        self._basis, self._costs = loads.basis, Costs(loads.basis.norms)
        self._design_ls = loads.design_ls
        self._known: dict[int, Rate] = {}

    def at(self, mean_ls: float) -> Rate:
        step = round(_STEPS_IN_A_DOUBLING * math.log2(mean_ls))
        if step not in self._known:
            self._known[step] = self._rate(2 ** (step / _STEPS_IN_A_DOUBLING))
        return self._known[step]

    def _rate(self, mean_ls: float) -> Rate:
        basis, costs = self._basis, self._costs
        flow_ls = self._design_ls(mean_ls)
        slope, channel = self._flattest(flow_ls)
        depths_m = np.arange(0, _DEEPEST_PRICED_M, DEPTH_STEP_M)
        spacing_m = basis.norms["manholes"].covering("diameter_mm", channel.diameter_mm)[
            "spacing_m"
        ]
        metre_costs = costs.of("pipe", channel.diameter_m, depths_m)
        metre_costs += costs.of("manhole", channel.diameter_m, depths_m) / spacing_m
        main = pressure_main(basis, flow_ls, _USUAL_MAIN_M, None)
        main_depth_m = least_depth_m(main.channel.diameter_mm, basis)
        return Rate(
            slope=slope,
            depth_m=connection_depth_m(channel.diameter_mm, basis),
            metre_costs=metre_costs.tolist(),
            station_cost=costs.station(flow_ls) * max(flow_ls / _LARGEST_PRICED_LS, 1.0),
            head_cost=costs.pumping(mean_ls, head_m=1.0),
            main_metre_cost=main.lines
            * float(costs.of("pipe", main.channel.diameter_m, main_depth_m)),
            main_gradient=main.headloss_m / _USUAL_MAIN_M,
        )

    def _flattest(self, flow_ls: float) -> tuple[float, Channel]:
        rules = self._basis.rules
        listed_mm = (row["diameter_mm"] for row in self._basis.limits.rows)
        sizes_mm = [size for size in listed_mm if size >= rules.min_diameter_mm]
        if flow_ls <= rules.unchecked_flow_ls or not sizes_mm:
            channel = self._basis.channel(next(iter(sizes_mm), rules.min_diameter_mm), None)
            return max(channel.min_slope, rules.unchecked_slope or 0.0), channel
        channels = [self._basis.channel(size, None) for size in sizes_mm]
        slopes = [max(one.min_slope, *one.working_slopes(flow_ls)[:2]) for one in channels]
        return min(slopes), channels[int(np.argmin(slopes))]
