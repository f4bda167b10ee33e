"""The pipework in one line, in frontal axonometry: the row across, the flow at 45°."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np
import shapely

from dxf_export.kit.canvas import LARGE, NORMAL, Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.paper import Zone
from dxf_export.kit.symbols import Symbol, mask, ring
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import bearing_deg
from hydraulics.station.building import Building
from hydraulics.station.solids import XYZ, X, Z
from styles.wording import Wording

_LAYER = "STATION-MACHINES"
_TIE = [(-2.0, -1.3), (-2.0, 1.3), (2.0, -1.3), (2.0, 1.3)]
_BOX = [(-2.0, -1.3), (-2.0, 1.3), (2.0, 1.3), (2.0, -1.3)]


def _pump(block: Canvas, layer: str) -> None:
    ring(block, layer, 2.6)
    block.fill(shapely.Polygon([(2.6, 0), (0.4, 1.3), (0.4, -1.3)]), layer)


def _symbol(kind: str, corners: list[XY], filled: list[XY] | None = None) -> Symbol:
    def draw(block: Canvas, layer: str) -> None:
        mask(block, _BOX, layer)
        block.line(corners, layer, closed=True)
        if filled:
            block.fill(shapely.Polygon(filled), layer)

    return Symbol(f"AXONOMETRY-{kind.upper()}", _LAYER, 2.4, draw)


_CONE = [(-2.0, -0.4), (-2.0, 0.4), (2.0, 1.3), (2.0, -1.3)]
_SYMBOLS = {
    "pump": Symbol("AXONOMETRY-PUMP", _LAYER, 2.6, _pump),
    "gate_valve": _symbol("valve", _TIE),
    "check_valve": _symbol("check", _TIE, [(-2, -1.3), (-2, 1.3), (0, 0)]),
    "meter": _symbol("meter", _BOX, [(-2, -1.3), (-2, 1.3), (2, 1.3)]),
    **dict.fromkeys(("reducer", "expander", "entry"), _symbol("cone", _CONE)),
}


def draw_axonometry(
    canvas: Canvas, zone: Zone, building: Building, positions: Mapping[str, int], say: Wording
) -> None:
    row, sign = building.row_axis, 1 if building.row_axis == X else -1

    def slanted(point: XYZ) -> XY:
        depth = point[1 - row] * math.sqrt(0.5)
        return sign * point[row] + depth, point[Z] + depth

    pieces = building.pieces
    corners = np.array([slanted(end) for piece in pieces for end in (piece.start, piece.end)])
    room = Zone(zone.left + 22, zone.bottom + 8, zone.right - 22, zone.top - 20)
    ratio = min(1 / 40, *(np.array([room.width, room.height]) / np.ptp(corners, axis=0)))
    shift = np.array(room.centre) - ratio * (corners.min(axis=0) + corners.max(axis=0)) / 2

    def at(point: XYZ) -> XY:
        x, y = np.array(slanted(point)) * ratio + shift
        return float(x), float(y)

    runs = [[at(piece.start), at(piece.end)] for piece in pieces if piece.length]
    lines = shapely.line_merge(shapely.MultiLineString(np.round(runs, 4).tolist())).simplify(0.01)
    canvas.outline(lines, "STATION-SCHEME")
    obstacles, items = [lines], dict[str, XY]()
    for piece in (
        piece
        for piece in pieces
        if piece.kind in _SYMBOLS and (piece.length or piece.kind == "pump")
    ):
        start, end = at(piece.start), at(piece.end)
        middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        if piece.kind == "pump":
            angle_deg, size = 45.0, min(max(ratio * 600 / 5.2, 0.7), 1.6)
        else:
            angle_deg = 45 * round(bearing_deg(start, end) / 45) + 180 * (piece.end_dn < piece.dn)
            size = min(max(math.dist(start, end) / 4, 0.55), 1.3)
        obstacles.append(_SYMBOLS[piece.kind].put(canvas, middle, angle_deg, size))
        items.setdefault(piece.item, middle)
    top = shapely.total_bounds(obstacles)[3]
    canvas.text(
        say("station.axonometry"),
        (zone.centre[0], min(top + 16, zone.top - 4)),
        LARGE,
        max_width=zone.width - 4,
    )
    labeller = Labeller(
        canvas, Zone(zone.left, zone.bottom, zone.right, min(top + 10, zone.top - 9)), obstacles
    )
    for key, dn, place in building.ends[len(building.plan_zs) - 1 :]:
        label = Label([say(f"station.{key}", dn=dn), say.format_field(place[Z] / 1000, "+.3f")])
        labeller.on_leader(label, at(place), -20)
    for item, place_mm in items.items():
        labeller.on_leader(Label([str(positions[item])], NORMAL), place_mm, 150)
