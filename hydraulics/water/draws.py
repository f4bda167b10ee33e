"""Spreads the demand over the network: nodal flows, and the head that each node needs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from hydraulics.arrays import Floats
from hydraulics.demand.daily import Demand
from hydraulics.inputs.features import XY, Consumer, District, WaterPipe
from hydraulics.inputs.notation import HOURS
from hydraulics.pressure.curves import M3H_PER_LS
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Pipe, even_shares, points_along
from hydraulics.site.town import FAR_FROM_NETWORK_M, Housing, Town
from hydraulics.water.network import WaterNetwork

# The course, formula 4.44.
GROUND_FLOOR_HEAD_M = 10.0
HEAD_PER_STOREY_M = 4.0

_SIDE_REACH_M = 30.0  # clears half of a wide street
_SAMPLE_STEP_M = 20.0
_LEAST_SAMPLES = 4


@dataclass(frozen=True, eq=False)
class Draws:
    hourly_ls: Floats  # node by hour; a typed negative demand is included as it stands
    reduced_lengths_m: Floats  # district by pipe
    storeys: NDArray[np.int_]  # 0 where a node needs no head
    required_heads_m: Floats


def spread_demand(town: Town, network: WaterNetwork, demand: Demand, report: Report) -> Draws:
    """Nodal flows, q = 0.5·Σq_wayside + q_concentrated: the project guide, formula 3.4."""
    graph = network.graph
    hourly_m3h = np.zeros((len(graph.nodes), HOURS))
    storeys = np.zeros(len(graph.nodes), dtype=int)
    reduced_m = _reduced_lengths_m(town.housing, network)
    for housing, lengths_m in zip(town.housing, reduced_m, strict=True):
        day_m3h = demand.day_m3h(housing.district)
        if day_m3h.any():
            shares = _nodal_shares(network, housing.district, lengths_m, report)
            hourly_m3h += np.outer(shares, day_m3h)
            is_served = shares > 0
            storeys[is_served] = np.maximum(storeys[is_served], housing.storeys)
    for consumer, node in _consumers_at_nodes(town, network, report):
        hourly_m3h[node] += demand.day_m3h(consumer)

    hourly_ls = hourly_m3h / M3H_PER_LS
    for index, graph_node in enumerate(graph.nodes):
        typed = graph_node.feature
        if typed and typed.demand_ls:
            hourly_ls[index] += typed.demand_ls
        if typed and typed.storeys:
            storeys[index] = typed.storeys
        elif not storeys[index]:
            storeys[index] = _storeys_outside_districts(town, network, index, hourly_ls[index])
        if typed and typed.required_head_m:  # so that it needs a head in a fire too
            storeys[index] = max(storeys[index], 1)
    return Draws(hourly_ls, reduced_m, storeys, _required_heads_m(network, storeys))


def _required_heads_m(network: WaterNetwork, storeys: NDArray[np.int_]) -> Floats:
    """Typed, or H = 10 + 4·(n − 1): the course, formula 4.44."""
    heads_m = np.where(storeys > 0, GROUND_FLOOR_HEAD_M + HEAD_PER_STOREY_M * (storeys - 1), 0.0)
    for index, node in enumerate(network.graph.nodes):
        if node.feature and node.feature.required_head_m is not None:
            heads_m[index] = node.feature.required_head_m
    return heads_m


def _nodal_shares(
    network: WaterNetwork, district: District, reduced_m: Floats, report: Report
) -> Floats:
    """Each node's part of the district's demand.

    Pipes draw by their reduced lengths (the project guide, formulas 3.2 and 3.3), half at each end.
    """
    graph = network.graph
    ends = np.array([(pipe.start, pipe.end) for pipe in graph.pipes])
    adjoining_m = np.bincount(ends.ravel(), np.repeat(reduced_m, 2), len(graph.nodes))
    if not adjoining_m.any():
        node = nearest_draw_nodes(network, [district.position])[0]
        adjoining_m[node] = 1
        report.warn("district_without_mains", District.LAYER, district, node=graph.nodes[node].name)
    return np.asarray(adjoining_m / adjoining_m.sum())


def _consumers_at_nodes(
    town: Town, network: WaterNetwork, report: Report
) -> Iterator[tuple[Consumer, int]]:
    consumers = town.layers.consumers
    nearest = nearest_draw_nodes(network, [consumer.position for consumer in consumers])
    for consumer, index in zip(consumers, nearest, strict=True):
        node = network.graph.nodes[index]
        distance_m = consumer.geometry.distance(shapely.Point(node.position))
        if distance_m > FAR_FROM_NETWORK_M:
            report.warn(
                "far_from_node", Consumer.LAYER, consumer, node=node.name, distance_m=distance_m
            )
        yield consumer, index


def nearest_draw_nodes(network: WaterNetwork, points: Sequence[XY]) -> NDArray[np.int_]:
    nodes = network.graph.nodes
    takers = [i for i in range(len(nodes)) if i not in network.sources] or range(len(nodes))
    _, nearest = cKDTree([nodes[i].position for i in takers]).query(np.reshape(points, (-1, 2)))
    return np.asarray(np.array(takers)[nearest], dtype=int)


def _storeys_outside_districts(town: Town, network: WaterNetwork, node: int, day_ls: Floats) -> int:
    if day_ls.max() <= 0:
        if node in network.sources or node in network.bare_nodes:
            return 0
        if town.housing:
            return 1
    point = shapely.Point(network.graph.nodes[node].position)
    around = [h.storeys for h in town.housing if h.district.geometry.intersects(point)]
    return max(around, default=town.settings.demand.storeys)


def _reduced_lengths_m(housing: Sequence[Housing], network: WaterNetwork) -> Floats:
    """Each built-up side of a pipe gives half its length to the district on that side.

    The project guide, section 3.3.
    """
    graph = network.graph
    areas = [_built_up(district) for district in housing]
    reduced_m = np.zeros((len(housing), len(graph.pipes)))
    built = _built_shares(areas, [pipe.line for pipe in graph.pipes])
    for index, pipe in enumerate(graph.pipes if housing else ()):
        shares = built[:, index]
        typed_m = _typed_reduced_length_m(pipe)
        if typed_m is None:
            reduced_m[:, index] = shares * pipe.length_m
        else:
            if not shares.any():
                shares[np.argmin(shapely.distance(areas, pipe.line))] = 1
            reduced_m[:, index] = shares / shares.sum() * typed_m
    # A source's own feed has no house connections, unless nothing else serves the district.
    without_feeds_m = reduced_m.copy()
    untyped_feeds = [i for i in network.feeds if _typed_reduced_length_m(graph.pipes[i]) is None]
    without_feeds_m[:, untyped_feeds] = 0
    return np.where(without_feeds_m.any(axis=1, keepdims=True), without_feeds_m, reduced_m)


def _typed_reduced_length_m(pipe: Pipe[WaterPipe]) -> float | None:
    """A line that is cut into several pipes shares its typed length among them."""
    typed = pipe.feature
    if typed.reduced_length_m is not None:
        return typed.reduced_length_m * abs(pipe.span[1] - pipe.span[0])
    return None if typed.built_sides is None else typed.built_sides / 2 * pipe.length_m


def _built_up(housing: Housing) -> shapely.Geometry:
    """The blocks with the streets between them closed up."""
    grown = shapely.union_all(shapely.buffer(housing.plots, _SIDE_REACH_M, join_style="mitre"))
    area = grown.buffer(-_SIDE_REACH_M, join_style="mitre")
    shapely.prepare(area)
    return area


def _built_shares(areas: Sequence[shapely.Geometry], lines: Sequence[shapely.LineString]) -> Floats:
    """By area and line, the share of the line's two sides that lies in the area."""
    shares, streets = np.zeros((len(areas), len(lines))), np.array(lines, dtype=object)
    steps = np.maximum(_LEAST_SAMPLES, np.round(shapely.length(streets) / _SAMPLE_STEP_M))
    for count in np.unique(steps):
        sides = _side_points(streets[steps == count], int(count))
        for row, area in zip(shares, areas, strict=True):
            row[steps == count] = shapely.contains_xy(area, sides[..., 0], sides[..., 1]).mean(1)
    return shares


def _side_points(lines: NDArray[np.object_], steps: int) -> Floats:
    """By line, points at even steps along both sides of the street."""
    shares = np.tile(even_shares(steps + 1), len(lines))
    marks = points_along(np.repeat(lines, steps + 1), shares).reshape(len(lines), -1, 2)
    ahead = np.diff(marks, axis=1)
    lengths_m = np.maximum(np.hypot(ahead[..., :1], ahead[..., 1:]), 1e-9)
    left = ahead[..., ::-1] * (-1, 1) / lengths_m
    middles = marks[:, :-1] + ahead / 2
    return np.concatenate([middles + left * _SIDE_REACH_M, middles - left * _SIDE_REACH_M], axis=1)
