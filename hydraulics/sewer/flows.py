"""Sewage flows: from blocks and consumers to each section's design flow."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import cKDTree

from hydraulics.demand.consumers import consumer_days_m3h, kind_of
from hydraulics.features import Consumer, District, SewerNode, along, position_of
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.problems import Place, Report
from hydraulics.sewer.tree import SewerTree
from hydraulics.terrain import Floats
from hydraulics.topology.ground import GroundLine
from hydraulics.town import FAR_FROM_NETWORK_M, M2_PER_HA, Town, polygons_of

_SECONDS_A_DAY = 86_400
_FRONTAGE_REACH_M = 40.0
_LARGEST_BLOCK_HA = 15.0
_CELL_M = 100.0
_MOST_CELLS = 2500
_UNSEWERED = "farm", "site"  # only their workers' water reaches a sewer


@dataclass(frozen=True)
class Flow:
    """Mean flows that enter at a section's upper end, and the design flow that they give."""

    area_ha: float
    wayside_ls: float
    transit_ls: float
    lateral_ls: float
    concentrated_ls: float
    peaking: float
    unpeaked_ls: float  # design flows from here and above, added after peaking

    @property
    def mean_ls(self) -> float:
        return self.wayside_ls + self.transit_ls + self.lateral_ls + self.concentrated_ls

    @property
    def design_ls(self) -> float:
        return self.peaking * self.mean_ls + self.unpeaked_ls


def section_flows(
    town: Town, tree: SewerTree, grounds: Sequence[GroundLine], report: Report
) -> tuple[Flow, ...]:
    graph = tree.graph
    areas_ha, wayside_ls = _drain_blocks(town, tree, grounds, report)
    concentrated_ls, unpeaked_ls = _drain_consumers(town, tree, wayside_ls, report)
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
        )
    for end in tree.ends:
        if not any(flows[inlet].design_ls for inlet in tree.inlets[end]):
            report.warn("no_sewage", SewerNode.LAYER, graph.nodes[end])
    return tuple(flows[index] for index in range(len(graph.pipes)))


def _drain_blocks(
    town: Town, tree: SewerTree, grounds: Sequence[GroundLine], report: Report
) -> tuple[Floats, Floats]:
    """Area and mean flow that reach each section, every block draining to its lower side."""
    lines = shapely.STRtree([pipe.line for pipe in tree.graph.pipes])
    areas_ha, flows_ls = np.zeros((2, len(grounds)))
    for housing in town.housing:
        modulus = housing.population * housing.norm_l_day / _SECONDS_A_DAY / housing.area_ha
        far = []
        for block in housing.plots if housing.population else ():
            is_whole = block.area <= _LARGEST_BLOCK_HA * M2_PER_HA
            for plot in [block] if is_whole else _cells(block):
                section = _lower_side(plot, lines, grounds) if is_whole else None
                if section is None:
                    section = int(lines.query_nearest(plot.centroid).min())
                    if plot.distance(lines.geometries[section]) > FAR_FROM_NETWORK_M:
                        far.append(plot)
                areas_ha[section] += plot.area / M2_PER_HA
                flows_ls[section] += plot.area / M2_PER_HA * modulus
        if far:
            place = Place(housing.district.label, position_of(far[0]))
            area_ha = sum(plot.area for plot in far) / M2_PER_HA
            report.warn("blocks_far_from_sewer", District.LAYER, place, area_ha=area_ha)
    return areas_ha, flows_ls


def _lower_side(
    block: shapely.Polygon, lines: shapely.STRtree, grounds: Sequence[GroundLine]
) -> int | None:
    margin = block.buffer(_FRONTAGE_REACH_M, quad_segs=2)
    near = np.sort(lines.query(margin, predicate="intersects"))
    frontages = shapely.intersection(lines.geometries[near], margin)
    if not shapely.length(frontages).any():
        return None
    # A sewer that only touches a corner is no side of the block.
    is_side = shapely.length(frontages) >= shapely.length(frontages).max() / 2
    levels_m = {}
    for section, frontage in zip(near[is_side], frontages[is_side], strict=True):
        share = along(lines.geometries[section], frontage.centroid, as_share=True)
        ground = grounds[section]
        levels_m[int(section)] = round(ground.level_at(share * ground.distances_m[-1]), 3)
    return min(levels_m, key=levels_m.__getitem__)


def _cells(area: shapely.Polygon) -> tuple[shapely.Polygon, ...]:
    """An area too large to be one block, cut up so that each part drains to its nearest sewer."""
    west, south, east, north = area.bounds
    step_m = max(_CELL_M, math.sqrt((east - west) * (north - south) / _MOST_CELLS))
    x, y = (
        a.ravel()
        for a in np.meshgrid(np.arange(west, east, step_m), np.arange(south, north, step_m))
    )
    return polygons_of(shapely.intersection(shapely.box(x, y, x + step_m, y + step_m), area))


def _drain_consumers(
    town: Town, tree: SewerTree, wayside_ls: Floats, report: Report
) -> tuple[Floats, Floats]:
    """Mean and unpeaked flows of consumers by section; their residents join `wayside_ls`."""
    pipes = tree.graph.pipes
    lines = shapely.STRtree([pipe.line for pipe in pipes])
    heads = cKDTree([pipe.line.coords[0] for pipe in pipes])
    concentrated_ls, unpeaked_ls = np.zeros((2, len(pipes)))
    for consumer in town.layers.consumers:
        section = int(lines.query_nearest(consumer.geometry).min())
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
        wayside_ls[section] += people * town.settings.demand.norm_l_day / _SECONDS_A_DAY
        days_m3h = consumer_days_m3h(town, consumer)
        if kind_of(consumer, town.norms) in _UNSEWERED:
            days_m3h = {purpose: days_m3h[purpose] for purpose in ("workers", "showers")}
        day_ls = np.sum(list(days_m3h.values()), axis=0) / M3H_PER_LS
        if town.settings.sewer.peak_consumers:
            concentrated_ls[section] += day_ls.mean()
        else:
            unpeaked_ls[section] += day_ls.max()
    return concentrated_ls, unpeaked_ls
