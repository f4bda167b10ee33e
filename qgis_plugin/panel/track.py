"""A route laid out straight, so that a distance in a profile and a place on the map correspond."""

from __future__ import annotations

from bisect import bisect_right
from itertools import accumulate
from typing import Any

import shapely

from hydraulics.inputs.features import XY, along
from hydraulics.site.topology.graph import Graph, Route
from qgis_plugin.panel.map_link import nearest


class Track:
    def __init__(self, graph: Graph[Any, Any], route: Route) -> None:
        pipes = [graph.pipes[index] for index in route.pipes]
        self.route = route
        self.lines = [pipe.line_from(node) for pipe, node in zip(pipes, route.nodes, strict=False)]
        self.names = [graph.nodes[node].name for node in route.nodes]
        self.distances_m = list(accumulate((pipe.length_m for pipe in pipes), initial=0.0))
        self._shapes = shapely.STRtree(self.lines)

    def step_at(self, distance_m: float) -> int:
        """Which of the route's pipes lies there."""
        return min(max(bisect_right(self.distances_m, distance_m) - 1, 0), len(self.lines) - 1)

    def place_at(self, distance_m: float) -> XY:
        step = self.step_at(distance_m)
        first_m, last_m = self.distances_m[step : step + 2]
        share = max((distance_m - first_m) / (last_m - first_m), 0)
        point = self.lines[step].interpolate(share, normalized=True)
        return point.x, point.y

    def distance_to(self, point: shapely.Point, reach_m: float) -> float | None:
        step = nearest(self._shapes, point, reach_m)
        if step is None:
            return None
        first_m, last_m = self.distances_m[step : step + 2]
        return first_m + (last_m - first_m) * along(self.lines[step], point, as_share=True)
