"""Rings of the network, and the path that its piezometric profile follows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import accumulate

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from hydraulics.inputs.features import XY, KeptNumber
from hydraulics.inputs.kept_numbers import RING, KeptNumbers, free_numbers
from hydraulics.site.topology.graph import Graph, Route
from hydraulics.water.network import MAIN_SOURCE, WaterGraph, WaterNetwork

_RETRACING_PENALTY = 3.0  # a pipe walked already counts as this many times its length


def distances_along_m(graph: WaterGraph, route: Route) -> list[float]:
    """Of each of the route's nodes from its first."""
    return list(accumulate((graph.pipes[index].length_m for index in route.pipes), initial=0.0))


def find_rings(network: WaterNetwork) -> tuple[Route, ...]:
    """The rings as they lie on the map."""
    graph, ring_pipes = network.graph, sorted(network.ring_pipes)
    lines = shapely.STRtree([graph.pipes[index].line for index in ring_pipes])
    faces = _in_reading_order(shapely.get_parts(shapely.polygonize(lines.geometries)))
    round_faces: list[set[int]] = [set() for _ in faces]
    for face, line in lines.query(shapely.get_exterior_ring(faces), "covers").T.tolist():
        round_faces[face].add(ring_pipes[line])
    return tuple(filter(None, (_clockwise(graph, pipes) for pipes in round_faces)))


def _in_reading_order(faces: NDArray[np.object_]) -> NDArray[np.object_]:
    """In rows from the north-west, as one reads a page. A row is as deep as its top face."""
    xs, ys = shapely.get_coordinates(shapely.centroid(faces)).T
    rest, order = np.argsort(-ys, kind="stable"), []
    while len(rest):
        _, south, _, north = faces[rest[0]].bounds
        is_in_row = ys[rest] >= ys[rest[0]] - (north - south) / 2
        order += sorted(rest[is_in_row], key=lambda face: xs[face])
        rest = rest[~is_in_row]
    return faces[order]


def name_rings(
    graph: WaterGraph, rings: Sequence[Route], kept: Sequence[KeptNumber]
) -> tuple[tuple[str, ...], int]:
    """Their numbers, and the first number after all that are in use or retired."""
    numbers = KeptNumbers(kept, RING)
    found: Sequence[str | None] = [None] * len(rings)
    if kept:
        found = numbers.in_areas([ring_area(graph, ring) for ring in rings])
    new = free_numbers(numbers.taken)
    names = tuple(name or next(new) for name in found)
    used = (int(name) for name in (*names, *numbers.taken) if name.isdecimal())
    return names, max(used, default=0) + 1


def ring_area(graph: WaterGraph, ring: Route) -> shapely.Polygon:
    return shapely.polygons(_ring_points(graph, ring))


def _ring_points(graph: WaterGraph, ring: Route) -> list[XY]:
    points: list[XY] = []
    for index, node in zip(ring.pipes, ring.nodes, strict=False):
        pipe = graph.pipes[index]
        points += pipe.points if node == pipe.start else pipe.points[::-1]
    return points


def independent_rings(
    graph: WaterGraph, mapped: Sequence[Route], pipes: Collection[int]
) -> tuple[Route, ...]:
    """A full set of rings over these pipes: the map's, and more where lines cross unjoined."""
    candidates = [set(ring.pipes) for ring in mapped if set(ring.pipes) <= set(pipes)]
    candidates += sorted(_rings_of_a_tree(graph, pipes), key=len)
    # Gauss's elimination on sets of pipes: a ring is new unless earlier ones add up to it.
    by_last_pipe: dict[int, set[int]] = {}
    rings = []
    for candidate in candidates:
        rest = candidate
        while rest and max(rest) in by_last_pipe:
            rest = rest ^ by_last_pipe[max(rest)]
        if rest:
            by_last_pipe[max(rest)] = rest
            rings.append(_clockwise(graph, candidate))
    return tuple(filter(None, rings))


def _rings_of_a_tree(graph: WaterGraph, pipes: Collection[int]) -> list[set[int]]:
    """The ring that each pipe closes with a tree from the main source; empty for the tree's own."""
    indexes = sorted(pipes)
    kept = Graph(graph.nodes, tuple(graph.pipes[index] for index in indexes))
    to_root: dict[int, set[int]] = {}
    for node, arrival in kept.walk([MAIN_SOURCE]):
        if arrival is None:
            to_root[node] = set()
        else:
            to_root[node] = to_root[kept.pipes[arrival].other_end(node)] | {indexes[arrival]}
    return [to_root[graph.pipes[i].start] ^ to_root[graph.pipes[i].end] ^ {i} for i in pipes]


def outline_route(graph: WaterGraph, rings: Sequence[Route]) -> Route | None:
    """From the main source to the rings' outer contour, and once round it."""
    uses = Counter(pipe for ring in rings for pipe in ring.pipes)
    outline = _clockwise(graph, {pipe for pipe, count in uses.items() if count == 1})
    if outline is None:
        return None
    lead = route_through(graph, [MAIN_SOURCE, outline.nodes[0]])
    return Route((*lead.nodes, *outline.nodes[1:]), (*lead.pipes, *outline.pipes))


def _clockwise(graph: WaterGraph, pipes: set[int]) -> Route | None:
    """The ring that these pipes make, walked from its lowest-numbered node."""
    if not pipes:
        return None
    nodes = [min(min(graph.pipes[i].start, graph.pipes[i].end) for i in pipes)]
    walked: list[int] = []
    while not walked or nodes[-1] != nodes[0]:
        onward = [i for i in graph.pipes_at[nodes[-1]] if i in pipes and i not in walked]
        if not onward:
            return None
        walked.append(onward[0])
        nodes.append(graph.pipes[onward[0]].other_end(nodes[-1]))
    ring = Route(tuple(nodes), tuple(walked))
    if shapely.is_ccw(shapely.linearrings(_ring_points(graph, ring))):
        return Route(ring.nodes[::-1], ring.pipes[::-1])
    return ring


def route_through(graph: WaterGraph, stops: Sequence[int]) -> Route:
    """The shortest walk through the stops in turn, going round rather than back where it can."""
    nodes, pipes = [stops[0]], list[int]()
    for goal in stops[1:]:
        best = _cheapest_links(graph, retraced=set(pipes))
        costs = csr_matrix(
            ([cost for cost, _ in best.values()], tuple(zip(*best, strict=True))),
            shape=(len(graph.nodes),) * 2,
        )
        _, toward_goal = dijkstra(costs, directed=False, indices=goal, return_predecessors=True)
        node = nodes[-1]
        while node != goal and toward_goal[node] >= 0:
            previous, node = node, int(toward_goal[node])
            pipes.append(best[tuple(sorted((previous, node)))][1])
            nodes.append(node)
    return Route(tuple(nodes), tuple(pipes))


def _cheapest_links(
    graph: WaterGraph, retraced: set[int]
) -> dict[tuple[int, ...], tuple[float, int]]:
    """By pair of joined nodes, the cost of the best pipe between them, and that pipe."""
    best: dict[tuple[int, ...], tuple[float, int]] = {}
    for index, pipe in enumerate(graph.pipes):
        cost = pipe.length_m * (_RETRACING_PENALTY if index in retraced else 1)
        ends = tuple(sorted((pipe.start, pipe.end)))
        best[ends] = min(best.get(ends, (cost, index)), (cost, index))
    return best
