"""Symbols, kept as blocks. Each is drawn once about the origin, in millimetres of paper."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import shapely

from dxf_export.kit.canvas import Canvas, polar
from hydraulics.inputs.features import XY
from hydraulics.inputs.network import Network
from hydraulics.networks import FOUL

_ORIGIN = 0.0, 0.0


@dataclass(frozen=True)
class Symbol:
    name: str
    layer: str
    radius: float  # of the room it takes
    draw: Callable[[Canvas, str], None]

    def of(self, network: Network) -> Symbol:
        """A foul sewer's symbol, as a block on another gravity network's layer."""
        if network is FOUL:
            return self
        layer = network.cad_layer(self.layer.removeprefix(FOUL.cad_layer("")))
        return replace(self, name=network.cad_layer(self.name), layer=layer)

    def put(self, canvas: Canvas, at: XY, angle_deg: float = 0, size: float = 1) -> shapely.Polygon:
        """Inserts the block, and returns the room that labels must keep out of."""
        blocks = canvas.layout.doc.blocks
        if self.name not in blocks:
            self.draw(Canvas(blocks.new(self.name)), self.layer)
        canvas.insert(self.name, at, self.layer, angle_deg, size)
        return shapely.Point(at).buffer(self.radius * size, quad_segs=3)


def mask(block: Canvas, corners: list[XY], layer: str) -> None:
    """Hides the pipe under a symbol, so that the pipe can stay one unbroken line."""
    block.layout.add_wipeout(corners).dxf.layer = block.on_layer(layer)["layer"]


def ring(block: Canvas, layer: str, radius: float, half_filled: bool = False) -> None:
    rim = [polar(_ORIGIN, angle, radius) for angle in range(0, 360, 15)]
    mask(block, rim, layer)
    block.circle(_ORIGIN, radius, layer)
    if half_filled:
        block.fill(shapely.Polygon([*rim[12:], rim[0]]), layer)


def _station(block: Canvas, layer: str) -> None:
    corners = [(-4.0, -3.0), (4.0, -3.0), (4.0, 3.0), (-4.0, 3.0)]
    mask(block, corners, layer)
    block.line(corners, layer, closed=True)
    block.fill(shapely.Polygon(corners[:3]), layer)


def _lift_station(block: Canvas, layer: str) -> None:
    corners = [(-2.5, -2.5), (2.5, -2.5), (2.5, 2.5), (-2.5, 2.5)]
    mask(block, corners, layer)
    block.line(corners, layer, closed=True)
    block.fill(shapely.Polygon([corners[0], corners[1], (0, 2.5)]), layer)


def _works(block: Canvas, layer: str) -> None:
    """A fenced site with two settling tanks."""
    corners = [(-6.0, -3.5), (6.0, -3.5), (6.0, 3.5), (-6.0, 3.5)]
    mask(block, corners, layer)
    block.line(corners, layer, closed=True)
    for x in (-2.8, 2.8):
        block.circle((x, 0), 2.2, layer)


def _reservoirs(block: Canvas, layer: str) -> None:
    mask(block, [(-4.5, -3.0), (4.5, -3.0), (4.5, 3.0), (-4.5, 3.0)], layer)
    for left in (-4.5, 0.5):
        block.rectangle(left, -3, left + 4, 3, layer)


def _river_intake(block: Canvas, layer: str) -> None:
    corners = [(-3.5, 3.0), (3.5, 3.0), (0.0, -3.5)]
    mask(block, corners, layer)
    block.line(corners, layer, closed=True)
    block.fill(shapely.Polygon([(0, 3), *corners[1:]]), layer)


def _well_field(block: Canvas, layer: str) -> None:
    ring(block, layer, 3.6)
    for angle in (90, 210, 330):
        block.fill(shapely.Point(polar(_ORIGIN, angle, 1.8)).buffer(0.9, quad_segs=3), layer)


def _break(block: Canvas, layer: str) -> None:
    mask(block, [(-1.6, -2.0), (0.0, -2.0), (1.6, 2.0), (0.0, 2.0)], layer)
    for x in (-0.8, 0.8):
        block.line([(x - 0.8, -2), (x + 0.8, 2)], layer)


def _tower(block: Canvas, layer: str) -> None:
    ring(block, layer, 3.2)
    block.fill(shapely.Point(_ORIGIN).buffer(1.8), layer)


def _outfall(block: Canvas, layer: str) -> None:
    ring(block, layer, 3.2)
    block.fill(shapely.Polygon([polar(_ORIGIN, angle, 3.2) for angle in (30, 150, 270)]), layer)


def _double_ring(block: Canvas, layer: str) -> None:
    ring(block, layer, 4.4)
    block.circle(_ORIGIN, 3.6, layer)


def _booster(block: Canvas, layer: str) -> None:
    ring(block, layer, 3.2)
    block.fill(shapely.Polygon([polar(_ORIGIN, angle, 3.2) for angle in (0, 120, 240)]), layer)


def _reducer(block: Canvas, layer: str) -> None:
    corners = [(-2.5, -2.5), (2.5, -2.5), (2.5, 2.5), (-2.5, 2.5)]
    mask(block, corners, layer)
    block.line(corners, layer, closed=True)
    block.line([corners[0], (2.5, 0), corners[3]], layer)


def _arrow(block: Canvas, layer: str) -> None:
    block.fill(shapely.Polygon([(1.8, 0), (-1.8, 0.9), (-1.8, -0.9)]), layer)


def _consumer(block: Canvas, layer: str) -> None:
    block.rectangle(-1.8, -1.8, 1.8, 1.8, layer)
    block.line([(-1.8, -1.8), (1.8, 1.8)], layer)
    block.line([(-1.8, 1.8), (1.8, -1.8)], layer)


def _plant(block: Canvas, layer: str) -> None:
    roof = [(4, 2), (1.5, 0), (1.5, 2), (-1, 0), (-2.5, 0), (-2.5, 4), (-4, 4)]
    block.line([(-4, -3), (4, -3), *roof], layer, closed=True)


def _cross(block: Canvas, layer: str) -> None:
    block.line([(-3, 0), (3, 0)], layer)
    block.line([(0, -3), (0, 3)], layer)


def _north(block: Canvas, layer: str) -> None:
    block.line([(0, 14), (4, -14), (0, -8), (-4, -14)], layer, closed=True)
    block.fill(shapely.Polygon([(0, 14), (4, -14), (0, -8)]), layer)


def _level_mark(block: Canvas, layer: str) -> None:
    block.line([(-2, 2), (0, 0), (2, 2)], layer)
    block.line([(0, 0), (0, 4), (16, 4)], layer)


def _inlets(block: Canvas, layer: str) -> None:
    """A grating in each gutter, and the pipe between them."""
    block.line([(0, -0.9), (0, 0.9)], layer)
    for side in (-1, 1):
        block.fill(shapely.box(-0.5, 0.9 * side, 0.5, 1.5 * side), layer)


WATER_WELL = Symbol("WATER-WELL", "WATER-WELLS", 1.4, lambda b, layer: ring(b, layer, 1.4))
HYDRANT_WELL = Symbol(
    "HYDRANT-WELL", "WATER-WELLS", 1.4, lambda b, layer: ring(b, layer, 1.4, half_filled=True)
)
WATER_STATION = Symbol("WATER-STATION", "WATER-WELLS", 5, _station)
TOWER = Symbol("TOWER", "WATER-WELLS", 3.2, _tower)
RESERVOIRS = Symbol("RESERVOIRS", "WATER-WELLS", 5.4, _reservoirs)
WATER_WORKS = Symbol("WATER-WORKS", "WATER-WELLS", 7, _works)
RIVER_INTAKE = Symbol("RIVER-INTAKE", "WATER-WELLS", 4.6, _river_intake)
WELL_FIELD = Symbol("WELL-FIELD", "WATER-WELLS", 3.6, _well_field)
MANHOLE = Symbol("MANHOLE", "SEWER-MANHOLES", 1.2, lambda b, layer: ring(b, layer, 1.2))
SEWAGE_STATION = Symbol("SEWAGE-STATION", "SEWER-MANHOLES", 5, _station)
LIFT_STATION = Symbol("LIFT-STATION", "SEWER-MANHOLES", 3.6, _lift_station)
WORKS = Symbol("TREATMENT-WORKS", "SEWER-MANHOLES", 7, _works)
BREAK = Symbol("LINE-BREAK", "SEWER-MANHOLES", 1.5, _break)
OUTFALL = Symbol("OUTFALL", "SEWER-MANHOLES", 3.2, _outfall)
FLOW_ARROW = Symbol("FLOW-ARROW", "SEWER-MANHOLES", 1.0, _arrow)
PLOT_ARROW = Symbol("PLOT-ARROW", "SEWER-PLOTS", 1.0, _arrow)
INLETS = Symbol("STORM-INLETS", "STORM-MANHOLES", 0.6, _inlets)
WATER_ARROW = Symbol("WATER-ARROW", "WATER-WELLS", 1.0, _arrow)
SCHEME_NODE = Symbol("SCHEME-NODE", "WATER-WELLS", 3.6, lambda b, layer: ring(b, layer, 3.6))
DICTATING_NODE = Symbol("DICTATING-NODE", "WATER-WELLS", 4.4, _double_ring)
BOOSTER = Symbol("BOOSTER", "WATER-WELLS", 3.2, _booster)
REDUCER = Symbol("REDUCER", "WATER-WELLS", 3, _reducer)
PUBLIC_BUILDING = Symbol("PUBLIC-BUILDING", "BASE-CONSUMERS", 2.5, _consumer)
PLANT = Symbol("PLANT", "BASE-CONSUMERS", 5, _plant)
GRID_CROSS = Symbol("GRID-CROSS", "BASE-GRID", 3, _cross)
NORTH_ARROW = Symbol("NORTH-ARROW", "NOTES-SYMBOLS", 15, _north)
LEVEL_MARK = Symbol("LEVEL-MARK", "NOTES-SYMBOLS", 2, _level_mark)
AXIS_BUBBLE = Symbol(
    "AXIS-BUBBLE", "NOTES-SYMBOLS", 5, lambda b, layer: b.circle(_ORIGIN, 5, layer)
)
VIEW_ARROW = Symbol("VIEW-ARROW", "NOTES-SYMBOLS", 1.8, _arrow)
DICTATING_POINT = Symbol(
    "DICTATING-POINT", "NOTES-SYMBOLS", 1.8, lambda b, layer: ring(b, layer, 1.8, half_filled=True)
)
