"""Ground that two blocks, or two districts, both cover. It goes to one of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

_NEGLIGIBLE_M2 = 0.01


@dataclass(frozen=True)
class Overlap:
    loser: int
    keeper: int
    shared: BaseGeometry


def share_out(
    shapes: Sequence[BaseGeometry], sliver_m: float
) -> tuple[list[BaseGeometry], list[Overlap]]:
    """Each shape's own ground, and for each that lost more than a sliver, its largest loss.

    The smaller shape keeps what two share, so one drawn inside another stays whole. Of equal ones
    the earlier does.
    """
    own = list(shapes)
    index = shapely.STRtree(shapes)
    rank = np.argsort(np.argsort(shapely.area(index.geometries).round(2), kind="stable"))
    losers, keepers = index.query(index.geometries, "intersects")
    is_lost = rank[keepers] < rank[losers]
    losers, keepers = losers[is_lost], keepers[is_lost]
    shared = shapely.intersection(index.geometries[losers], index.geometries[keepers])
    largest: dict[int, Overlap] = {}
    for pair in np.flatnonzero(shapely.area(shared) > _NEGLIGIBLE_M2):
        overlap = Overlap(int(losers[pair]), int(keepers[pair]), shared[pair])
        own[overlap.loser] = own[overlap.loser].difference(shapes[overlap.keeper])
        if not overlap.shared.buffer(-sliver_m / 2).is_empty:
            rivals = largest.get(overlap.loser, overlap), overlap
            largest[overlap.loser] = max(rivals, key=lambda one: one.shared.area)
    return own, [largest[loser] for loser in sorted(largest)]
