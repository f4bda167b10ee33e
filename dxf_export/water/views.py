"""The network as a diagram, fitted to a part of a sheet or spread over several."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from dxf_export.kit.canvas import Canvas
from dxf_export.kit.paper import Paper, Zone
from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import Graph
from hydraulics.water.network import WaterGraph

_FOOT_MM = 74
_MARGIN_MM = 38
_EDGE_MM = 6  # of a view, kept clear of pipes
_NOTE_COLUMN_MM = 290
_MOST_TILES_ACROSS = 4
_ZOOM_WORTH_TILING = 1.2

HEADING_MM = 7.0  # the lettering over a view
LABEL_MM = 3.0


@dataclass(frozen=True)
class View:
    zone: Zone
    centre: XY  # on the map
    mm_per_m: float

    def placed(self, shape: BaseGeometry) -> BaseGeometry:
        shift = np.array(self.zone.centre)
        return shapely.transform(shape, lambda xy: (xy - self.centre) * self.mm_per_m + shift)

    def seen(self, shape: BaseGeometry) -> BaseGeometry:
        return self.placed(shape).intersection(self.zone.box.buffer(-_EDGE_MM))

    def point(self, position: XY) -> XY | None:
        """None where it lies outside."""
        seen = self.seen(shapely.Point(position))
        return None if seen.is_empty else (seen.x, seen.y)

    def draw_pipe(
        self, canvas: Canvas, line: shapely.LineString, layer: str, clear_mm: float = 0
    ) -> BaseGeometry | None:
        """It stops `clear_mm` short of its nodes. Returns its longest visible piece."""
        seen = self.seen(line).difference(self.placed(line.boundary).buffer(clear_mm))
        canvas.outline(seen, layer)
        return max(shapely.get_parts(seen), key=lambda part: part.length) if seen.length else None


def whole_zone(paper: Paper) -> Zone:
    return Zone(23, _FOOT_MM + 3, paper.frame.right - 3, paper.frame.top - 18)


def foot_zones(paper: Paper) -> list[Zone]:
    """The strip beneath the views, for the notes."""
    return Zone(26, 6, paper.foot.right, _FOOT_MM).columns(int(paper.foot.width // _NOTE_COLUMN_MM))


def fitted(graph: Graph[Any, Any], zone: Zone, margin_mm: float = _MARGIN_MM) -> View:
    west, south, east, north = shapely.total_bounds([pipe.line for pipe in graph.pipes])
    metres_per_mm = max(
        (east - west) / (zone.width - 2 * margin_mm),
        (north - south) / (zone.height - 2 * margin_mm),
    )
    return View(zone, ((west + east) / 2, (south + north) / 2), 1 / max(metres_per_mm, 1e-6))


def size_on_ground(graph: Graph[Any, Any]) -> XY:
    west, south, east, north = shapely.total_bounds([pipe.line for pipe in graph.pipes])
    return east - west, north - south


def size_on_paper(graph: Graph[Any, Any], view: View) -> XY:
    width_m, height_m = size_on_ground(graph)
    return width_m * view.mm_per_m, height_m * view.mm_per_m


def hung_high(graph: Graph[Any, Any], view: View, margin_mm: float) -> View:
    """Its zone is cut short under the network."""
    bottom = view.zone.top - size_on_paper(graph, view)[1] - 2 * margin_mm
    return replace(view, zone=replace(view.zone, bottom=bottom))


def usual_pipe_mm(graph: WaterGraph, view: View) -> float:
    return float(np.median([pipe.line.length for pipe in graph.pipes])) * view.mm_per_m


def tiled(graph: WaterGraph, zone: Zone, least_pipe_mm: float) -> list[View]:
    """Whole-sheet views, by rows from the north-west, at a scale that leaves room for labels."""
    whole = fitted(graph, zone)
    zoom = min(least_pipe_mm / max(usual_pipe_mm(graph, whole), 1e-6), _MOST_TILES_ACROSS)
    if zoom <= _ZOOM_WORTH_TILING:
        return [whole]
    mm_per_m = whole.mm_per_m * zoom
    width_m, height_m = size_on_ground(graph)
    xs = _tile_centres(whole.centre[0], width_m, (zone.width - 2 * _MARGIN_MM) / mm_per_m)
    ys = _tile_centres(whole.centre[1], height_m, (zone.height - 2 * _MARGIN_MM) / mm_per_m)
    views = [View(zone, (float(x), float(y)), mm_per_m) for y, x in product(ys[::-1], xs)]
    nodes = shapely.MultiPoint([node.position for node in graph.nodes])
    return [view for view in views if not view.seen(nodes).is_empty]


def _tile_centres(middle: float, span_m: float, tile_m: float) -> Floats:
    """Along one axis of the map, of the fewest tiles that cover the span."""
    count = max(1, math.ceil(span_m / tile_m - 1e-6))
    return np.asarray(middle + (np.arange(count) - (count - 1) / 2) * tile_m)
