"""The pipework in one line, in frontal axonometry: the row across, the flow at 45°."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

import numpy as np
import shapely

from dxf_export.kit.canvas import LARGE, NORMAL, Canvas
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.paper import Zone
from dxf_export.kit.symbols import Symbol, mask, ring
from dxf_export.station.sizes import letter_pipes
from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import bearing_deg
from hydraulics.station.building import Building
from hydraulics.station.pipework import Piece
from hydraulics.station.solids import XYZ, X, Z, other_in_plan
from styles.wording import Wording

_LAYER = "STATION-MACHINES"
_LARGEST_RATIO = 1 / 15
_SLANT_DEG = 45.0
_SIDE_MARGIN_MM, _BOTTOM_MARGIN_MM, _TOP_MARGIN_MM = 22, 8, 20

# A symbol grows with its part, between a least and a greatest share of its own size.
_PUMP_SYMBOL_MM, _PUMP_SHARES = 5.2, (0.7, 1.6)
_FITTING_SYMBOL_MM, _FITTING_SHARES = 4, (0.55, 1.3)
_USUAL_CASING = 600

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
    at, ratio = _projection(building, zone)
    runs = [[at(piece.start), at(piece.end)] for piece in building.pieces if piece.length]
    lines = shapely.line_merge(shapely.MultiLineString(np.round(runs, 4).tolist())).simplify(0.01)
    canvas.outline(lines, "STATION-SCHEME")
    obstacles, items = [lines], dict[str, XY]()
    for piece in filter(_has_symbol, building.pieces):
        start, end = at(piece.start), at(piece.end)
        middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        angle_deg, size = _symbol_pose(piece, start, end, ratio)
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
    # A sewer ends in the wet well, so it is no part of the pipework.
    for key, dn, place in (end for end in building.ends if end.name != "sewer"):
        label = Label([say(f"station.{key}", dn=dn), say.format_field(place[Z] / 1000, "+.3f")])
        labeller.on_leader(label, at(place), -20)
    for item, place_mm in items.items():
        labeller.on_leader(Label([str(positions[item])], NORMAL), place_mm, 150)
    letter_pipes(labeller, building.pieces, at)


def _slanted(building: Building, point: XYZ) -> XY:
    row = building.row_axis
    depth = point[other_in_plan(row)] * math.sqrt(0.5)
    return (point[row] if row == X else -point[row]) + depth, point[Z] + depth


def _corners(building: Building) -> Floats:
    ends = [end for piece in building.pieces for end in (piece.start, piece.end)]
    return np.array([_slanted(building, end) for end in ends])


def axonometry_ratio(building: Building, zone: Zone) -> float:
    """The largest scale at which it fits this zone."""
    room = _room_in(zone)
    return float(
        min(
            _LARGEST_RATIO,
            *(np.array([room.width, room.height]) / np.ptp(_corners(building), axis=0)),
        )
    )


def _room_in(zone: Zone) -> Zone:
    return Zone(
        zone.left + _SIDE_MARGIN_MM,
        zone.bottom + _BOTTOM_MARGIN_MM,
        zone.right - _SIDE_MARGIN_MM,
        zone.top - _TOP_MARGIN_MM,
    )


def _projection(building: Building, zone: Zone) -> tuple[Callable[[XYZ], XY], float]:
    """What puts a point of the building on paper, filling the zone; and its scale."""
    corners, ratio = _corners(building), axonometry_ratio(building, zone)
    shift = (
        np.array(_room_in(zone).centre) - ratio * (corners.min(axis=0) + corners.max(axis=0)) / 2
    )

    def at(point: XYZ) -> XY:
        x, y = np.array(_slanted(building, point)) * ratio + shift
        return float(x), float(y)

    return at, ratio


def _has_symbol(piece: Piece) -> bool:
    return piece.kind == "pump" or (piece.kind in _SYMBOLS and piece.length > 0)


def _symbol_pose(piece: Piece, start: XY, end: XY, ratio: float) -> tuple[float, float]:
    """Its angle and its size."""
    if piece.kind == "pump":
        least, most = _PUMP_SHARES
        return _SLANT_DEG, min(max(ratio * _USUAL_CASING / _PUMP_SYMBOL_MM, least), most)
    angle_deg = _SLANT_DEG * round(bearing_deg(start, end) / _SLANT_DEG)
    if piece.end_dn < piece.dn:  # the cone is drawn widening
        angle_deg += 180
    least, most = _FITTING_SHARES
    return angle_deg, min(max(math.dist(start, end) / _FITTING_SYMBOL_MM, least), most)
