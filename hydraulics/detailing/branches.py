"""Where distribution lines leave the mains: into the streets that have no main of their own."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import shapely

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
    mains, built = (
        shapely.STRtree([p.line for p in water.graph.pipes]),
        shapely.STRtree(town.built_blocks),
    )
    for side in (LEFT, RIGHT):
        probes = shapely.offset_curve(lines, side * _PROBE_M, quad_segs=2)
        owners, crossed = streets.query(probes, "intersects")
        parts, of = shapely.get_parts(
            shapely.intersection(probes[owners], streets.geometries[crossed]), return_index=True
        )
        is_kept = (shapely.get_type_id(parts) == 0) & ~shapely.is_empty(parts)
        is_kept[mains.query(parts, "dwithin", _BESIDE_A_MAIN_M)[0]] = False
        if town.built_blocks:
            is_kept &= np.isin(
                np.arange(len(parts)), built.query(parts, "dwithin", _BUILT_WITHIN_M)[0]
            )
        own_lines, own_streets = lines[owners[of]], streets.geometries[crossed[of]]
        is_kept &= shapely.distance(own_lines, own_streets) <= _BESIDE_A_MAIN_M
        with np.errstate(invalid="ignore"):
            shares = shapely.line_locate_point(own_lines[is_kept], parts[is_kept], normalized=True)
        for owner, share in sorted(zip(owners[of][is_kept].tolist(), shares.tolist(), strict=True)):
            index = pipes[owner]
            along_m = share * water.graph.pipes[index].length_m
            if all(
                abs(along_m - other) > _SAME_STREET_M for other, at in found[index] if at == side
            ):
                found[index].append((along_m, side))
    return found
