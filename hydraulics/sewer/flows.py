"""Sewage flows: from blocks and consumers to each section's design flow."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from hydraulics.arrays import Floats
from hydraulics.demand.consumers import consumer_days_m3h, kind_of
from hydraulics.gravity.flow import Flow
from hydraulics.gravity.plots import SECONDS_A_DAY, Drains, Plot, drain_blocks
from hydraulics.gravity.tree import PRESSURE, SIPHON, SewerTree
from hydraulics.inputs.features import Consumer, SewerNode
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.problems import Report
from hydraulics.site.topology.ground import GroundLine
from hydraulics.site.town import FAR_FROM_NETWORK_M, Town

_UNSEWERED = "farm", "site"  # only their workers' water reaches a sewer


def section_flows(
    town: Town, tree: SewerTree, grounds: Sequence[GroundLine], report: Report
) -> tuple[tuple[Flow, ...], tuple[Plot, ...]]:
    graph = tree.graph
    lines = {index: pipe.line for index, pipe in enumerate(graph.pipes)}
    open_lines = {
        i: line for i, line in lines.items() if tree.kind_of_pipe(i) not in (PRESSURE, SIPHON)
    }
    drains = Drains(open_lines or lines, grounds)
    plots = tuple(drain_blocks(town, drains, report))
    areas_ha, wayside_ls = np.zeros((2, len(grounds)))
    for plot in plots:
        areas_ha[plot.section] += plot.area_ha
        wayside_ls[plot.section] += plot.mean_ls
    concentrated_ls, unpeaked_ls = _drain_consumers(town, tree, drains, wayside_ls, report)
    flows: dict[int, Flow] = {}
    for index in tree.downstream_order:
        start = graph.pipes[index].start
        above = [flows[inlet] for inlet in tree.inlets[start]]
        transit_ls = sum(flow.mean_ls for flow in above[:1])
        lateral_ls = sum(flow.mean_ls for flow in above[1:])
        means_ls = float(wayside_ls[index]), transit_ls, lateral_ls, float(concentrated_ls[index])
        feature = graph.nodes[start].feature
        typed_ls = (feature and feature.inflow_ls) or 0.0
        flows[index] = Flow(
            float(areas_ha[index]),
            *means_ls,
            town.norms["sewer_peaking"].interpolate("mean_ls", sum(means_ls), "factor"),
            typed_ls + float(unpeaked_ls[index]) + sum(flow.unpeaked_ls for flow in above),
            graph.pipes[index].feature.flow_ls,
        )
    for end in tree.ends:
        if not any(flows[inlet].design_ls for inlet in tree.inlets[end]):
            report.warn("no_sewage", SewerNode.LAYER, graph.nodes[end])
    return tuple(flows[index] for index in range(len(graph.pipes))), plots


def _drain_consumers(
    town: Town, tree: SewerTree, drains: Drains, wayside_ls: Floats, report: Report
) -> tuple[Floats, Floats]:
    """Mean and unpeaked flows of consumers by section; their residents join `wayside_ls`."""
    pipes = tree.graph.pipes
    heads = cKDTree([pipe.line.coords[0] for pipe in pipes])
    concentrated_ls, unpeaked_ls = np.zeros((2, len(pipes)))
    for consumer in town.layers.consumers:
        section = drains.nearest(consumer.geometry)
        distance_m = consumer.geometry.distance(pipes[section].line)
        to_head_m, below_head = heads.query(consumer.position)
        if to_head_m <= distance_m + town.settings.town.point_reach_m:
            section = int(below_head)  # at a design point it feeds the section below, not above
        if distance_m > FAR_FROM_NETWORK_M:
            node = tree.graph.nodes[pipes[section].start].name
            report.warn(
                "far_from_sewer", Consumer.LAYER, consumer, node=node, distance_m=distance_m
            )
        people = consumer.population or 0
        wayside_ls[section] += people * town.settings.demand.norm_l_day / SECONDS_A_DAY
        days_m3h = consumer_days_m3h(town, consumer)
        if kind_of(consumer, town.norms) in _UNSEWERED:
            days_m3h = {purpose: days_m3h[purpose] for purpose in ("workers", "showers")}
        day_ls = np.sum(list(days_m3h.values()), axis=0) / M3H_PER_LS
        if town.settings.sewer.peak_consumers:
            concentrated_ls[section] += day_ls.mean()
        else:
            unpeaked_ls[section] += day_ls.max()
    return concentrated_ls, unpeaked_ls
