"""The levels at which the mains are laid: straight runs under the frost, following the ground."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from hydraulics.terrain import Floats
from hydraulics.town import Town
from hydraulics.water.design import WaterDesign

_BELOW_FROST_M = 0.5
_LEAST_COVER_M = 0.5
_UNEVENNESS_M = 0.3  # of the ground, that a straight run passes under


@dataclass(frozen=True, eq=False)
class Lay:
    """A pipe's underside at each change of slope, by distance from its start."""

    distances_m: Floats
    levels_m: Floats

    def level_at(self, distance_m: float) -> float:
        return float(np.interp(distance_m, self.distances_m, self.levels_m))


def burial_depth_m(town: Town, diameter_mm: int) -> float:
    """To the underside of a main."""
    frost_m = town.settings.town.frost_depth_m + _BELOW_FROST_M
    return max(frost_m, _LEAST_COVER_M + diameter_mm / 1000)


def lay_mains(town: Town, water: WaterDesign) -> tuple[Lay, ...]:
    """Pipes meet at one level in each node: the lowest that any of them needs."""
    runs, node_levels_m = [], np.full(len(water.graph.nodes), np.inf)
    for pipe, ground, size in zip(water.graph.pipes, water.grounds, water.sizes, strict=True):
        ceiling_m = ground.levels_m - burial_depth_m(town, size.diameter_mm)
        traced = shapely.linestrings(ground.distances_m, ceiling_m).simplify(_UNEVENNESS_M, False)
        distances_m, levels_m = shapely.get_coordinates(traced).T
        above_m = np.interp(ground.distances_m, distances_m, levels_m) - ceiling_m
        run_of = np.searchsorted(distances_m[1:-1], ground.distances_m)
        drops_m = np.zeros(len(distances_m))
        for end in (0, 1):
            np.maximum.at(drops_m, run_of + end, above_m)
        levels_m = np.floor((levels_m - drops_m) * 100 + 1e-6) / 100
        np.minimum.at(node_levels_m, [pipe.start, pipe.end], levels_m[[0, -1]])
        runs.append(Lay(distances_m, levels_m))
    for pipe, lay in zip(water.graph.pipes, runs, strict=True):
        lay.levels_m[[0, -1]] = node_levels_m[[pipe.start, pipe.end]]
    return tuple(runs)
