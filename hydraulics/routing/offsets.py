"""Moves proposed mains off the streets' centre lines, which are left to the sewers."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
import shapely
from shapely.ops import substring

from hydraulics.inputs.features import XY
from hydraulics.site.town import Town

_OFFSET_M = 5.0
_CLEAR_M = 3.6
_CORNER_M = 7.0
_STRAIGHT_FROM_NODE_M = 12.0


def moved_aside(
    town: Town, lines: Sequence[shapely.LineString], fixed: Collection[XY]
) -> list[shapely.LineString]:
    """Each junction goes to its clearest corner, and each line to the side that is freer."""
    layers = town.layers
    taken = shapely.STRtree([one.geometry for one in (*layers.streets, *layers.sewer_pipes)])
    ends = {line.coords[end] for line in lines for end in (0, -1)}
    places = {end: end if end in fixed else _corner(end, taken) for end in ends}
    moved = list(lines)
    for number, line in enumerate(lines):
        start, end = (places[line.coords[side]] for side in (0, -1))
        options = [
            shapely.LineString([start, *inner, end]).simplify(1.0) for inner in _beside(line)
        ]
        others = [*moved[:number], *(pipe.geometry for pipe in layers.water_pipes)]
        moved[number] = min(options, key=lambda option: _trouble(option, others, taken))
    return moved


def _corner(junction: XY, taken: shapely.STRtree) -> XY:
    angles = np.radians(np.arange(0, 360, 15))
    around = junction + _CORNER_M * np.column_stack([np.cos(angles), np.sin(angles)])
    room_m = taken.query_nearest(shapely.points(around), return_distance=True, all_matches=False)[1]
    x, y = around[room_m.clip(max=_OFFSET_M - 0.2).round(1).argmax()].round(2)
    return float(x), float(y)


def _beside(line: shapely.LineString) -> list[list[XY]]:
    """Its inner vertices on either side; and, as a last resort, where they are."""
    if line.length <= 3 * _STRAIGHT_FROM_NODE_M:
        return [[]]
    middle = substring(line, _STRAIGHT_FROM_NODE_M, line.length - _STRAIGHT_FROM_NODE_M)
    curves = (
        shapely.line_merge(
            middle.offset_curve(side * _OFFSET_M, join_style="mitre", mitre_limit=2), True
        )
        for side in (1, -1)
    )
    whole = [curve for curve in curves if isinstance(curve, shapely.LineString) and curve.length]
    runs = [list(curve.coords) for curve in (*whole, middle)]
    start = shapely.Point(middle.coords[0])
    return [
        run if start.distance(shapely.Point(run[0])) <= 2 * _OFFSET_M else run[::-1] for run in runs
    ]


def _trouble(
    line: shapely.LineString, others: Sequence[shapely.Geometry], taken: shapely.STRtree
) -> tuple[bool, float]:
    body = line.difference(shapely.MultiPoint([line.coords[0], line.coords[-1]]).buffer(4))
    is_tangled = not line.is_simple or bool(shapely.dwithin(others, body, 2.0).any())
    near = taken.geometries[taken.query(line, "dwithin", _CLEAR_M)]
    crowded_m = (
        line.intersection(shapely.union_all(shapely.buffer(near, _CLEAR_M))).length
        if len(near)
        else 0
    )
    return is_tangled, crowded_m + line.length
