"""A small plan of the network that shows where a profile runs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import shapely

from dxf_export.kit.canvas import LARGE, MEDIUM, Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.paper import Zone
from dxf_export.water.views import fitted, hung_high, size_on_ground
from hydraulics.inputs.features import XY
from hydraulics.inputs.network import Network
from hydraulics.site.topology.graph import Graph, Route
from styles.wording import Wording

_TITLE_MM = 11
_MARGIN_MM = 10
_LEAST_MM = 70
_TALLEST_MM = 260
_MOST_PIPES = 1500  # more make a blot at this size
_NODE_MM = 0.9


@dataclass(frozen=True)
class RouteKey:
    graph: Graph[Any, Any]
    routes: Sequence[Route]
    network: Network

    @property
    def shape(self) -> XY:
        """Its proportions, with the title and margins."""
        width_m, height_m = size_on_ground(self.graph)
        margins_m = max(width_m, height_m) / 4
        return width_m + margins_m, height_m + margins_m

    def draw(self, paper: Canvas, free: Zone, say: Wording) -> None:
        """At the top of the free zone, if that is large enough."""
        graph, layer = self.graph, self.network.cad_layer("PIPES")
        if free.shorter_side < _LEAST_MM or len(graph.pipes) > _MOST_PIPES:
            return
        paper.text(say("profile.route_key"), (free.centre[0], free.top - 5), LARGE)
        zone = replace(
            free, top=free.top - _TITLE_MM, bottom=max(free.bottom, free.top - _TALLEST_MM)
        )
        view = hung_high(graph, fitted(graph, zone, _MARGIN_MM), _MARGIN_MM)
        on_routes = {index for route in self.routes for index in route.pipes}
        obstacles = [view.placed(pipe.line).simplify(0.2) for pipe in graph.pipes]
        for index, line in enumerate(obstacles):
            paper.outline(line, layer if index in on_routes else "BASE-BLOCKS")
        labeller = Labeller(paper, view.zone, obstacles)
        for index in dict.fromkeys(node for route in self.routes for node in route.nodes):
            node = graph.nodes[index]
            at = view.placed(shapely.Point(node.position)).coords[0]
            label = Label([node.name], MEDIUM)
            if labeller.beside(label, at, 2 * _NODE_MM) or labeller.on_leader(label, at):
                paper.circle(at, _NODE_MM, layer)
