"""Rings of the network, and the path that its piezometric profile follows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence

import shapely
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from hydraulics.inputs.features import KeptNumber
from hydraulics.inputs.kept_numbers import RING, KeptNumbers, free_numbers
from hydraulics.site.topology.graph import Graph, Route
from hydraulics.water.network import WaterGraph, WaterNetwork

_RETRACING_PENALTY = 3.0


def find_rings(network: WaterNetwork) -> tuple[Route, ...]:
    """The rings as they lie on the map, in rows from the north-west, as one reads a page."""
    graph, open_pipes = network.graph, sorted(network.ring_pipes)
    lines = shapely.STRtree([graph.pipes[index].line for index in open_pipes])
    faces = sorted(
        shapely.get_parts(shapely.polygonize(lines.geometries)), key=lambda f: -f.centroid.y
    )
    rings = []
    while faces:
        _, south, _, north = faces[0].bounds
        row_m = faces[0].centroid.y - (north - south) / 2
        count = next((i for i, face in enumerate(faces) if face.centroid.y < row_m), len(faces))
        for face in sorted(faces[:count], key=lambda face: face.centroid.x):
            pipes = {open_pipes[i] for i in lines.query(face.exterior, predicate="covers")}
            rings.append(_clockwise(graph, pipes))
        faces = faces[count:]
    return tuple(filter(None, rings))


def name_rings(
    graph: WaterGraph, rings: Sequence[Route], kept: Sequence[KeptNumber]
) -> tuple[tuple[str, ...], int]:
    """Their numbers, and the first number after all that are in use or retired."""
    numbers = KeptNumbers(kept, RING)
    found = numbers.in_areas([ring_area(graph, ring) for ring in rings])
    new = free_numbers(numbers.taken)
    names = tuple(name or next(new) for name in found)
    used = (int(name) for name in (*names, *numbers.taken) if name.isdecimal())
    return names, max(used, default=0) + 1


def ring_area(graph: WaterGraph, ring: Route) -> shapely.Polygon:
    steps = zip(ring.pipes, ring.nodes, strict=False)
    return shapely.Polygon([xy for i, n in steps for xy in graph.pipes[i].line_from(n).coords])


def independent_rings(
    graph: WaterGraph, mapped: Sequence[Route], pipes: Collection[int]
) -> tuple[Route, ...]:
    """A full set of rings over these pipes: the map's, and more where lines cross unjoined."""
    kept = Graph(graph.nodes, tuple(graph.pipes[index] for index in sorted(pipes)))
    to_root: dict[int, set[int]] = {}
    for node, arrival in kept.walk([0]):
        above = set() if arrival is None else to_root[kept.pipes[arrival].other_end(node)]
        to_root[node] = above if arrival is None else above | {sorted(pipes)[arrival]}
    closing = (to_root[graph.pipes[i].start] ^ to_root[graph.pipes[i].end] ^ {i} for i in pipes)
    candidates = [set(ring.pipes) for ring in mapped if set(ring.pipes) <= set(pipes)]
    basis: dict[int, set[int]] = {}
    rings = []
    for candidate in (*candidates, *sorted(closing, key=len)):
        rest = candidate
        while rest and max(rest) in basis:
            rest = rest ^ basis[max(rest)]
        if rest:
            basis[max(rest)] = rest
            rings.append(_clockwise(graph, candidate))
    return tuple(filter(None, rings))


def outline_route(graph: WaterGraph, rings: Sequence[Route]) -> Route | None:
    """From the main source to the rings' outer contour, and once round it."""
    uses = Counter(pipe for ring in rings for pipe in ring.pipes)
    outline = _clockwise(graph, {pipe for pipe, count in uses.items() if count == 1})
    if outline is None:
        return None
    lead = route_through(graph, [0, outline.nodes[0]])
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
    return (
        Route(ring.nodes[::-1], ring.pipes[::-1])
        if ring_area(graph, ring).exterior.is_ccw
        else ring
    )


def route_through(graph: WaterGraph, stops: Sequence[int]) -> Route:
    """The shortest walk through the stops in turn, going round rather than back where it can."""
    nodes, pipes = [stops[0]], list[int]()
    for goal in stops[1:]:
        retraced = set(pipes)
        best: dict[tuple[int, ...], tuple[float, int]] = {}
        for index, pipe in enumerate(graph.pipes):
            cost = pipe.length_m * (_RETRACING_PENALTY if index in retraced else 1)
            ends = tuple(sorted((pipe.start, pipe.end)))
            best[ends] = min(best.get(ends, (cost, index)), (cost, index))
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
