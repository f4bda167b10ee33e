"""Where distribution lines leave the mains: into the streets that have no main of their own."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import shapely
from numpy.typing import NDArray

from hydraulics.inputs.features import each_along
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign

LEFT, RIGHT = 1, -1

_PROBE_M = 35.0  # a street that is still there this far from the main leads away from it
_SAME_STREET_M = 40.0
_BESIDE_A_MAIN_M = 20.0
_BUILT_WITHIN_M = 30.0


def street_mouths(
    town: Town, water: WaterDesign, pipes: list[int]
) -> dict[int, list[tuple[float, int]]]:
    """By pipe, distances along it and sides."""
    found: dict[int, list[tuple[float, int]]] = defaultdict(list)
    if not (town.layers.streets and pipes):
        return found
    lines = np.array([water.graph.pipes[index].line for index in pipes])
    streets = shapely.STRtree([street.geometry for street in town.layers.streets])
    mains = shapely.STRtree([pipe.line for pipe in water.graph.pipes])
    housing = shapely.STRtree(town.built_blocks) if town.built_blocks else None
    for side in (LEFT, RIGHT):
        for line, share in _side_streets(lines, side, streets, mains, housing):
            index = pipes[line]
            along_m = share * water.graph.pipes[index].length_m
            earlier_m = [other_m for other_m, other_side in found[index] if other_side == side]
            if all(abs(along_m - other_m) > _SAME_STREET_M for other_m in earlier_m):
                found[index].append((along_m, side))
    return found


def _side_streets(
    lines: NDArray[np.object_],
    side: int,
    streets: shapely.STRtree,
    mains: shapely.STRtree,
    housing: shapely.STRtree | None,
) -> list[tuple[int, float]]:
    """Each line's number and the share of its length where a street leaves it on that side.

    A probe runs beside each line. A street that it crosses counts if it starts at the line,
    has no main of its own, and has housing near.
    """
    probes = shapely.offset_curve(lines, side * _PROBE_M, quad_segs=2)
    owners, crossed = streets.query(probes, "intersects")
    meetings = shapely.intersection(probes[owners], streets.geometries[crossed])
    points, meeting_of = shapely.get_parts(meetings, return_index=True)
    owners, crossed = owners[meeting_of], crossed[meeting_of]

    is_point = shapely.get_type_id(points) == shapely.GeometryType.POINT
    is_kept = is_point & ~shapely.is_empty(points)
    is_kept[mains.query(points, "dwithin", _BESIDE_A_MAIN_M)[0]] = False
    if housing is not None:
        near_housing = housing.query(points, "dwithin", _BUILT_WITHIN_M)[0]
        is_kept &= np.isin(np.arange(len(points)), near_housing)
    is_kept &= shapely.distance(lines[owners], streets.geometries[crossed]) <= _BESIDE_A_MAIN_M
    shares = each_along(lines[owners[is_kept]], points[is_kept], as_share=True)
    return sorted(zip(owners[is_kept].tolist(), shares.tolist(), strict=True))
