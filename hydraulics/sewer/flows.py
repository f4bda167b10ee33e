"""Sewage flows: from blocks and consumers to each section's design flow (Practical works, 5)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from hydraulics.arrays import Floats
from hydraulics.demand.consumers import consumer_days_m3h, kind_of
from hydraulics.gravity.flow import Connection, Drainage, Flow
from hydraulics.gravity.plots import Drains, drain_areas, drains_of
from hydraulics.gravity.tree import SewerTree
from hydraulics.inputs.features import Consumer, SewerNode
from hydraulics.inputs.notation import HOURS
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.problems import Report
from hydraulics.sewer.residents import residents_of
from hydraulics.site.topology.ground import GroundLine
from hydraulics.site.town import FAR_FROM_NETWORK_M, Basis, Town

_UNSEWERED = "farm", "site"  # only their workers' water reaches a sewer


def peaking_factor(basis: Basis, mean_ls: float) -> float:
    """K of table 5.1."""
    return basis.norms["sewer_peaking"].interpolate("mean_ls", mean_ls, "factor")


def consumer_sewage_ls(town: Town, consumer: Consumer) -> Floats:
    """In each hour, its residents left out."""
    days_m3h = consumer_days_m3h(town, consumer)
    if kind_of(consumer, town.norms) in _UNSEWERED:
        days_m3h = {purpose: days_m3h[purpose] for purpose in ("workers", "showers")}
    return np.asarray(np.sum(list(days_m3h.values()), axis=0) / M3H_PER_LS)


def section_flows(
    town: Town, tree: SewerTree, grounds: Sequence[GroundLine], report: Report
) -> Drainage:
    graph, residents = tree.graph, residents_of(town)
    drains = drains_of(tree, grounds)
    plots = drain_areas(town, residents.areas, drains, town.settings.sewer.drainage, report)
    inflows = _Inflows(len(graph.pipes))
    for plot in plots:
        inflows.areas_ha[plot.section] += plot.area_ha
        inflows.wayside_ls[plot.section] += plot.mean_ls

    connections = []
    heads = cKDTree([pipe.line.coords[0] for pipe in graph.pipes])
    for consumer in town.layers.consumers:
        day_ls = consumer_sewage_ls(town, consumer)
        if day_ls.any() or consumer.fid in residents.at_points_ls:
            section = _section_of(town, consumer, tree, drains, heads, report)
            inflows.wayside_ls[section] += residents.at_points_ls.get(consumer.fid, 0.0)
            inflows.consumers_ls[section] += day_ls
            inflows.consumer_peaks_ls[section] += day_ls.max()
            connections.append(Connection(consumer, section, float(day_ls.max())))

    flows = _summed(town, tree, inflows)
    for end in tree.ends:
        if not any(flows[inlet].design_ls for inlet in tree.inlets[end]):
            report.warn("no_sewage", SewerNode.LAYER, graph.nodes[end])
    return Drainage(flows, plots, tuple(connections))


class _Inflows:
    """What enters each section itself."""

    def __init__(self, count: int) -> None:
        self.areas_ha, self.wayside_ls, self.consumer_peaks_ls = np.zeros((3, count))
        self.consumers_ls = np.zeros((count, HOURS))


def _section_of(
    town: Town, consumer: Consumer, tree: SewerTree, drains: Drains, heads: cKDTree, report: Report
) -> int:
    pipes, section = tree.graph.pipes, drains.nearest(consumer.geometry)
    distance_m = consumer.geometry.distance(pipes[section].line)
    to_head_m, below_head = heads.query(consumer.position)
    if to_head_m <= distance_m + town.settings.town.point_reach_m:
        section = int(below_head)  # at a design point it feeds the section below, not above
    if distance_m > FAR_FROM_NETWORK_M:
        node = tree.graph.nodes[pipes[section].start].name
        report.warn("far_from_sewer", Consumer.LAYER, consumer, node=node, distance_m=distance_m)
    return section


def _summed(town: Town, tree: SewerTree, own: _Inflows) -> tuple[Flow, ...]:
    graph, flows = tree.graph, dict[int, Flow]()
    # From this section and all above it.
    residents_ls, consumers_ls = own.wayside_ls.copy(), own.consumers_ls.copy()
    peaks_ls, typed_ls = own.consumer_peaks_ls.copy(), np.zeros(len(graph.pipes))
    for index in tree.downstream_order:
        start = graph.pipes[index].start
        inlets, feature = list(tree.inlets[start]), graph.nodes[start].feature
        typed_ls[index] = (feature and feature.inflow_ls) or 0.0
        for totals in (residents_ls, consumers_ls, peaks_ls, typed_ls):
            totals[index] += totals[inlets].sum(axis=0)

        is_peaked = town.settings.sewer.peak_consumers
        means_ls = (
            float(own.wayside_ls[index]),
            sum(flows[inlet].mean_ls for inlet in inlets[:1]),
            sum(flows[inlet].mean_ls for inlet in inlets[1:]),
            float(own.consumers_ls[index].mean()) if is_peaked else 0.0,
        )
        peaking = peaking_factor(town, sum(means_ls))
        added_ls = peaks_ls[index]
        if is_peaked:
            # K is for a town's sewage. A plant's shift can bring more than it allows for.
            worst_ls = _worst_hour_ls(town, residents_ls[index], consumers_ls[index])
            added_ls = max(0.0, worst_ls - peaking * sum(means_ls))
        flows[index] = Flow(
            float(own.areas_ha[index]),
            *means_ls,
            peaking=peaking,
            unpeaked_ls=round(float(typed_ls[index] + added_ls), 9),
            day_mean_ls=float(residents_ls[index] + consumers_ls[index].mean())
            + _mean_under(town, typed_ls[index]),
            typed_ls=graph.pipes[index].feature.flow_ls,
        )
    return tuple(flows[index] for index in range(len(graph.pipes)))


def _worst_hour_ls(basis: Basis, residents_ls: float, consumers_ls: Floats) -> float:
    """The residents' peak may fall in any hour, so it is taken with the consumers' worst."""
    return float(peaking_factor(basis, residents_ls) * residents_ls + consumers_ls.max())


def _mean_under(basis: Basis, design_ls: float) -> float:
    """The mean flow that table 5.1 would peak to a typed design flow."""
    if not design_ls:
        return 0.0
    rows = basis.norms["sewer_peaking"].rows
    peaks_ls = [row["mean_ls"] * row["factor"] for row in rows]
    return float(design_ls / np.interp(design_ls, peaks_ls, [row["factor"] for row in rows]))
