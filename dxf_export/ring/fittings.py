"""Symbols of fittings and valves. Bodies are centred; parts of an arm start at their flange."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import shapely

from dxf_export.kit.canvas import Canvas, polar
from dxf_export.kit.symbols import Symbol, ring

HALF_BODY_MM = 8.0
GASKET_MM = 0.9
LENGTHS_MM = {
    "reducer": 7.0,
    "valve": 9.0,
    "check_valve": 9.0,
    "regulator": 9.0,
    "air_valve": 6.0,
    "blank": 1.0,
    "bend": 6.0,
}
ADAPTOR_MM = 11.0

_FLANGE_MM = 2.8


def _flange(block: Canvas, layer: str, along: float, angle_deg: float = 0) -> None:
    block.line([polar((0, 0), angle_deg, along, side) for side in (-_FLANGE_MM, _FLANGE_MM)], layer)


def _socket(block: Canvas, layer: str, along: float) -> None:
    block.arc((along + 2.2, 0), 2.2, 90, 270, layer)


def _body(ports: int, has_stand: bool, block: Canvas, layer: str) -> None:
    for angle_deg in (0, 180, 90, 270)[:ports]:
        block.line(
            [polar((0, 0), angle_deg, r) for r in (3.6 if has_stand else 0.0, HALF_BODY_MM)], layer
        )
        _flange(block, layer, HALF_BODY_MM, angle_deg)
    if has_stand:
        block.circle((0, 0), 3.6, layer)


def _socket_stand(block: Canvas, layer: str) -> None:
    block.circle((0, 0), 3.6, layer)
    block.line([(-HALF_BODY_MM, 0), (-3.6, 0)], layer)
    block.line([(3.6, 0), (HALF_BODY_MM, 0)], layer)
    _socket(block, layer, HALF_BODY_MM)


def _valve(block: Canvas, layer: str) -> None:
    end, half = LENGTHS_MM["valve"], _FLANGE_MM
    block.line([(0, -half), (0, half), (end, -half), (end, half)], layer, closed=True)
    block.line([(end / 2, -half), (end / 2, half)], layer)


def _reducer(block: Canvas, layer: str) -> None:
    end = LENGTHS_MM["reducer"]
    block.line([(0, -2), (0, 2), (end, 0.7), (end, -0.7)], layer, closed=True)
    for along in (0, end):
        _flange(block, layer, along)


def _adaptor(tip: str, block: Canvas, layer: str) -> None:
    _flange(block, layer, 0)
    block.line([(0, 0), (ADAPTOR_MM, 0)], layer)
    if tip == "socket":
        _socket(block, layer, ADAPTOR_MM)
    elif tip == "spigot":  # inside the next pipe's socket
        block.arc((ADAPTOR_MM - 2.2, 0), 2.2, 270, 90, layer)
    else:
        block.line([(ADAPTOR_MM, -1.3), (ADAPTOR_MM, 1.3)], layer)


def _bend(block: Canvas, layer: str) -> None:
    _socket(block, layer, 0.8)
    block.line([(-1.6, -1.6), (-1.6, 1.6)], layer)


def _welded_bend(block: Canvas, layer: str) -> None:
    for along in (-1.6, 1.6):
        block.line([(along, -1.6), (along, 1.6)], layer)


def _washout_tee(block: Canvas, layer: str) -> None:
    _body(3, False, block, layer)
    block.arc((0, 0), 2.4, 0, 180, layer)


def _air_valve(block: Canvas, layer: str) -> None:
    _flange(block, layer, 0)
    block.line([(0, 0), (1.6, 0)], layer)
    block.circle((3.8, 0), 2.2, layer)
    block.line([(2.6, -1.1), (5.2, 0), (2.6, 1.1)], layer)


def _one_way(has_lever: bool, block: Canvas, layer: str) -> None:
    end, half = LENGTHS_MM["valve"], _FLANGE_MM
    block.line([(0, -half), (0, half), (end, -half), (end, half)], layer, closed=True)
    block.fill(shapely.Polygon([(0, -half), (0, half), (end / 2, 0)]), layer)
    if has_lever:
        block.line([(end / 2, 0), (end / 2, 4), (end, 4)], layer)


def _thrust_block(block: Canvas, layer: str) -> None:
    """It bears on the pipe at its origin, and on the ground ahead."""
    block.fill(shapely.Polygon([(0.9, -0.8), (4.2, -2.4), (4.2, 2.4), (0.9, 0.8)]), layer)


_DRAWINGS: dict[str, Callable[[Canvas, str], None]] = {
    "hydrant": lambda block, layer: ring(block, layer, 2.3, half_filled=True),
    "valve": _valve,
    "hydrant_cross": partial(_body, 4, True),
    "hydrant_tee": partial(_body, 3, True),
    "hydrant_stand": _socket_stand,
    "hydrant_flange_stand": partial(_body, 2, True),
    "cross": partial(_body, 4, False),
    "tee": partial(_body, 3, False),
    "spool": partial(_body, 2, False),
    "reducer": _reducer,
    "flange_socket": partial(_adaptor, "socket"),
    "flange_spigot": partial(_adaptor, "spigot"),
    "welded_flange": partial(_adaptor, "weld"),
    "stub_flange": partial(_adaptor, "weld"),
    "bend": _bend,
    "elbow": _bend,
    "steel_bend": _welded_bend,
    "pe_bend": _welded_bend,
    "washout_tee": _washout_tee,
    "air_valve": _air_valve,
    "check_valve": partial(_one_way, False),
    "regulator": partial(_one_way, True),
    "thrust_block": _thrust_block,
    "blank": lambda block, layer: block.rectangle(0, -_FLANGE_MM, 0.6, _FLANGE_MM, layer),
}


def symbol_of(kind: str) -> Symbol:
    return Symbol(f"PART-{kind.upper().replace('_', '-')}", "WATER-FITTINGS", 3.0, _DRAWINGS[kind])
