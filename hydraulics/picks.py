"""Turns the points that the user picked on the map into routes through the networks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import shapely

from hydraulics.gravity.design import SewerDesign
from hydraulics.inputs.features import Pick, along
from hydraulics.problems import Report
from hydraulics.site.topology.graph import Graph, N, P, Route
from hydraulics.water.design import WaterDesign
from hydraulics.water.routes import ring_area, route_through

_REACH_M = 150.0


@dataclass(frozen=True)
class Picked:
    pick: Pick
    route: Route


def resolve_picks(
    picks: Sequence[Pick], water: WaterDesign | None, sewers: Sequence[SewerDesign], report: Report
) -> tuple[Picked, ...]:
    """Picks are points, not names, so they follow the network through later edits."""
    found = []
    for pick in picks:
        points = list(shapely.get_parts(pick.geometry))
        sewer = next((one for one in sewers if pick.kind in one.network.pick_kinds), None)
        if sewer:
            route = _sewer_route(sewer, points)
        elif pick.kind in ("water_path", "water_main") and water:
            route = _water_path(water, points)
        elif pick.kind == "ring" and water:
            route = _ring(water, points[0])
        else:
            continue  # its network's own errors say why
        if route and route.pipes:
            found.append(Picked(pick, route))
        else:
            report.warn("pick_lost", Pick.LAYER, pick)
    return tuple(found)


def _nearest_pipe(graph: Graph[N, P], point: shapely.Point) -> int | None:
    distances_m = shapely.distance([pipe.line for pipe in graph.pipes], point)
    return int(distances_m.argmin()) if distances_m.min() <= _REACH_M else None


def _nearest_node(graph: Graph[N, P], point: shapely.Point) -> int | None:
    index = _nearest_pipe(graph, point)
    if index is None:
        return None
    pipe = graph.pipes[index]
    return pipe.start if along(pipe.line, point, as_share=True) < 0.5 else pipe.end


def _sewer_route(sewer: SewerDesign, points: Sequence[shapely.Point]) -> Route | None:
    """From the section under the first point down to the outfall, or to the second point."""
    graph = sewer.graph
    outlets = {pipe.start: index for index, pipe in enumerate(graph.pipes)}
    pipe = _nearest_pipe(graph, points[0])
    if pipe is None:
        return None
    last = _nearest_node(graph, points[-1]) if len(points) > 1 else None
    nodes, pipes = [graph.pipes[pipe].start], []
    while pipe is not None:
        pipes.append(pipe)
        nodes.append(graph.pipes[pipe].end)
        pipe = None if nodes[-1] == last else outlets.get(nodes[-1])
    return Route(tuple(nodes), tuple(pipes))


def _water_path(water: WaterDesign, points: Sequence[shapely.Point]) -> Route | None:
    """Through the nodes in turn; to a single node, from the main source."""
    stops = [node for point in points if (node := _nearest_node(water.graph, point)) is not None]
    if len(stops) < len(points):
        return None
    return route_through(water.graph, stops if len(stops) > 1 else [0, *stops])


def _ring(water: WaterDesign, point: shapely.Point) -> Route | None:
    areas = {ring: ring_area(water.graph, ring) for ring in water.rings}
    around = [ring for ring, area in areas.items() if area.intersects(point)]
    return min(around, key=lambda ring: areas[ring].area, default=None)
