"""What must be drained, and the points of the streets at which each may join a sewer."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from hydraulics.arrays import Integers
from hydraulics.gravity.basis import GravityBasis
from hydraulics.gravity.depths import connection_depth_m
from hydraulics.gravity.plots import FRONTAGE_REACH_M
from hydraulics.routing.sewers.loads import Loads
from hydraulics.routing.sewers.ways import Ways
from hydraulics.site.town import Town

TRICKLE_LS = 0.01

_ACROSS_THE_STREET_M = 10.0  # farther than the nearest street, and still a block's own
_OFF_THE_MIDDLE_M = 25.0
_YARD_MAY_RISE_M = 1.0
_OVERLAND_M = 100.0  # of a block's ground, whose fall tells which side its rain runs to
_MOST_CHOICES = 6


@dataclass(frozen=True)
class Inflow:
    mean_ls: float
    inverts_m: dict[int, float]  # by node where it may join: the highest that the sewer may lie
    is_served: bool = False  # by what is traced


def inflows_of(town: Town, loads: Loads, ways: Ways) -> list[Inflow]:
    frontages = _Frontages(town, loads.basis, ways)
    inflows = [frontages.inflow(shape, mean_ls) for shape, mean_ls in loads.sources]
    if not inflows:  # streets that enclose nothing and house no one: each is served to its end
        tips = (node for node in ways.nodes if len(ways.lengths_m[node]) == 1)
        inflows = [frontages.inflow(shapely.Point(ways.xy[node]), TRICKLE_LS) for node in tips]
    return inflows + [Inflow(TRICKLE_LS, {end: frontages.invert_m(end)}) for end in ways.loose_ends]


class _Frontages:
    def __init__(self, town: Town, basis: GravityBasis, ways: Ways) -> None:
        self._town, self._basis, self._ways = town, basis, ways
        self._nodes = np.array(ways.nodes)
        self._index = shapely.STRtree(shapely.points(ways.points[self._nodes]))
        self._traced = np.array(sorted({one for one, _ in ways.traced_links}), dtype=int)
        self._traced_index = shapely.STRtree(shapely.points(ways.points[self._traced]))

    def invert_m(self, node: int, yard_fall_m: float = 0.0) -> float:
        depth_m = connection_depth_m(self._basis.rules.min_diameter_mm, self._basis, yard_fall_m)
        return self._ways.ground_m[node] - depth_m

    def inflow(self, shape: shapely.Geometry, mean_ls: float) -> Inflow:
        nearest = self._index.nearest(shape)
        gap_m = shape.distance(self._index.geometries[nearest])
        for near in self._traced_index.query_nearest(shape, max(FRONTAGE_REACH_M, gap_m + 1))[:1]:
            node = int(self._traced[near])
            return Inflow(mean_ls, {node: self.invert_m(node)}, is_served=True)
        if not shape.area:
            node = int(self._nodes[nearest])
            return Inflow(mean_ls, {node: self.invert_m(node)})
        near = np.sort(self._index.query(shape, "dwithin", gap_m + _ACROSS_THE_STREET_M))
        return Inflow(mean_ls, self._along_its_sides(shape, self._nodes[near]))

    def _along_its_sides(self, block: shapely.Geometry, nodes: Integers) -> dict[int, float]:
        """Near the middle of a side that the block's own sewer can fall to."""
        ways, follows_ground = self._ways, self._basis.network.branch.follows_ground
        yard_m = self._basis.rules.yard_length_m if follows_ground else _OVERLAND_M
        is_mid_street = np.array([len(ways.lengths_m[node]) <= 2 for node in nodes])
        nodes = nodes[is_mid_street] if is_mid_street.any() else nodes
        to_middle = np.array(block.centroid.coords[0]) - ways.points[nodes]
        distances_m = np.maximum(np.hypot(*to_middle.T), 1.0)
        is_central = distances_m <= max(yard_m, distances_m.min() + _OFF_THE_MIDDLE_M)
        yard_heads = ways.points[nodes] + to_middle * np.minimum(yard_m / distances_m, 2)[:, None]
        street_m = np.array([ways.ground_m[node] for node in nodes])
        falls_m = np.nan_to_num(self._town.terrain.heights_m(yard_heads) - street_m)
        is_low = falls_m >= min(-_YARD_MAY_RISE_M, falls_m[is_central].max())
        chosen = np.flatnonzero(is_central & is_low)
        chosen = chosen[np.argsort(street_m[chosen], kind="stable")]
        spread = np.unique(np.linspace(0, len(chosen) - 1, _MOST_CHOICES).round().astype(int))
        falls_m = falls_m if follows_ground else np.zeros_like(falls_m)
        return {int(nodes[n]): self.invert_m(nodes[n], float(falls_m[n])) for n in chosen[spread]}
