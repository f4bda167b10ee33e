"""The levels of the mains."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from hydraulics.crossings.obstacles import Obstacle
from hydraulics.pressure.laying import Lay, burial_depth_m, lay_pipe
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign

_HALF_A_WELL_M = 1.0
_SAME_LEVEL_M = 0.005
_SAME_PLACE_M = 0.01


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
        if lay.level_at(along_m) > level_m + _SAME_LEVEL_M:
            lay = _with_low_point(lay, along_m, level_m)
    return lay


def _with_low_point(lay: Lay, along_m: float, level_m: float) -> Lay:
    levels_m = dict(zip(lay.distances_m.tolist(), lay.levels_m.tolist(), strict=True))
    for at_m in list(levels_m)[1:-1]:
        if abs(at_m - along_m) < _SAME_PLACE_M:
            del levels_m[at_m]
        elif abs(at_m - along_m) < _HALF_A_WELL_M:
            levels_m[at_m] = min(levels_m[at_m], level_m)
    levels_m[along_m] = level_m
    return Lay(*np.array(sorted(levels_m.items())).T.copy())
