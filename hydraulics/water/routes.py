"""Rings of the network, and the path that its piezometric profile follows."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import shapely
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from hydraulics.topology.graph import Route
from hydraulics.water.network import WaterGraph

_RETRACING_PENALTY = 3.0


def find_rings(graph: WaterGraph) -> tuple[Route, ...]:
    """The rings as they lie on the map, each walked clockwise from its lowest-numbered node."""
    lines = [pipe.line for pipe in graph.pipes]
    index = shapely.STRtree(lines)
    rings = []
    for face in shapely.get_parts(shapely.polygonize(lines)):
        remaining = set(index.query(face.exterior, predicate="covers").tolist())
        nodes = [min(min(graph.pipes[i].start, graph.pipes[i].end) for i in remaining)]
        pipes: list[int] = []
        while not pipes or nodes[-1] != nodes[0]:
            onward = [i for i in graph.pipes_at[nodes[-1]] if i in remaining]
            if not onward:
                break
            remaining.remove(onward[0])
            pipes.append(onward[0])
            nodes.append(graph.pipes[onward[0]].other_end(nodes[-1]))
        ring = Route(tuple(nodes), tuple(pipes))
        outline = [
            xy
            for i, n in zip(pipes, nodes, strict=False)
            for xy in graph.pipes[i].line_from(n).coords
        ]
        if ring.is_ring and shapely.Polygon(outline).area > 0:
            is_anticlockwise = shapely.LinearRing(outline).is_ccw
            rings.append(Route(ring.nodes[::-1], ring.pipes[::-1]) if is_anticlockwise else ring)
    return tuple(sorted(rings, key=lambda ring: sorted(ring.nodes)))


def route_through(graph: WaterGraph, stops: Sequence[int]) -> Route:
    """The shortest walk through the stops in turn, going round rather than back where it can."""
    nodes, pipes = [stops[0]], list[int]()
    for start, goal in pairwise(stops):
        best: dict[tuple[int, ...], tuple[float, int]] = {}
        for index, pipe in enumerate(graph.pipes):
            cost = pipe.length_m * (_RETRACING_PENALTY if index in pipes else 1)
            ends = tuple(sorted((pipe.start, pipe.end)))
            best[ends] = min(best.get(ends, (cost, index)), (cost, index))
        costs = csr_matrix(
            ([cost for cost, _ in best.values()], tuple(zip(*best, strict=True))),
            shape=(len(graph.nodes),) * 2,
        )
        _, toward_goal = dijkstra(costs, directed=False, indices=goal, return_predecessors=True)
        node = start
        while node != goal:
            previous, node = node, int(toward_goal[node])
            pipes.append(best[tuple(sorted((previous, node)))][1])
            nodes.append(node)
    return Route(tuple(nodes), tuple(pipes))
