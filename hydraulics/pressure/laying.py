"""The levels of a pressure pipe: straight runs that follow the ground and pass under obstacles."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from hydraulics.arrays import Floats
from hydraulics.crossings.obstacles import Obstacle
from hydraulics.site.topology.ground import GroundLine
from hydraulics.site.town import Basis

_BELOW_FROST_M = 0.5
_LEAST_COVER_M = 0.5
_UNEVENNESS_M = 0.3  # of the ground, that a straight run passes under
_DIVE_SLOPE = 0.2
_ROOM_TO_PASS_OVER_M = 0.4  # beyond an obstacle's clearance
_ROUNDING_M = 0.01
_ENDS = np.array([0, -1])


@dataclass(frozen=True, eq=False)
class Lay:
    """A pipe's underside at each change of slope, by distance from its start."""

    distances_m: Floats
    levels_m: Floats

    def level_at(self, distance_m: float) -> float:
        if distance_m <= self.distances_m[0]:  # most questions are about the ends
            return float(self.levels_m[0])
        if distance_m >= self.distances_m[-1]:
            return float(self.levels_m[-1])
        return float(np.interp(distance_m, self.distances_m, self.levels_m))


def burial_depth_m(basis: Basis, diameter_mm: int) -> float:
    """To a main's underside: below frost, and covered against heat.

    Water networks course text, 4.3, formula 4.1.
    """
    frost_m = basis.settings.town.frost_depth_m + _BELOW_FROST_M
    return max(frost_m, _LEAST_COVER_M + diameter_mm / 1000)


def lay_pipe(
    ground: GroundLine, depth_m: float, diameter_mm: int, obstacles: Sequence[Obstacle]
) -> Lay:
    """A dive under one line may bring it down on another, which it must then pass under too."""
    over = [
        one
        for one in obstacles
        if one.top_m + one.clearance_m
        <= ground.level_at(one.along_m) - depth_m - _ROOM_TO_PASS_OVER_M
    ]
    while True:
        lay = _straight_runs_under(*_ceiling(ground, depth_m, diameter_mm, obstacles, over))
        clear = [one for one in over if lay.level_at(one.along_m) >= one.top_m + one.clearance_m]
        if len(clear) == len(over):
            return lay
        over = clear


def _ceiling(
    ground: GroundLine,
    depth_m: float,
    diameter_mm: int,
    obstacles: Sequence[Obstacle],
    passed_over: Sequence[Obstacle],
) -> tuple[Floats, Floats]:
    """Distances, and the highest level that the underside may have at each."""
    if not obstacles:
        return ground.distances_m, ground.levels_m - depth_m
    edges_m = [one.along_m + side * one.half_width_m for one in obstacles for side in (-1, 1)]
    marks_m = np.union1d(ground.distances_m, np.clip(edges_m, 0, ground.distances_m[-1]).round(2))
    ceiling_m = np.interp(marks_m, ground.distances_m, ground.levels_m) - depth_m
    for one in obstacles:
        if one not in passed_over:
            away_m = (np.abs(marks_m - one.along_m) - one.half_width_m - _ROUNDING_M).clip(0)
            dive_m = one.highest_invert_m(diameter_mm) + _DIVE_SLOPE * away_m
            ceiling_m = np.minimum(ceiling_m, dive_m)
    return marks_m, ceiling_m


def _straight_runs_under(marks_m: Floats, ceiling_m: Floats) -> Lay:
    """The ceiling is simplified, and each run is then lowered by the most that it stands over."""
    distances_m, levels_m = marks_m[_ENDS], ceiling_m[_ENDS]
    above_m = np.interp(marks_m, distances_m, levels_m) - ceiling_m
    drops_m = above_m.max()
    if max(drops_m, -above_m.min()) > _UNEVENNESS_M:  # one run does not do
        ceiling = shapely.linestrings(marks_m, ceiling_m)
        runs = shapely.simplify(ceiling, _UNEVENNESS_M, preserve_topology=False)
        distances_m, levels_m = shapely.get_coordinates(runs).T.copy()
        above_m = np.interp(marks_m, distances_m, levels_m) - ceiling_m
        run_of = np.searchsorted(distances_m[1:-1], marks_m)
        drops_m = np.zeros(len(distances_m))
        for end in (0, 1):
            np.maximum.at(drops_m, run_of + end, above_m)
    whole_cm = np.floor((levels_m - drops_m) * 100 + 1e-6)
    return Lay(distances_m, whole_cm / 100)
