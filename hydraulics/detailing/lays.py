"""The levels of the mains."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from hydraulics.crossings.obstacles import Obstacle
from hydraulics.pressure.laying import Lay, burial_depth_m, lay_pipe
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign

_HALF_A_WELL_M = 1.0


def lay_mains(town: Town, water: WaterDesign, obstacles: Sequence[Sequence[Obstacle]]) -> list[Lay]:
    lays = [
        lay_pipe(ground, burial_depth_m(town, size.diameter_mm), size.diameter_mm, met)
        for ground, size, met in zip(water.grounds, water.sizes, obstacles, strict=True)
    ]
    meet_at_nodes(water, lays, [np.inf] * len(water.graph.nodes))
    return lays


def meet_at_nodes(water: WaterDesign, lays: Sequence[Lay], highest_m: Sequence[float]) -> None:
    """Lowers the pipes' ends to one level in each node: the lowest that any of them needs."""
    levels_m = np.array(highest_m)
    ends = [[pipe.start, pipe.end] for pipe in water.graph.pipes]
    np.minimum.at(levels_m, ends, [lay.levels_m[[0, -1]] for lay in lays])
    for nodes, lay in zip(ends, lays, strict=True):
        lay.levels_m[[0, -1]] = levels_m[nodes]


def dipped(lay: Lay, limits: Iterable[tuple[float, float]]) -> Lay:
    """No higher than each level at its distance. Nor does it step up again inside the well."""
    for along_m, level_m in limits:
        if lay.level_at(along_m) > level_m + 0.005:
            points = dict(zip(lay.distances_m.tolist(), lay.levels_m.tolist(), strict=True))
            for near_m in [m for m in list(points)[1:-1] if abs(m - along_m) < _HALF_A_WELL_M]:
                points[near_m] = min(points[near_m], level_m)
                if abs(near_m - along_m) < 0.01:
                    del points[near_m]
            lay = Lay(*np.array(sorted((points | {along_m: level_m}).items())).T.copy())
    return lay
