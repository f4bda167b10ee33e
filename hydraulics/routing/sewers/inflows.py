"""What must be drained, and the points of the streets at which each may join a sewer."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from hydraulics.arrays import Integers
from hydraulics.gravity.basis import GravityBasis
from hydraulics.gravity.depths import connection_depth_m
from hydraulics.gravity.plots import FRONTAGE_REACH_M, LARGEST_BLOCK_HA, cells_of
from hydraulics.routing.sewers.ways import Ways
from hydraulics.sewer.flows import consumer_sewage_ls
from hydraulics.sewer.residents import residents_of
from hydraulics.site.town import M2_PER_HA, Town

TRICKLE_LS = 0.01

_USUAL_MODULUS_LS_HA = 0.5  # for blocks that have no people yet
_ACROSS_THE_STREET_M = 10.0  # farther than the nearest street, and still a block's own
_OFF_THE_MIDDLE_M = 25.0
_YARD_MAY_RISE_M = 1.0
_MOST_CHOICES = 6


@dataclass(frozen=True)
class Inflow:
    mean_ls: float
    inverts_m: dict[int, float]  # by node where it may join: the highest that the sewer may lie
    is_served: bool = False  # by what is traced


def has_sewage(town: Town) -> bool:
    return bool(town.population) or any(
        consumer_sewage_ls(town, one).any() for one in town.layers.consumers
    )


def inflows_of(town: Town, basis: GravityBasis, ways: Ways) -> list[Inflow]:
    frontages = _Frontages(town, basis, ways)
    inflows = [frontages.inflow(shape, mean_ls) for shape, mean_ls in _sources(town)]
    if not inflows:  # streets that enclose nothing and house no one: each is served to its end
        tips = (node for node in ways.nodes if len(ways.lengths_m[node]) == 1)
        inflows = [frontages.inflow(shapely.Point(ways.xy[node]), TRICKLE_LS) for node in tips]
    return inflows + [Inflow(TRICKLE_LS, {end: frontages.invert_m(end)}) for end in ways.loose_ends]


def _sources(town: Town) -> Iterator[tuple[shapely.Geometry, float]]:
    """Each block, part of a large area or consumer, with its mean flow."""
    residents = residents_of(town)
    areas = [(area.shape, area.modulus_ls_ha) for area in residents.areas]
    if not town.population:
        areas = [(block, _USUAL_MODULUS_LS_HA) for block in town.built_blocks]
    for shape, modulus_ls_ha in areas:
        if shape.area <= LARGEST_BLOCK_HA * M2_PER_HA:
            yield shape, modulus_ls_ha * shape.area / M2_PER_HA
        else:
            yield from ((c.centroid, modulus_ls_ha * c.area / M2_PER_HA) for c in cells_of(shape))
    for consumer in town.layers.consumers:
        mean_ls = float(consumer_sewage_ls(town, consumer).mean())
        if mean_ls := mean_ls + residents.at_points_ls.get(consumer.fid, 0.0):
            yield consumer.geometry, mean_ls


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
        ways, yard_m = self._ways, self._basis.rules.yard_length_m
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
        return {int(nodes[n]): self.invert_m(nodes[n], float(falls_m[n])) for n in chosen[spread]}
