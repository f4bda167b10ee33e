"""A small plan of the network that shows where a profile runs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import shapely

from dxf_export.kit.canvas import LARGE, MEDIUM
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.tables import Panels
from dxf_export.water.views import fitted
from hydraulics.inputs.network import Network
from hydraulics.site.topology.graph import Graph, Route
from styles.wording import Wording

_TITLE_MM = 11
_MARGIN_MM = 10
_LEAST_MM = 70
_TALLEST_MM = 260
_MOST_PIPES = 1500  # more make a blot at this size
_NODE_MM = 0.9


def draw_route_key(
    panels: Panels, graph: Graph[Any, Any], routes: Sequence[Route], network: Network, say: Wording
) -> None:
    """In what is left of the present zone, if that is enough."""
    if panels.room.shorter_side < _LEAST_MM or len(graph.pipes) > _MOST_PIPES:
        return
    paper, whole = panels.take(min(panels.room_mm, _TALLEST_MM))
    paper.text(say("profile.route_key"), (whole.centre[0], whole.top - 5), LARGE)
    view = fitted(graph, replace(whole, top=whole.top - _TITLE_MM), _MARGIN_MM)
    on_routes = {index for route in routes for index in route.pipes}
    obstacles = [view.placed(pipe.line).simplify(0.2) for pipe in graph.pipes]
    for index, line in enumerate(obstacles):
        paper.outline(line, network.cad_layer("PIPES") if index in on_routes else "BASE-BLOCKS")
    nodes = [graph.nodes[n] for n in dict.fromkeys(n for route in routes for n in route.nodes)]
    labeller = Labeller(paper, view.zone, obstacles)
    for node in nodes:
        at = view.placed(shapely.Point(node.position)).coords[0]
        if labeller.beside(Label([node.name], MEDIUM), at, 2 * _NODE_MM):
            paper.circle(at, _NODE_MM, network.cad_layer("PIPES"))
