"""The levels of the mains."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import takewhile

import numpy as np
import shapely

from hydraulics.crossings.giving_way import DIP_SLOPE, Dip
from hydraulics.crossings.obstacles import Obstacle
from hydraulics.pressure.laying import Lay, burial_depth_m, lay_pipe
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign

_HALF_A_WELL_M = 1.0
_LEAST_SLOPE = 0.001  # for air to rise along a main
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
    np.minimum.at(levels_m, ends, [(lay.levels_m[0], lay.levels_m[-1]) for lay in lays])
    for lay, own_m in zip(lays, levels_m[ends].tolist(), strict=True):
        lay.levels_m[0], lay.levels_m[-1] = own_m


def under_sewers(lay: Lay, dips: Sequence[Dip]) -> Lay:
    """Level through each casing, with a ramp on either side. A ramp may reach into a node."""
    length_m, marks_m = lay.distances_m[-1], list(lay.distances_m)
    for dip in dips:
        ramp_m = max(lay.level_at(dip.along_m) - dip.underside_m, 0.0) / DIP_SLOPE
        for reach_m in (dip.length_m / 2, dip.length_m / 2 + ramp_m):
            marks_m += [dip.along_m - reach_m, dip.along_m + reach_m]
    distances_m = np.unique(np.clip(marks_m, 0, length_m).round(2))
    levels_m = np.interp(distances_m, lay.distances_m, lay.levels_m)
    for dip in dips:
        beyond_m = (np.abs(distances_m - dip.along_m) - dip.length_m / 2 - _SAME_PLACE_M).clip(0)
        levels_m = np.minimum(levels_m, dip.underside_m + DIP_SLOPE * beyond_m)
    line = shapely.linestrings(distances_m, np.floor(100 * levels_m + 1e-6) / 100)
    return Lay(*shapely.get_coordinates(line.simplify(2 * _SAME_LEVEL_M)).T.copy())


def dipped(lay: Lay, limits: Iterable[tuple[float, float]]) -> Lay:
    """No higher than each level at its distance. Nor does it step up again inside the well."""
    for along_m, level_m in limits:
        if lay.level_at(along_m) > level_m + _SAME_LEVEL_M:
            lay = _with_low_point(lay, along_m, level_m)
    return lay


def vented(lay: Lay, along_m: float) -> Lay:
    """Lowers the hump beside an air valve until it falls away from it, or air would stay there."""
    away_m = np.abs(lay.distances_m - along_m)
    highest_m = np.floor(100 * (lay.level_at(along_m) - _LEAST_SLOPE * away_m) + 1e-6) / 100
    bends = np.flatnonzero(away_m[1:-1] > _SAME_PLACE_M) + 1
    is_after, levels_m = lay.distances_m[bends] > along_m, lay.levels_m.copy()
    for side in (bends[is_after], bends[~is_after][::-1]):
        hump = list(takewhile(lambda bend: lay.levels_m[bend] > highest_m[bend], side))
        levels_m[hump] = highest_m[hump]
    return Lay(lay.distances_m, levels_m)


def _with_low_point(lay: Lay, along_m: float, level_m: float) -> Lay:
    levels_m = dict(zip(lay.distances_m.tolist(), lay.levels_m.tolist(), strict=True))
    for at_m in list(levels_m)[1:-1]:
        if abs(at_m - along_m) < _SAME_PLACE_M:
            del levels_m[at_m]
        elif abs(at_m - along_m) < _HALF_A_WELL_M:
            levels_m[at_m] = min(levels_m[at_m], level_m)
    levels_m[along_m] = level_m
    return Lay(*np.array(sorted(levels_m.items())).T.copy())
