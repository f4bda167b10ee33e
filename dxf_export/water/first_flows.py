"""The first guess of the flows, from which a Lobachev–Cross table starts, on a small diagram."""

from __future__ import annotations

from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit import symbols
from dxf_export.kit.canvas import LARGE, SMALL, Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.paper import Zone
from dxf_export.marks import water_pipe_layer
from dxf_export.water.diagram import (
    PIPE_LABEL_GAPS_MM,
    draw_flow_arrow,
    draw_node_name,
    label_in_ring,
)
from dxf_export.water.schematic import Schematic
from dxf_export.water.views import LABEL_MM, View, fitted, hung_high, usual_pipe_mm
from hydraulics.inputs.features import position_of
from hydraulics.water.balancing import Balancing
from hydraulics.water.design import WaterDesign
from hydraulics.water.routes import ring_area
from styles.wording import Wording

_HEADING_MM = 11
_MARGIN_MM = 12
_LEAST_ZONE_MM = 70
_LEAST_PIPE_MM = 25  # for a flow between two nodes' circles


def first_flows_view(water: WaterDesign, zone: Zone) -> View | None:
    """Under its heading. None where the zone is too small to read it in."""
    if zone.shorter_side < _LEAST_ZONE_MM:
        return None
    view = fitted(water.graph, replace(zone, top=zone.top - _HEADING_MM), _MARGIN_MM)
    is_legible = usual_pipe_mm(water.graph, view) >= _LEAST_PIPE_MM
    return hung_high(water.graph, view, _MARGIN_MM) if is_legible else None


def draw_first_flows(
    paper: Canvas, view: View, water: WaterDesign, table: Balancing, regime: str, say: Wording
) -> None:
    graph, radius, zone = water.graph, symbols.SCHEME_NODE.radius, view.zone
    heading = say("balancing.first_flows", regime=regime)
    paper.text(heading, (zone.centre[0], zone.top + 6), LARGE, max_width=zone.width - 4)
    schematic, flows_ls = Schematic.of(graph, view.mm_per_m), table.steps[0].flows_ls
    lines: dict[int, BaseGeometry] = {}
    arrows = []
    for index, pipe in enumerate(graph.pipes):
        if line := view.draw_pipe(paper, schematic.lines[index], water_pipe_layer(pipe), radius):
            lines[index] = line
            arrows += draw_flow_arrow(paper, line, flows_ls[index])
    points = {i: at for i, xy in enumerate(schematic.positions) if (at := view.point(xy))}
    nodes = [symbols.SCHEME_NODE.put(paper, at) for at in points.values()]
    circles = [shapely.Point(at).buffer(radius) for at in points.values()]
    labeller = Labeller(paper, zone, [*lines.values(), *arrows, *nodes], circles)
    for index, at in points.items():
        if not draw_node_name(paper, name := graph.nodes[index].name, at):
            labeller.beside(Label([name]), at, radius + 1)
    for index, line in lines.items():
        label = Label([say.number(abs(flows_ls[index]))], LABEL_MM, "WATER-TEXT")
        if not labeller.along(label, line, PIPE_LABEL_GAPS_MM):
            labeller.on_leader(replace(label, height=SMALL), position_of(line))
    for name, ring in zip(table.ring_names, table.rings, strict=True):
        area = view.seen(ring_area(graph, ring).buffer(0))
        label_in_ring(labeller, Label([say("scheme.ring", number=name)], LABEL_MM), area)
