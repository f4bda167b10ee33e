"""A sewer tree that reaches the lower side of every block and climbs as little as it can."""

from __future__ import annotations

import numpy as np
import shapely

from hydraulics.inputs.features import XY
from hydraulics.routing.streets import Streets
from hydraulics.site.town import Town

_METRES_WORTH_A_CLIMB_OF_ONE = 150.0
_TRACED_COST = 1e-6
_SERVED_WITHIN_M = 40.0


def propose_sewers(town: Town, outfall: XY) -> list[shapely.LineString]:
    traced = [pipe.geometry for pipe in town.layers.sewer_pipes]
    streets = Streets(town, traced, [outfall])
    served = shapely.STRtree(traced)
    goals = [
        _lower_side(streets, place)
        for place in (
            *town.built_blocks,
            *(consumer.geometry for consumer in town.layers.consumers),
        )
        if not len(served.query(place, predicate="dwithin", distance=_SERVED_WITHIN_M))
    ]
    if not town.built_blocks:  # streets that enclose nothing: serve each to its end
        degrees = np.bincount(streets.ends.ravel(), minlength=len(streets.points))
        goals += [int(node) for node in streets.usable if degrees[node] == 1]
    goals += streets.ends[streets.is_traced].ravel().tolist()

    # The search goes out from the outfall, so a fall along it is a climb for the sewage.
    rise_m = np.nan_to_num(np.diff(streets.heights_m[streets.ends]).ravel())
    forward, backward = (
        np.where(
            streets.is_traced,
            _TRACED_COST,
            streets.lengths_m + _METRES_WORTH_A_CLIMB_OF_ONE * np.maximum(climb_m, 0),
        )
        for climb_m in (-rise_m, rise_m)
    )
    return streets.new_lines(streets.ways(streets.anchors[0], goals, forward, backward))


def _lower_side(streets: Streets, place: shapely.Geometry) -> int:
    """The street point at the middle of a block's lower side, or nearest to a consumer."""
    if not isinstance(place, shapely.Polygon):
        return streets.nearest(place.centroid.coords[0])
    corners = np.array(place.minimum_rotated_rectangle.exterior.coords)
    sides = [streets.nearest(middle) for middle in (corners[:-1] + corners[1:]) / 2]
    return min(sides, key=lambda node: np.nan_to_num(streets.heights_m[node], nan=np.inf))
