"""One regime on the network's diagram: flows, losses, misclosures and a flag at every node."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit import symbols
from dxf_export.kit.canvas import LARGE, SMALL, Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.marks import water_node_mark, water_pipe_layer
from dxf_export.water.schematic import Schematic
from dxf_export.water.views import (
    LABEL_MM,
    View,
)
from hydraulics.inputs.features import XY, position_of
from hydraulics.site.topology.graph import bearing_deg
from hydraulics.water.balancing import ring_turns
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import PEAK
from hydraulics.water.routes import ring_area
from styles.cad import text_width
from styles.wording import Wording

PIPE_LABEL_GAPS_MM = 2.2, 4
_LEAST_ARROWED_LS = 0.005  # less is printed as zero
_LEAST_ARROWED_MM = 7
_ARROW_SCALE = 1.5
_NAME_IN_A_NODE_MM = 2 * symbols.SCHEME_NODE.radius - 1.6
_LEAST_LABELLED_RING_MM2 = 150
_RING_LABEL_REACH = 0.7  # of the way from the ring's middle to its nearest pipe


class RegimeDiagram:
    def __init__(
        self, canvas: Canvas, view: View, water: WaterDesign, name: str, say: Wording
    ) -> None:
        self._canvas, self._view, self._water, self._say = canvas, view, water, say
        self._regime = water.regimes[name]
        self._schematic = Schematic.of(water.graph, view.mm_per_m)
        self._obstacles: list[BaseGeometry] = []

    def draw(self) -> list[tuple[str, str]]:
        """Returns the labels that found no room, by whose they are."""
        graph, view, say = self._water.graph, self._view, self._say
        lines = {i: line for i in range(len(graph.pipes)) if (line := self._draw_pipe(i))}
        points = {i: at for i, xy in enumerate(self._schematic.positions) if (at := view.point(xy))}
        flags = {index: self._draw_node(index, at) for index, at in points.items()}
        nodes = [shapely.Point(at).buffer(symbols.SCHEME_NODE.radius) for at in points.values()]
        labeller, unplaced = Labeller(self._canvas, view.zone, self._obstacles, nodes), []
        labels = {index: self._pipe_label(index) for index in lines}

        def put_flag(index: int) -> None:
            if not labeller.flag(flags[index], points[index], symbols.SCHEME_NODE.radius):
                owner = say("subject.water_nodes", name=graph.nodes[index].name)
                unplaced.append((owner, "; ".join(flags[index].lines)))

        def put_along(index: int) -> bool:
            sizes = labels[index], replace(labels[index], height=SMALL)
            return any(labeller.along(one, lines[index], PIPE_LABEL_GAPS_MM) for one in sizes)

        def put_on_leader(index: int) -> bool:
            sizes = labels[index], replace(labels[index], height=SMALL)
            return any(labeller.on_leader(one, position_of(lines[index])) for one in sizes)

        if self._regime.dictating in points:  # its flag matters most
            put_flag(self._regime.dictating)
        crowded = [index for index in lines if not put_along(index)]
        for index in points:
            if index != self._regime.dictating:
                put_flag(index)
        for index in crowded:
            if not put_on_leader(index):
                owner = say("subject.water_pipes", name=graph.pipes[index].name)
                unplaced.append((owner, "; ".join(labels[index].lines)))
        self._label_rings(labeller)
        return unplaced

    def _draw_pipe(self, index: int) -> BaseGeometry | None:
        pipe, flow_ls = self._water.graph.pipes[index], self._regime.flows_ls[index]
        is_shut = index in (self._regime.shut_pipe, *self._water.network.closed)
        layer = "WATER-SHUT" if is_shut else water_pipe_layer(pipe)
        line = self._view.draw_pipe(
            self._canvas, self._schematic.lines[index], layer, symbols.SCHEME_NODE.radius
        )
        if line is not None:
            self._obstacles.append(line)
            self._obstacles += draw_flow_arrow(self._canvas, line, flow_ls)
        return line

    def _pipe_label(self, index: int) -> Label:
        water, regime, say = self._water, self._regime, self._say
        pipe, device = water.graph.pipes[index], water.network.devices.get(index)
        count = pipe.feature.lines or 1
        times = f"{count}×" if count > 1 else ""
        flow_ls = abs(regime.flows_ls[index]) / count
        figures = map(
            say.number, (flow_ls, regime.velocities_ms[index], regime.headlosses_m[index])
        )
        lines = [
            f"{say.number(pipe.length_m, 0)} – {times}Ø{water.sizes[index].diameter_mm}",
            times + " – ".join(figures),
        ]
        cause = water.size_reasons[index].cause
        if regime is water.regimes[PEAK] and cause != PEAK:
            lines.append(f"Ø: {say(f'sized_by.{cause}')}")
        if index == regime.shut_pipe:
            lines.append(say("scheme.shut_line" if times else "scheme.shut"))
        if device:
            added_m = regime.device_head_m(pipe.start, pipe.end, index)
            added_m *= 1 if device.inlet == pipe.start else -1
            lines.append(say(f"scheme.{device.kind}", head=added_m))
        return Label(lines, LABEL_MM, "WATER-TEXT")

    def _draw_node(self, index: int, at: XY) -> Label:
        """Returns its flag."""
        regime, say, node = self._regime, self._say, self._water.graph.nodes[index]
        load = regime.load
        symbol = symbols.DICTATING_NODE if index == regime.dictating else symbols.SCHEME_NODE
        self._obstacles.append(symbol.put(self._canvas, at))
        mark, lines = water_node_mark(self._water.graph, index, say), []
        fits = draw_node_name(self._canvas, node.name, at)
        if mark != node.name or not fits:
            lines.append(mark)
        if index in self._water.network.sources:
            lines.append(say("scheme.supply", flow=float(load.supplies_ls[index])))
        fire_ls = float(load.fires_ls.get(index, 0))
        if load.draws_ls[index] or not lines:
            lines.append(f"q={say.number(load.draws_ls[index] - fire_ls)}")
        if fire_ls:
            lines.append(say("scheme.fire", flow=fire_ls))
        levels_m = regime.heads_m[index], node.ground_m, regime.free_heads_m[index]
        return Label([*lines, *map(say.number, levels_m)])

    def _label_rings(self, labeller: Labeller) -> None:
        """Misclosures are those of the losses as printed."""
        water, regime = self._water, self._regime
        printed_m = regime.headlosses_m.round(2) * np.where(regime.flows_ls < 0, -1, 1)
        broken = {regime.shut_pipe, *water.network.devices}
        for number, ring in zip(water.ring_names, water.rings, strict=True):
            lines = [self._say("scheme.ring", number=number)]
            if broken.isdisjoint(ring.pipes):
                misclosure_m = float(ring_turns(water, [ring])[0] @ printed_m)
                lines.append(f"Δh={self._say.number(misclosure_m)}")
            area = self._view.seen(ring_area(water.graph, ring).buffer(0))
            label_in_ring(labeller, Label(lines, LARGE - 1), area)


def draw_flow_arrow(canvas: Canvas, line: BaseGeometry, flow_ls: float) -> list[BaseGeometry]:
    """Midway along the line's longest straight run. Returns what it covers, if it is drawn."""
    if abs(flow_ls) < _LEAST_ARROWED_LS or line.length <= _LEAST_ARROWED_MM:
        return []
    start, end = max(pairwise(line.coords), key=lambda run: math.dist(*run))
    at = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    angle_deg = bearing_deg(start, end) + (180 if flow_ls < 0 else 0)
    return [symbols.WATER_ARROW.put(canvas, at, angle_deg, _ARROW_SCALE)]


def draw_node_name(canvas: Canvas, name: str, at: XY) -> bool:
    """Inside the node's circle. Returns whether it fits there."""
    fits = text_width(name, SMALL) <= _NAME_IN_A_NODE_MM
    if fits:
        canvas.text(name, at)
    return fits


def label_in_ring(labeller: Labeller, label: Label, area: BaseGeometry) -> None:
    if area.area <= _LEAST_LABELLED_RING_MM2:
        return
    middle = area.centroid if area.contains(area.centroid) else area.point_on_surface()
    at, reach = (middle.x, middle.y), shapely.distance(middle, area.boundary) * _RING_LABEL_REACH
    if not labeller.near(label, at, reach):
        labeller.near(replace(label, height=SMALL), at, reach)
