"""Each section's runoff. It depends on the velocities, and so on the sizes and slopes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hydraulics.gravity.flow import Drainage, Flow
from hydraulics.gravity.grade import Grade
from hydraulics.gravity.plots import drains_of
from hydraulics.gravity.tree import SewerTree
from hydraulics.inputs.features import StormNode
from hydraulics.problems import Report
from hydraulics.site.topology.ground import GroundLine
from hydraulics.site.town import Basis, Town
from hydraulics.storm.catchments import Catchment, catchments_of
from hydraulics.storm.rain import (
    Rain,
    beta_for,
    rain_of,
    runoff_ls,
    time_in_pipe_min,
    time_to_inlet_min,
)

WHOLE, PART, ABOVE = "whole", "part", "above"

_USUAL_MS = 1.5  # for the first round, before any pipe has a size
_ROUGH_FACTOR, _USUAL_LEAST_SLOPE = 14.5, 0.003
_SLOWEST_MS = 0.1
_MOST_STEPS, _SETTLED = 12, 1e-5


@dataclass(frozen=True, kw_only=True)
class Runoff(Flow):
    """`area_ha` is the section's own catchment; the rest is of all that drains to it."""

    whole_ha: float
    z_mid: float
    pipe_min: float  # in this section
    duration_min: float
    runoff_ls: float
    beta: float
    rain_ls: float  # the design flow without typed inflows
    inflow_ls: float
    decided_by: str  # WHOLE, PART or ABOVE
    way_m: float  # the slowest way down to its end
    top_m: float  # the ground where that way starts


@dataclass(frozen=True)
class StormDrainage(Drainage):
    plots: tuple[Catchment, ...]
    basis: Basis
    tree: SewerTree
    rain: Rain

    def flows_through(self, grades: Sequence[Grade] | None) -> tuple[Runoff, ...]:
        pipes, flows = self.tree.graph.pipes, dict[int, Runoff]()
        own_ha, own_z_ha = np.zeros((2, len(pipes)))
        for plot in self.plots:
            own_ha[plot.section] += plot.area_ha
            own_z_ha[plot.section] += plot.area_ha * plot.z
        for index in self.tree.downstream_order:
            inlets = [flows[inlet] for inlet in self.tree.inlets[pipes[index].start]]
            own = float(own_ha[index]), float(own_z_ha[index])
            flow_at = partial(self._flow, index, *own, inlets)
            if grades:
                flows[index] = _settled(flow_at, grades[index])
            else:
                flows[index] = flow_at(self._rough_ms(index, flow_at(_USUAL_MS).design_ls))
        return tuple(flows[index] for index in range(len(pipes)))

    def _rough_ms(self, index: int, flow_ls: float) -> float:
        """Manning's law, for a pipe that follows the ground and is just large enough."""
        graph = self.tree.graph
        pipe = graph.pipes[index]
        fall_m = graph.nodes[pipe.start].ground_m - graph.nodes[pipe.end].ground_m
        slope = max(fall_m / pipe.length_m, _USUAL_LEAST_SLOPE)
        return max(_ROUGH_FACTOR * math.pow(flow_ls / 1000, 1 / 4) * math.pow(slope, 3 / 8), 1.0)

    def _flow(
        self, index: int, own_ha: float, own_z_ha: float, inlets: list[Runoff], speed_ms: float
    ) -> Runoff:
        graph, rules, norms = self.tree.graph, self.basis.settings.storm, self.basis.norms
        pipe = graph.pipes[index]
        start, pipe_min = graph.nodes[pipe.start], time_in_pipe_min(pipe.length_m, speed_ms)
        wet = sorted((one for one in inlets if one.whole_ha), key=lambda one: one.duration_min)

        # A shorter rain is heavier. It may give more, though the slower branches miss it.
        area_ha, z_ha, duration_min = own_ha, own_z_ha, time_to_inlet_min(rules) + pipe_min
        runoffs_ls = [runoff_ls(self.rain, z_ha / (area_ha or 1), area_ha, duration_min, norms)]
        for inlet in wet:
            area_ha, z_ha = area_ha + inlet.whole_ha, z_ha + inlet.whole_ha * inlet.z_mid
            duration_min = inlet.duration_min + pipe_min
            runoffs_ls.append(runoff_ls(self.rain, z_ha / area_ha, area_ha, duration_min, norms))

        way_m = pipe.length_m + (wet[-1].way_m if wet else 0.0)
        top_m = wet[-1].top_m if wet else start.ground_m
        ground_slope = (top_m - graph.nodes[pipe.end].ground_m) / way_m
        beta = rules.beta or beta_for(self.rain, ground_slope, norms)
        candidates_ls = {
            WHOLE: beta * runoffs_ls[-1],
            PART: beta * max(runoffs_ls),
            ABOVE: max((one.rain_ls for one in inlets), default=0.0),
        }
        decided_by = max(candidates_ls, key=candidates_ls.__getitem__)
        inflow_ls = (start.feature and start.feature.inflow_ls) or 0.0
        inflow_ls += sum(one.inflow_ls for one in inlets)
        return Runoff(
            area_ha=own_ha,
            unpeaked_ls=candidates_ls[decided_by] + inflow_ls,
            typed_ls=pipe.feature.flow_ls,
            whole_ha=area_ha,
            z_mid=z_ha / (area_ha or 1),
            pipe_min=pipe_min,
            duration_min=duration_min,
            runoff_ls=runoffs_ls[-1],
            beta=beta,
            rain_ls=candidates_ls[decided_by],
            inflow_ls=inflow_ls,
            decided_by=decided_by,
            way_m=way_m,
            top_m=top_m,
        )


def _settled(flow_at: Callable[[float], Runoff], grade: Grade) -> Runoff:
    """The flow whose own velocity in this pipe gives it."""
    flow = flow_at(max(grade.velocity_ms, _SLOWEST_MS))
    for _ in range(_MOST_STEPS):
        speed_ms = grade.carrying(flow.design_ls).velocity_ms or _USUAL_MS
        before, flow = flow, flow_at(max(speed_ms, _SLOWEST_MS))
        if abs(flow.design_ls - before.design_ls) <= _SETTLED * flow.design_ls:
            break
    return flow


def storm_flows(
    town: Town, tree: SewerTree, grounds: Sequence[GroundLine], report: Report
) -> StormDrainage:
    """At usual velocities, for a first choice of sizes."""
    rain = rain_of(town.settings.storm)
    assert rain, "a missing rain is an error that stops the network before this"
    catchments = catchments_of(town, rain, drains_of(tree, grounds), report)
    drainage = StormDrainage((), catchments, (), town.basis, tree, rain)
    flows = drainage.flows_through(None)
    for end in tree.ends:
        if not any(flows[inlet].design_ls for inlet in tree.inlets[end]):
            report.warn("no_runoff", StormNode.LAYER, tree.graph.nodes[end])
    return replace(drainage, flows=flows)
