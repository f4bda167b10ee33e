"""Where a parallel main can lie."""

from __future__ import annotations

import shapely

from hydraulics.networks import WATER, pipe_layers_but
from hydraulics.site.topology.graph import piece_of
from hydraulics.site.town import Town
from hydraulics.water.network import WaterGraph

_LEAST_ASIDE_M = 3.0
_ASIDE_IN_TOLERANCES = 2  # so that the two lines are not joined along the way
_TAPER_IN_ASIDES = 3  # the length over which it leaves the old main
_LEAST_LENGTH_IN_TAPERS = 3
_CLEAR_OF_OTHERS_M = 3.5  # between axes: the widest clearance beside a main, and the two walls
_LONGEST_CROSSING_M = 3 * _CLEAR_OF_OTHERS_M  # a longer stretch so near runs beside the other


def line_beside(town: Town, graph: WaterGraph, index: int) -> shapely.LineString | None:
    """From node to node, on a side where it meets no main and runs along no other line."""
    old, tolerance_m = graph.pipes[index].line, town.settings.town.join_tolerance_m
    aside_m = max(_LEAST_ASIDE_M, _ASIDE_IN_TOLERANCES * tolerance_m)
    taper_m = _TAPER_IN_ASIDES * aside_m
    if old.length < _LEAST_LENGTH_IN_TAPERS * taper_m:
        return None
    start, end = graph.pipes[index].start, graph.pipes[index].end
    if len(set(graph.pipes_at[start]) & set(graph.pipes_at[end])) > 1:  # it has one already
        return None
    mains = [pipe.line for other, pipe in enumerate(graph.pipes) if other != index]
    layers = *pipe_layers_but(WATER), "utilities"
    others = [one.geometry for layer in layers for one in getattr(town.layers, layer)]
    middle = piece_of(old, taper_m, old.length - taper_m)
    for side_m in (aside_m, -aside_m):
        body = shapely.offset_curve(middle, side_m, join_style="mitre")
        if not isinstance(body, shapely.LineString) or body.is_empty:
            continue
        if old.project(shapely.Point(body.coords[0])) > old.project(shapely.Point(body.coords[-1])):
            body = body.reverse()  # as GEOS before 3.11 gives a right-hand offset
        line = shapely.LineString([old.coords[0], *body.coords, old.coords[-1]])
        meets_a_main = any(
            body.distance(main) <= tolerance_m or line.crosses(main) for main in mains
        )
        if not (meets_a_main or any(_runs_along(body, other) for other in others)):
            return line
    return None


def _runs_along(line: shapely.LineString, other: shapely.Geometry) -> bool:
    if line.distance(other) > _CLEAR_OF_OTHERS_M:
        return False
    near = shapely.get_parts(line.intersection(other.buffer(_CLEAR_OF_OTHERS_M)))
    return any(stretch.length > _LONGEST_CROSSING_M for stretch in near)
